"""The escapes of XML, which Moses's tokeniser and CWB's vertical files have in their words."""

import re

_NAMED = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_MOSES_HYPHEN = "@-@"


def unescaped_word(word: str) -> str:
    """``'t`` for ``&apos;t``. An escape that gives a space or no character stays."""
    if word == _MOSES_HYPHEN:
        return "-"
    return (
        re.sub(r"&(amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});", _character, word)
        if "&" in word
        else word
    )


def _character(escape: re.Match[str]) -> str:
    name = escape[1]
    if name in _NAMED:
        return _NAMED[name]
    code = int(name[2:], 16) if name[1] == "x" else int(name[1:])
    return chr(code) if 32 < code < 0x110000 and chr(code).isprintable() else escape[0]
