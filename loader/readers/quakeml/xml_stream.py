"""The events of a QuakeML document, one at a time. Entities are refused, and picks are never kept."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from wadati.loader import input_limits
from wadati.loader.errors import CUT_OFF
from wadati.loader.files.document import Document

_PARTS = ("origin", "magnitude", "focalMechanism", "description")
_SKIPPED = {"pick", "amplitude", "stationMagnitude", "arrival", "stationMagnitudeContribution"}
_CUT_OFF_CODES = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
_VALUES_PER_NODE = 1000


@dataclass(slots=True)
class Node:
    """An element, flattened: "depth/value" gives that descendant's text, and "@publicID" an attribute."""

    line: int
    values: dict[str, str]
    parts: dict[str, list["Node"]] = field(default_factory=dict)  # an event's origins, magnitudes, ...

    def __getitem__(self, path: str) -> str:
        return self.values.get(path, "")


class EventStream:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.EntityDeclHandler = self._refuse_entity
        self._parser.SkippedEntityHandler = self._refuse_entity
        self._texts: list[str] = []
        self._parser.CharacterDataHandler = self._texts.append
        # For each open element: the node that takes its text, and its path there. None outside events.
        self._open: list[tuple[Node | None, str]] = [(None, "")]
        self._event: Node | None = None
        self._prefix = ""
        self._finished: list[Node] = []

    def events(self) -> Iterator[Node]:
        started = False
        since_event = since_tag = 0
        for piece in self._document.markup():
            piece = self._document.repair(piece, self._parser.CurrentLineNumber)
            if not started:  # nothing may stand before an XML declaration, but browsers put a notice there
                piece = piece[piece.index("<") :] if "<" in piece else ""
                started = bool(piece)
            self._feed(piece, final=False)
            since_event = 0 if self._finished else since_event + len(piece)
            since_tag = 0 if "<" in piece else since_tag + len(piece)
            if since_event > input_limits.EVENT_BYTES:
                self._refuse(f"the event is larger than the limit of {input_limits.EVENT_BYTES >> 20} MB")
            if since_tag > input_limits.LINE_CHARACTERS:
                self._refuse(
                    f"a value is longer than the limit of {input_limits.LINE_CHARACTERS:,} characters"
                )
            yield from self._finished
            self._finished.clear()
        self._feed("", final=True)
        yield from self._finished

    def _feed(self, piece: str, final: bool) -> None:
        try:
            self._parser.Parse(piece, final)
        except expat.ExpatError as error:
            is_cut_off = final and error.code in _CUT_OFF_CODES
            reason = CUT_OFF if is_cut_off else f"is not well-formed XML: {expat.ErrorString(error.code)}"
            raise self._document.refusal(reason, error.lineno) from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._texts.clear()
        node, path = self._open[-1]
        if len(self._open) > input_limits.NESTING_DEPTH:
            self._refuse(f"elements are nested deeper than the limit of {input_limits.NESTING_DEPTH}")
        if self._event is None:
            prefix, _, local = name.rpartition(":")
            if local == "event":
                # Only QuakeML's own prefix is dropped, so that an agency's extension is never taken for it.
                self._prefix = prefix and f"{prefix}:"
                node = self._event = self._node(attributes)
                node.parts = {part: [] for part in _PARTS}
        elif node is not None:
            name = name.removeprefix(self._prefix)
            if name in _SKIPPED:
                node = None
            elif path:
                path = f"{path}/{name}"
            elif node is self._event and name in _PARTS:
                node = self._node(attributes)
                self._event.parts[name].append(node)
                if len(self._event.parts[name]) > input_limits.RECORDS_PER_EVENT:
                    self._refuse(
                        f"an event has more than the limit of {input_limits.RECORDS_PER_EVENT:,} {name}s"
                    )
            else:
                path = name
        self._open.append((node, path))

    def _end(self, _name: str) -> None:
        node, path = self._open.pop()
        if self._texts:
            if (
                node is not None
                and (text := "".join(self._texts).strip())
                and len(node.values) < _VALUES_PER_NODE
            ):
                node.values.setdefault(path, text)
            self._texts.clear()
        if not path and node is self._event and node is not None:
            self._finished.append(node)
            self._event = None

    def _node(self, attributes: dict[str, str]) -> Node:
        values = {"@" + name.rpartition(":")[2]: value.strip() for name, value in attributes.items()}
        return Node(self._parser.CurrentLineNumber, values)

    def _refuse_entity(self, *_: object) -> None:
        self._refuse("uses XML entities, which Wadati does not resolve; QuakeML needs none")

    def _refuse(self, message: str) -> None:
        raise self._document.refusal(message, self._parser.CurrentLineNumber)
