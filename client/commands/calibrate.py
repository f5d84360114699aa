"""wadati calibrate"""

import math
from collections.abc import Mapping
from typing import Any

import click

from wadati.commands.shared.options import db_option, json_option
from wadati.connection import connect
from wadati.terminal import print_json, print_table, say

Report = Mapping[str, Any]

_TESTS = {
    "cross_validation": "five-fold cross-validation",
    "other_periods": "leave one period out",
    "other_regions": "leave one region out",
}
_B_SAMPLES = {"deep_catalog": "deep catalogue", "with_direct_mw": "events with a direct Mw"}
# Below this, a region's score is mostly chance. --json has them all.
_FEWEST_SHOWN = 10
_AGAINST = {"measured": "measured Mw", "estimated": "estimated Mw"}
_MOST_LEFT_OUT = 8


@click.command()
@click.argument("name")
@click.option(
    "--base",
    metavar="RECIPE",
    default="tsampas2016",
    show_default=True,
    help="The recipe to start from. global takes local scales and all depths.",
)
@json_option
@db_option
def command(name: str, base: str, as_json: bool, db: str | None) -> None:
    """Learn the recipe NAME from the loaded events.

    With --base global, it adds each agency and type that shares enough events with a good Mw, such as a
    national network's ML, at every depth. With another base, it learns from the deep events that have a
    direct Mw how that recipe's scales are biased and err together.

    The numbers stay fixed until you calibrate NAME again. The active recipe stays active.
    """
    with connect(db) as connection:
        ((model,),) = connection.execute("SELECT wadati.calibrate(%s, %s)", (name, base))
        ((active,),) = connection.execute("SELECT name FROM wadati.recipes WHERE is_active")
        ((n_events, n_with_mw),) = connection.execute(
            "SELECT count(*), count(mw) FROM wadati.recipe_catalogs WHERE recipe = %s", (name,)
        )
    if as_json:
        print_json({"recipe": name, **model})
        return
    if "added" in model:
        _print_added(model, name, base)
        say(f"\nUnder {name}, {n_with_mw:,} of {n_events:,} events have an Mw.")
    else:
        _print_deep_model(model, name, base)
    say(f"To keep it in a file, for `wadati recipe add` elsewhere: wadati recipe show {name} > {name}.toml")
    switch = (
        "is active"
        if active == name
        else f"is built; {active} stays active. To switch: wadati recipe use {name}"
    )
    say(f"{name} {switch}")


def _print_added(model: Report, name: str, base: str) -> None:
    scores, n_of = model["scores"], dict(zip(model["scales"], model["n_by_scale"], strict=True))
    if model["added"]:
        say(f"Trained {name} on {model['n']:,} events, and added these scales to {base}.")
        say("Each is scored alone, on years left out of the fit. Coverage is the share within 1.96σ.\n")
        ranges = {scale["name"]: scale["magnitude_range"] for scale in model["responses"]}
        rows = []
        for scale in model["added"]:
            tests = [(against, scores["by_scale"][scale][key]) for key, against in _AGAINST.items()]
            cells = [(against, *_error_cells(score)) for against, score in tests if score] or [
                ("no score", *[""] * 4)
            ]
            rows.append((scale, f"{n_of[scale]:,}", "{:.1f}–{:.1f}".format(*ranges[scale]), *cells[0]))
            rows += [("", "", "", *further) for further in cells[1:]]
        print_table(["scale", "events", "range", "against", "n", "bias", "RMS", "coverage"], rows)
    else:
        say(f"Found no scale to add, so {name} is the same as {base}.")
    if overall := scores["with_added_scales"]:
        say("\nWith all their magnitudes, on the events with a measured Mw to which both give a proxy:\n")
        recipes = [(base, *_error_cells(overall["base"])), (name, *_error_cells(overall["calibrated"]))]
        print_table(["recipe", "n", "bias", "RMS", "coverage"], recipes)
        if round(overall["calibrated"]["rms"], 3) > round(overall["base"]["rms"], 3):
            say(
                f"\nCaution: {name} does worse here than {base}, which may have been trained on these events."
            )
    if left_out := scores["left_out"]:
        say(f"\nNot added ({len(left_out):,}{'; --json lists them all' * (len(left_out) > _MOST_LEFT_OUT)}):")
        for one in left_out[:_MOST_LEFT_OUT]:
            say(f"  {one['scale']}: {one['why']}")


