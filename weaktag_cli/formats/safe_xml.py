"""XML as a stream of events. No entity is ever declared, expanded or fetched, and nesting is bounded."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath

MAX_DEPTH = 256

Blocks = Iterable[tuple[int, bytes]]  # as numbered_blocks gives them

_ROOT = re.compile(
    rb"(?s)\s*+(?:(?><\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)\s*+)*+<(?:[\w.-]+:)?([\w.-]+)[\s/>]"
)


class Event(NamedTuple):
    kind: str  # "start", "text" or "end"
    value: str  # the text, or the element's name without its prefix
    attributes: dict[str, str]
    line: int


def root_name(head: bytes) -> str | None:
    """The name of the first element, if the text starts as XML does."""
    return found[1].decode() if (found := _ROOT.match(head)) else None


def new_parser(path: AnyPath) -> expat.XMLParserType:
    """A parser of UTF-8, whatever the file declares. A DOCTYPE may name a DTD, which is not read."""
    parser = expat.ParserCreate("utf-8")

    def refuse_declaration(name: str, *_: object) -> None:
        cause = f"it declares the entity {name!r:.40}, and entities are never expanded; write out its text"
        raise InputError(path, parser.CurrentLineNumber, cause)

    def refuse_reference(name: str, *_: object) -> None:
        cause = f"the entity &{name:.40}; is not one of XML's own five; write out its text"
        raise InputError(path, parser.CurrentLineNumber, cause)

    parser.EntityDeclHandler, parser.SkippedEntityHandler = refuse_declaration, refuse_reference
    parser.buffer_text, parser.specified_attributes = True, True
    return parser


def feed(parser: expat.XMLParserType, data: bytes, path: AnyPath, last: bool = False) -> None:
    try:
        parser.Parse(data, last)
    except expat.ExpatError as error:
        cause = (
            "the XML ends before its elements are closed; is the file truncated?"
            if last
            else f"the XML is broken ({expat.ErrorString(error.code)})"
        )
        raise InputError(path, error.lineno, cause) from None


def events(blocks: Blocks, path: AnyPath) -> Iterator[Event]:
    """Memory holds the events of one block. A run of text may come as several events."""
    parser = new_parser(path)
    pending: list[Event] = []
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            cause = f"elements are nested deeper than the limit of {MAX_DEPTH}"
            raise InputError(path, parser.CurrentLineNumber, cause)
        pending.append(Event("start", name.rpartition(":")[2], attributes, parser.CurrentLineNumber))

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        pending.append(Event("end", name.rpartition(":")[2], {}, parser.CurrentLineNumber))

    def text(piece: str) -> None:
        pending.append(Event("text", piece, {}, parser.CurrentLineNumber))

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    started = False
    for _, block in blocks:
        if not started:  # an editor may leave blank lines before the declaration, where XML allows none
            block = re.sub(rb"\A(\s+)(<\?xml\b[^>]*>)", rb"\2\1", block)
        started = True
        feed(parser, block, path)
        yield from pending
        pending.clear()
    feed(parser, b"", path, last=True)
    yield from pending


def elements(blocks: Blocks, path: AnyPath, *names: str) -> Iterator[tuple[int, Element]]:
    """Each outermost element that has one of the names, as a tree, with the line on which it starts."""
    builder, depth, first = TreeBuilder(), 0, 0
    for kind, value, attributes, line in events(blocks, path):
        if kind == "start" and (depth or value in names):
            first = first if depth else line
            builder.start(value, attributes)
            depth += 1
        elif depth and kind == "text":
            builder.data(value)
        elif depth:
            builder.end(value)
            if not (depth := depth - 1):
                yield first, builder.close()
                builder = TreeBuilder()
