"""The sources that ``--dict`` takes as they are: word lists, field lexicons and analysers' output."""

from weaktag_cli.formats.columns import ColumnLayout
from weaktag_cli.lexicon.listing import Listing
from weaktag_cli.lexicon.sources import Source, SourceKind
from weaktag_cli.lexicon.tagmaps import Headings
from weaktag_cli.lexicon.wordlists import read_word_list
from weaktag_cli.tagset import Tagset


def read_lexicon(
    source: Source,
    headings: Headings,
    *,
    tags: Tagset | None = None,
    layout: ColumnLayout | None = None,
    lang: str | None = None,
) -> Listing | None:
    """The source's rows; None if it is of another kind. A reader is imported when it is needed."""
    match source.kind:
        case SourceKind.TABLE:
            return read_word_list(source.read(), source.path, headings, tags=tags, layout=layout, lang=lang)
        case SourceKind.LIFT:
            from weaktag_cli.lexicon.lift import read_lift

            return read_lift(source, headings, lang)
        case SourceKind.TOOLBOX:
            from weaktag_cli.lexicon.toolbox import read_toolbox

            return read_toolbox(source, headings, lang)
        case SourceKind.HFST:
            from weaktag_cli.lexicon.hfst import read_hfst

            return read_hfst(source, headings, lang)
        case SourceKind.APERTIUM:
            from weaktag_cli.lexicon.apertium import read_apertium

            return read_apertium(source, headings, lang)
    return None
