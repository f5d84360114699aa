"""The wanted values of an XML document, one record at a time. Entities are refused."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import count
from typing import NamedTuple
from xml.parsers import expat

from wadati.loader import input_limits
from wadati.loader.errors import CUT_OFF, InputError
from wadati.loader.files.document import Document

_CUT_OFF_CODES = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
_LONGEST_ENTITY = len("&#x10FFFF;")


class Node(dict[str, str]):
    """An element, flattened: "depth/value" gives that descendant's text, and "@publicID" an attribute.

    What the element lacks is empty. Of repeated elements the first counts, unless their path is `listed`.
    """

    __slots__ = ("kind", "line", "parts")
    kind: str
    line: int
    parts: dict[str, list["Node"]]  # an event's origins, magnitudes, ...


class Layout(NamedTuple):
    """What to keep of one kind of element."""

    paths: tuple[str, ...] = ()
    parts: Mapping[str, "Layout"] = {}
    listed: tuple[str, ...] = ()  # of these paths every text is kept, one to a line
    renamed: Mapping[str, str] = {}  # the first element of a path, and what this document calls it

    def blank(self) -> dict[str, str]:
        return dict.fromkeys(self.paths + self.listed, "")


_Opening = tuple[str, dict[str, str], tuple[str, ...]]  # a node's kind, its blank values and its parts
# Where the parser stands: the steps below it, the path that takes its text, and the node that begins here.
# Plain tuples, because they are unpacked twice for every element of the file.
_Step = tuple[dict[str, "_Step"], str, _Opening | None]
_IGNORED: _Step = ({}, "", None)
_OUTSIDE: _Step = ({}, "", None)


def _steps(kind: str, layout: Layout, prefix: str) -> _Step:
    """Only names with the record's own prefix match, so an agency's extension is never taken for them."""
    below = {prefix + name: _steps(name, part, prefix) for name, part in layout.parts.items()}
    for path in sorted(layout.blank(), key=len):
        first, *names = path.split("/")
        *above, last = [prefix + name for name in (layout.renamed.get(first, first), *names)]
        level = below
        for name in above:
            level = level.setdefault(name, ({}, "", None))[0]
        level[last] = ({}, path, None)
    return below, "", (kind, layout.blank(), tuple(layout.parts))


@lru_cache(maxsize=64)
def _attribute_path(name: str) -> str:
    return "@" + name.rpartition(":")[2]


def _listed(layouts: Mapping[str, Layout]) -> set[str]:
    return {path for layout in layouts.values() for path in (*layout.listed, *_listed(layout.parts))}


def _has_more_than_elements(xml: str) -> bool:
    return ("!" in xml and "<!" in xml) or ("?" in xml and "<?" in xml)  # one character is found far sooner


def _line_ends(xml: str) -> int:
    return xml.count("\n") + (xml.count("\r") - xml.count("\r\n") if "\r" in xml else 0)


class XmlStream:
    def __init__(
        self,
        document: Document,
        layouts: Mapping[str, Layout],
        is_wanted: Callable[[int], bool] | None = None,
    ) -> None:
        """`layouts` has the names of the elements that are records. Those not wanted stay empty."""
        self._is_wanted = is_wanted
        self._indexes = count()
        self._document = document
        self._layouts = layouts
        self._known: dict[str, _Step] = {}
        self._texts: list[str] = []
        self._finished: list[Node] = []
        self._passed_name = ""  # of the last record that was passed over
        self._is_passing = False
        self._parser = expat.ParserCreate(intern=None)  # names are looked up only once
        self._parser.buffer_text = True
        self._parser.EntityDeclHandler = self._refuse_entity
        self._parser.SkippedEntityHandler = self._refuse_entity
        self._parser.CharacterDataHandler = self._texts.append
        self._set_handlers()

    def records(self) -> Iterator[Node]:
        started = False
        since_record = since_tag = 0
        for piece in self._document.markup():
            piece = self._document.repair(piece, self._parser.CurrentLineNumber)
            if not started:  # nothing may stand before an XML declaration, but browsers put a notice there
                piece = piece[piece.index("<") :] if "<" in piece else ""
                started = bool(piece)
            self._feed_within_limit(piece)
            since_record = 0 if self._finished else since_record + len(piece)
            since_tag = 0 if "<" in piece else since_tag + len(piece)
            if since_record > input_limits.EVENT_BYTES:
                raise self._refusal(
                    f"the event is larger than the limit of {input_limits.EVENT_BYTES >> 20} MB"
                )
            if since_tag > _LONGEST_ENTITY * input_limits.LINE_CHARACTERS:  # an attribute that never ends
                raise self._too_long()
            yield from self._finished
            self._finished.clear()
        self._feed("", final=True)
        yield from self._finished

    def _feed_within_limit(self, piece: str) -> None:
        """Stop wherever a text could pass the limit, so that it is measured before its element ends."""
        while piece:
            room = input_limits.LINE_CHARACTERS + 1 - sum(map(len, self._texts))
            self._feed(self._skim(piece[:room]), final=False)
            if sum(map(len, self._texts)) > input_limits.LINE_CHARACTERS:
                raise self._too_long()
            piece = piece[room:]

    def _skim(self, piece: str) -> str:
        """Feed the records that are passed over, but not their insides, which their own process checks.

        Returns the rest of the piece.
        """
        parser, name, at = self._parser, self._passed_name, 0
        while name and (opening := piece.find(f"<{name}", at)) >= 0:
            if (inside := piece.find("<", opening + 1)) < 0:
                break
            # Expat may put off what it is fed. If a record begins in this very call, no tag is waiting.
            self._is_passing = False
            self._feed(piece[at:inside], final=False)
            at = inside
            if not self._is_passing:
                break
            closing = piece.find(f"</{name}", at)
            body = piece[at : closing if closing >= 0 else piece.rfind("<")]
            if f"<{name}" in body:
                continue
            at += len(body)
            # In a comment, a CDATA section or an instruction, that closing tag may be mere text.
            if closing >= 0 and not _has_more_than_elements(body):
                body = "\n" * _line_ends(body)
            handlers = parser.StartElementHandler, parser.EndElementHandler
            parser.StartElementHandler = parser.EndElementHandler = None
            self._feed(body, final=False)
            parser.StartElementHandler, parser.EndElementHandler = handlers
        return piece[at:]

    def _feed(self, piece: str, final: bool) -> None:
        try:
            self._parser.Parse(piece, final)
        except expat.ExpatError as error:
            is_cut_off = final and error.code in _CUT_OFF_CODES
            reason = CUT_OFF if is_cut_off else f"is not well-formed XML: {expat.ErrorString(error.code)}"
            raise self._document.refusal(reason, error.lineno) from None

    def _set_handlers(self) -> None:
        """They run for every element, and closures take half the time of methods."""
        texts, listed = self._texts, _listed(self._layouts)
        steps: list[_Step] = [_OUTSIDE]
        nodes = [Node()]
        node = nodes[0]

        def start(name: str, attributes: dict[str, str]) -> None:
            nonlocal node
            if texts:
                texts.clear()
            if name in (below := steps[-1][0]):
                step = below[name]
            else:
                if len(steps) > input_limits.NESTING_DEPTH:
                    raise self._refusal(
                        f"elements are nested deeper than the limit of {input_limits.NESTING_DEPTH}"
                    )
                step = self._outside(name) if steps[-1] is _OUTSIDE else _IGNORED
                if step[2] and self._is_wanted and not self._is_wanted(next(self._indexes)):
                    self._pass_over(name)
                    return
            steps.append(step)
            if step[2]:
                node = self._open(step[2], node if len(nodes) > 1 else None)
                nodes.append(node)
            if attributes:
                for written, value in attributes.items():
                    if len(value) > input_limits.LINE_CHARACTERS:
                        raise self._too_long()
                    if step[2] and (path := _attribute_path(written)) in node:
                        node[path] = value.strip()

        def end(_name: str) -> None:
            nonlocal node
            _, path, opening = steps.pop()
            if path:
                if not node[path]:
                    node[path] = "".join(texts).strip()
                elif path in listed:
                    node[path] += "\n" + "".join(texts).strip()
                    if len(node[path]) > input_limits.LINE_CHARACTERS:
                        raise self._too_long()
            elif opening:
                nodes.pop()
                if len(nodes) == 1:
                    self._finished.append(node)
                node = nodes[-1]
            if texts:
                texts.clear()

        self._parser.StartElementHandler = start
        self._parser.EndElementHandler = end

    def _pass_over(self, record_name: str) -> None:
        """Only look for the end of the record that has just begun, which takes a fraction of the time."""
        parser, depth = self._parser, 1
        self._passed_name, self._is_passing = record_name, True
        handlers = parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler

        def start(name: str, _attributes: dict[str, str]) -> None:
            nonlocal depth
            if name == record_name:
                depth += 1

        def end(name: str) -> None:
            nonlocal depth
            if name == record_name and not (depth := depth - 1):
                self._finished.append(Node())
                self._is_passing = False
                parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = handlers

        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, None

    def _outside(self, name: str) -> _Step:
        prefix, _, kind = name.rpartition(":")
        if kind not in self._layouts:
            return _OUTSIDE
        if name not in self._known:
            if len(self._known) > 100:
                self._known.clear()
            self._known[name] = _steps(kind, self._layouts[kind], prefix and f"{prefix}:")
        return self._known[name]

    def _open(self, opening: _Opening, parent: Node | None) -> Node:
        kind, blank, parts = opening
        node = Node(blank)
        node.kind, node.line = kind, self._parser.CurrentLineNumber
        if parts:
            node.parts = {part: [] for part in parts}
        if parent is not None:
            siblings = parent.parts[kind]
            siblings.append(node)
            if len(siblings) > input_limits.RECORDS_PER_EVENT:
                limit = input_limits.RECORDS_PER_EVENT
                raise self._refusal(f"an event has more than the limit of {limit:,} {kind}s")
        return node

    def _refuse_entity(self, *_: object) -> None:
        raise self._refusal("uses XML entities, which Wadati does not resolve; a catalogue needs none")

    def _too_long(self) -> InputError:
        return self._refusal(
            f"a value is longer than the limit of {input_limits.LINE_CHARACTERS:,} characters"
        )

    def _refusal(self, message: str) -> InputError:
        return self._document.refusal(message, self._parser.CurrentLineNumber)
