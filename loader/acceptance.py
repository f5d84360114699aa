"""When bad records stop a file, and what the message then advises."""

from collections.abc import Iterator

from wadati.loader.blocks import Block, ParsedFile
from wadati.loader.errors import InputError, describe
from wadati.loader.records import BadRecord

_ENOUGH_GOOD = 2_000  # more than bad ones: no need to look further to know that the layout is right


class BadRecordError(InputError):
    """A file that would load with --skip-bad."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            f"{cause}\nNothing of this file was stored. Mend it, or load its other records with --skip-bad."
        )
        self.cause = cause


def accepted(parsed: ParsedFile, skip_bad: bool) -> Iterator[Block]:
    """The records to store. Where most are bad, the file was misunderstood, so --skip-bad fails too."""
    first_bad: BadRecord | None = None
    n_good = n_bad = 0
    for block in parsed.blocks():
        first_bad = first_bad or next(iter(block.bad), None)
        n_good, n_bad = n_good + block.n_reports, n_bad + len(block.bad)
        if skip_bad or first_bad is None:
            yield block
        elif n_good - n_bad > _ENOUGH_GOOD:
            break
    if first_bad is None:
        return
    cause = describe(parsed.source.name, first_bad)
    if n_bad > n_good:
        share = (
            f"{n_bad:,} of its {n_bad + n_good:,} records are bad" if n_bad > 1 else "It has no other record"
        )
        raise InputError(f"{cause}\n{share}, so the file was refused whole. {parsed.verdict.advice}")
    if not skip_bad:
        raise BadRecordError(cause)
