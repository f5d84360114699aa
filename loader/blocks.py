"""A file as blocks of encoded records, parsed in this process or shared among several.

Every process cuts the whole file into records, and parses only its own blocks. So lines are numbered and
warnings counted just as if one process had read it all.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import count, cycle, islice
from typing import Any, NamedTuple

from wadati.loader.encode import Rows, encode
from wadati.loader.files.document import Warnings
from wadati.loader.files.inputs import Input
from wadati.loader.options import ReadOptions
from wadati.loader.read import read
from wadati.loader.records import BadRecord, Report
from wadati.loader.tables.understanding import Understanding
from wadati.sqlfuncs.agencies import canonical_agency

BLOCK_SIZE = 500  # records


class Share(NamedTuple):
    """Of a file's blocks, this one and every `n_shares`-th after it."""

    source: Input
    options: ReadOptions
    aliases: Mapping[str, str]
    number: int = 0
    n_shares: int = 1


class Block(NamedTuple):
    rows: dict[str, Rows]  # by table
    bad: list[BadRecord]
    warnings: Warnings
    position: int  # how far the file has been read
    is_last: bool

    @property
    def n_reports(self) -> int:
        return len(self.rows["report"].ends)


class Verdict(NamedTuple):
    understanding: Understanding | None
    advice: str  # for when most records are bad


def parse_share(share: Share) -> Iterator[str | Block | Verdict]:
    """The file's format, the share's blocks, and a verdict."""
    stream = read(share.source, share.options)
    yield stream.format
    canonical: Callable[[str], str] = cache(lambda code: canonical_agency(code, share.aliases))
    records = stream.some(lambda index: index // BLOCK_SIZE % share.n_shares == share.number)
    for number in count():
        taken = list(islice(records, BLOCK_SIZE))
        warnings, is_last = stream.warnings.taken(), len(taken) < BLOCK_SIZE
        if number % share.n_shares == share.number:
            rows = encode([each for each in taken if isinstance(each, Report)], canonical)
            bad = [each for each in taken if isinstance(each, BadRecord)]
            yield Block(rows, bad, warnings, share.source.position(), is_last)
        if is_last:
            break
    yield Verdict(stream.understanding(), stream.advice())


class ParsedFile:
    """Puts the shares of a file together again. Whatever needs their output can raise InputError."""

    def __init__(self, whole: Share) -> None:
        self.source, self.options = whole.source, whole.options
        self.warnings = Warnings()  # complete once the blocks have been read
        self.verdict = Verdict(None, "")  # likewise
        self.shares: Sequence[Iterator[Any]] = [parse_share(whole)]  # until workers take it over

    @cached_property
    def checksum(self) -> str:
        return self.source.checksum()

    @cached_property
    def format(self) -> str:
        formats: list[str] = [next(share) for share in self.shares]
        return formats[0]

    def blocks(self) -> Iterator[Block]:
        assert self.format
        for share in cycle(self.shares):
            block: Block = next(share)
            self.warnings.extend(block.warnings)
            yield block
            if block.is_last:
                break
        self.verdict = list(map(next, self.shares))[0]  # noqa: RUF015  (every worker must finish)