def _error_cells(score: Report) -> tuple[str, ...]:
    return (
        f"{score['n']:,}",
        f"{score['bias']:+z.2f}",
        f"{score['rms']:.3f}",
        f"{100 * score['coverage']:.0f} %",
    )


def _print_deep_model(model: Report, name: str, base: str) -> None:
    _print_model(model, name)
    _print_scores(model["scores"], name, base)
    _print_b_values(model["scores"]["b_value"], name, base)
    events = model["scores"]["deep_events"]
    say(f"\nThe model gives an Mw to {events['calibrated']:,} deep events.")
    for reason, count in events["fell_back"].items():
        say(f"  {count:,} keep {base}'s proxy: {reason}")


def _print_model(model: Report, name: str) -> None:
    (smallest, largest), (shallowest, deepest) = model["mw_range"], model["depth_range_km"]
    say(f"Trained {name} on {model['n']:,} deep events with a direct Mw.")
    say(f"It holds for Mw {smallest:.1f}–{largest:.1f} at {shallowest:.0f}–{deepest:.0f} km.\n")
    t_to_sigma = model["degrees_of_freedom"] / (model["degrees_of_freedom"] - 2)
    print_table(
        [
            "scale",
            "n",
            f"bias at Mw {model['mw_mean']:.1f}, 100 km",
            "per unit of Mw",
            "per tenfold depth",
            "in Japan",
            "σ",
        ],
        [
            (
                scale,
                f"{model['n_by_scale'][index]:,}",
                f"{model['at_centre'][index] - model['mw_mean']:+z.2f}",
                f"{model['per_mw'][index]:.2f}",
                f"{model['per_log_depth'][index]:+z.2f}",
                f"{model['in_japan'][index]:+z.2f}",
                f"{math.sqrt(model['scatter'][index][index] * t_to_sigma):.2f}",
            )
            for index, scale in enumerate(model["scales"])
        ],
    )


def _print_scores(scores: Report, name: str, base: str) -> None:
    say("\nProxy less direct Mw, on events left out of the fit. Coverage is the share within 1.96σ.\n")
    tests = [(label, scores[test]) for test, label in _TESTS.items()]
    regions = [
        (f"  {region}", score)
        for region, score in sorted(scores["by_region"].items())
        if score["n"] >= _FEWEST_SHOWN
    ]
    print_table(
        ["test", "n", f"RMS {base}", f"RMS {name}", "change", f"coverage {base}", f"coverage {name}"],
        [(label, *_score_cells(score)) for label, score in (*tests, *regions) if score],
    )
    for label, score in tests:
        if not score:
            say(f"No score for {label}: too few events remain to train on.")
    for test, where in (
        ("cross_validation", "even on events like its own"),
        ("other_regions", "in regions that it has not seen"),
    ):
        if scores[test] and scores[test]["calibrated"]["rms"] > scores[test]["base"]["rms"]:
            say(f"\nCaution: {name} does worse than {base} {where}.")


def _score_cells(score: Report) -> tuple[str, ...]:
    before, after = score["base"], score["calibrated"]
    change = f"{100 * (after['rms'] / before['rms'] - 1):+z.0f} %" if before["rms"] else ""
    coverages = (f"{100 * one['coverage']:.0f} %" for one in (before, after))
    return f"{score['n']:,}", f"{before['rms']:.3f}", f"{after['rms']:.3f}", change, *coverages


def _print_b_values(b_values: Report, name: str, base: str) -> None:
    labels = {"direct": "direct", "base": base, "calibrated": name}
    rows = [
        (
            sample,
            label,
            f"{fit['own_mc']:.1f}",
            f"{result['mc']:.1f}",
            f"{fit['n']:,}",
            f"{fit['b']:.2f} ± {fit['b_sigma']:.2f}",
        )
        for key, sample in _B_SAMPLES.items()
        if (result := b_values[key])
        for source, label in labels.items()
        if (fit := result["fits"].get(source)) and fit["b"] is not None
    ]
    if rows:
        say("\nEffect on the b-value. A fit pulls magnitudes toward its mean, and moves them between bins.\n")
        print_table(["sample", "Mw", "Mc", "b from", "n", "b"], rows)
    else:
        say("\nToo few events to show the effect on the b-value.")
