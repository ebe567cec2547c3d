"""How to read a text file: all that a user may have to say about it, as one value."""

from dataclasses import dataclass, replace

from weaktag_cli.errors import UsageError
from weaktag_cli.formats.detection import INPUT_FORMATS


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is None is detected."""

    input_format: str | None = None
    encoding: str | None = None
    columns: str | None = None  # of text with a word on each row, such as "id,word,tag"

    def __post_init__(self) -> None:
        if self.input_format is not None and self.input_format not in INPUT_FORMATS:
            choices = ", ".join(INPUT_FORMATS)
            raise UsageError(f"there is no input format {self.input_format!r}; choose from {choices}")

    def with_format(self, input_format: str | None) -> "ReadOptions":
        """The same options for a file in another format; with None, in whichever it turns out to have."""
        return replace(self, input_format=input_format)


DETECT = ReadOptions()
