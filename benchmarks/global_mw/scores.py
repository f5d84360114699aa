"""`global`'s proxy against the direct Mw, by fits that did not see the event, as Markdown tables."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np
from scipy.stats import norm

from wadati.sqlfuncs.arrays import Flags, Floats, Ints
from wadati.sqlfuncs.calibration.posterior import posterior
from wadati.sqlfuncs.calibration.responses import Responses
from wadati.sqlfuncs.calibration.training import error_statistics
from wadati.sqlfuncs.constants import DEEP_KM
from wadati.sqlfuncs.units import SECONDS_PER_YEAR

from benchmarks.global_mw.events import SPEC, Events, joined
from benchmarks.global_mw.training import BULLETINS, CENTENNIAL, COMCAT_DEEP, GCMT, PHILIPPINES, train

IS_NEIC_MB = np.array([spec["name"] == "NEIC mb" for spec in SPEC])
FOLDS = 4
WORLD_YEAR = 2006


def fold_of(events: Events) -> Ints:
    """Pairs of years are dealt out, as some files hold only even years; and the quarters of WORLD_YEAR."""
    quarter = (events.seconds / SECONDS_PER_YEAR % 1 * FOLDS).astype(int)
    return np.where(events.year == WORLD_YEAR, quarter, events.year // 2 % FOLDS)


def predict(models: Sequence[Responses], events: Events) -> Floats:
    """Mw and σ, each event by the model for its fold."""
    found = np.empty((2, len(events.mw)))
    for fold, model in enumerate(models):
        rows = fold_of(events) == fold
        result = posterior(model, events.values[rows], events.depth_km[rows], events.seconds[rows])
        found[:, rows] = result.mw, result.sigma
    return found


def neic_mb_alone(events: Events) -> Events:
    alone = events._replace(values=np.where(IS_NEIC_MB, events.values, np.nan))
    return alone.rows(np.isfinite(alone.values).any(axis=1))


def print_all(files: Mapping[str, Events]) -> None:
    sample = joined(list(files.values()))
    models = [train(sample.rows(fold_of(sample) != fold)) for fold in range(FOLDS)]
    bulletins = joined([files[name] for name in BULLETINS])
    found = predict(models, bulletins)
    _header("Years left out; ISC's files")
    _row("all", bulletins, found, True)
    for name in BULLETINS:
        _row(name, bulletins, found, bulletins.file == name)
    for top, bottom in pairwise((0, 30, DEEP_KM, 150, 300, 700)):
        _row(
            f"{top}–{bottom} km",
            bulletins,
            found,
            (bulletins.depth_km >= top) & (bulletins.depth_km < bottom),
        )
    for label, size in (("direct Mw", bulletins.mw), ("proxy", found[0])):
        for low, high in pairwise((3, 4.5, 5, 5.5, 6, 7, 9.5)):
            _row(f"{label} {low}–{high}", bulletins, found, (size >= low) & (size < high))

    alone = neic_mb_alone(sample)
    found = predict(models, alone)
    _header("Years left out; NEIC's mb alone")
    for first, last in ((1977, 2004), (1977, 1983), (1984, 2004), (2005, 2013), (2014, 2023)):
        _row(f"{first}–{last}", alone, found, (alone.year >= first) & (alone.year <= last))

    _header("File left out")
    for name in (name for name in files if name != CENTENNIAL):
        # Its events leave the other files too.
        own = joined([files[name]])
        rest = joined([own, sample])
        model = train(rest.rows(rest.file != name))
        _row(name, own, predict([model] * FOLDS, own), True)

    print(
        "\n| Events of at least this Mw | 4.0 | 4.5 | 5.0 | 5.5 | 6.0 | 6.5 | b, 5.5–6.5 |\n"
        + "|---" * 8
        + "|"
    )
    gcmt, philippines = neic_mb_alone(files[GCMT]), files[PHILIPPINES]
    philippines = philippines.rows((philippines.year >= 2006) & np.isfinite(philippines.values).any(axis=1))
    for label, events in (
        ("GCMT's deep events, NEIC's mb alone", gcmt.rows(gcmt.depth_km >= DEEP_KM)),
        ("Deep events of 1977–1983, NEIC's mb alone", neic_mb_alone(files[COMCAT_DEEP])),
        ("GCMT's shallow events, NEIC's mb alone", gcmt.rows(gcmt.depth_km < DEEP_KM)),
        ("Philippines from 2006, every event", philippines),
    ):
        _counts(label, events, predict(models, events))


def _header(title: str) -> None:
    print(
        f"\n| {title} | shallow: n | bias | RMS | in 95 % | deep: n | bias | RMS | in 95 % |\n"
        + "|---" * 9
        + "|"
    )


def _row(label: str, events: Events, found: Floats, chosen: Flags | bool) -> None:
    cells = [label]
    for is_deep in (False, True):
        rows = chosen & ((events.depth_km >= DEEP_KM) == is_deep)
        if not rows.any():
            cells += [""] * 4
            continue
        score = error_statistics((found[0] - events.mw)[rows], found[1, rows])
        cells += [
            f"{rows.sum():,}",
            f"{score['bias']:+z.2f}",
            f"{score['rms']:.3f}",
            f"{100 * score['coverage']:.0f} %",
        ]
    _print(cells)


def _counts(label: str, events: Events, found: Floats) -> None:
    # Halfway between the values that a rounded Mw can have.
    limits = np.arange(4.0, 6.6, 0.5)[:, None] - 0.05
    for how, counts in (
        ("direct Mw", (events.mw >= limits).sum(axis=1)),
        ("proxy", (found[0] >= limits).sum(axis=1)),
        ("proxy, counted by probability", norm.sf(limits, *found).sum(axis=1)),
    ):
        _print([f"{label}: {how}", *(f"{n:,.0f}" for n in counts), f"{np.log10(counts[3] / counts[5]):.2f}"])


def _print(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
