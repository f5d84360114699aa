"""How close the rates come to the truth on synthetic catalogues, and how often their intervals hold it.

python benchmarks/rates.py [SEEDS] [WORD]    # WORD keeps the trials whose name has it
"""

import sys
import time
from pathlib import Path

import numpy as np

from wadati.sqlfuncs.rates.completeness import find_table
from wadati.sqlfuncs.rates.recurrence import recurrence
from wadati.sqlfuncs.rates.sample import count_complete

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.catalogues import YEARS, catalogue

TRIALS = {
    "normal, drift": {},
    "normal, steps, rounded": {"history": "steps", "step": 0.1},
    "normal, wide, b 1.2": {"width": 0.3, "b": 1.2, "step": 0.1},
    "logistic, drift, b 0.8": {"curve": "logistic", "b": 0.8, "step": 0.01},
    "logistic, wide, steps": {"curve": "logistic", "width": 0.3, "history": "steps"},
    "ramp, relapse": {"curve": "ramp", "history": "relapse", "step": 0.1},
    "saturating, drift": {"curve": "saturating"},
    "angular, steady": {"curve": "angular", "history": "steady", "step": 0.1},
    "sharp, steps": {"curve": "sharp", "history": "steps"},
    "σ 0.2, drift": {"sigma": 0.2, "step": 0.1},
    "σ 0.35 then 0.1, steps": {
        "sigma": lambda year: np.where(year < 1990, 0.35, 0.1),
        "history": "steps",
        "cut_on_listed": True,
    },
    "300 events, drift": {"n": 300, "step": 0.1},
    "300 events, steps, σ 0.2": {"n": 300, "history": "steps", "sigma": 0.2},
}
REFERENCE_MW = 5.5


def trial(seeds: int, settings: dict) -> str:
    rows, b = [], settings.get("b", 1.0)
    started = time.process_time()
    for seed in range(seeds):
        events, a = catalogue(seed, **settings)
        table, _ = find_table(events, YEARS)
        line = recurrence(events, YEARS, table, None, table_is_estimated=True).line
        off = line.log_rate(REFERENCE_MW) - (a - b * REFERENCE_MW)
        sigmas = line.b_variance**0.5, line.log_rate_sigma(REFERENCE_MW)
        rows.append((line.b - b, off, *sigmas, count_complete(events, table), len(table)))
    b_off, rate_off, b_sigma, rate_sigma, n, periods = np.array(rows).T
    ratio = 10**rate_off - 1
    return (
        f"{n.mean():5.0f} {periods.mean():4.1f} | {b_off.mean():+.3f} {b_off.std():.3f}"
        f" {(abs(b_off) < 0.05).mean():4.0%} {(abs(b_off) < 1.96 * b_sigma).mean():4.0%}"
        f" | {ratio.mean():+6.1%} {ratio.std():5.1%} {(abs(ratio) < 0.1).mean():4.0%}"
        f" {(abs(rate_off) < 1.96 * rate_sigma).mean():4.0%}"
        f" | {(time.process_time() - started) / seeds:.2f} s"
    )


if __name__ == "__main__":
    seeds, word = int(sys.argv[1]) if sys.argv[1:] else 100, "".join(sys.argv[2:])
    print(f"{'':26} used rows | b: bias, sd, ±0.05, held | Mw {REFERENCE_MW}: bias, sd, ±10 %, held")
    for name, settings in TRIALS.items():
        if word in name:
            print(f"{name:26}{trial(seeds, settings)}", flush=True)
