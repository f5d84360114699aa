"""What `load` says of a general table, and when --skip-bad is no way out."""

import json
import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from wadati.commands.shared.cross_check import Move, best_move


def table(path, late_hours=0.0, east=-71.25):
    times = (datetime(2011, 3, day, day) + timedelta(hours=late_hours) for day in range(1, 6))
    path.write_text("When,Lat,Lon,Prof,Mw\n" + "".join(f"{time},-8.5,{east},70,5.5\n" for time in times))
    return path


def test_a_dry_run_shows_what_was_understood(module_cli, tmp_path):
    said = " ".join(module_cli.ok("load", "--dry-run", table(tmp_path / "a.csv")).split())
    assert (
        "time 'When' latitude 'Lat' longitude 'Lon' depth 'Prof' mag:Mw 'Mw' time zone UTC, assumed" in said
    )
    assert (
        "depth unit km, assumed first event line 2: 2011-03-01 01:00:00 UTC, 8.5°S 71.25°W, 70 km deep"
        in said
    )


def test_a_moved_table_is_told_the_options_that_put_it_right(module_cli, module_db, tmp_path):
    moved = table(tmp_path / "moved.csv", late_hours=-4.5, east=71.25)
    module_cli.ok("load", "--agency", "A", table(tmp_path / "a.csv"))
    (outcome,) = json.loads(module_cli.ok("load", "--json", moved))["files"]
    advice = re.search(r"`wadati (.*)` and load the file again with (.*)", outcome["warnings"][-1]["warning"])
    assert advice[2] == "--time-zone -04:30 --flip-sign longitude"
    module_cli.ok("load", "--reread", "--dry-run", moved)
    (reread,) = json.loads(module_cli.ok("load", "--reread", "--json", moved))["files"]
    assert reread["warnings"] == outcome["warnings"]
    module_cli.ok(*advice[1].split())
    assert "only when" not in module_cli.ok("load", moved, *advice[2].split())
    assert module_db.execute("SELECT count(*) FROM wadati.catalog").fetchone() == (5,)


def pairs(late_hours, others_per_event=0):
    """Each event with its partner, and with others at the same place that are spread over 28 hours."""
    chance = np.random.default_rng(1).uniform(-14, 14, (len(late_hours), others_per_event))
    return [
        (event, 3600 * late, 38.0, 22.0, 38.1, 22.1)
        for event, own in enumerate(late_hours)
        for late in (*own, *chance[event])
    ]


def test_a_swarm_neither_raises_nor_hides_a_shift():
    assert best_move(pairs([[]] * 100, others_per_event=100)) is None
    assert best_move(pairs([[0]] * 100, others_per_event=100)) is None
    assert best_move(pairs([[8]] * 100, others_per_event=100)).move == Move(8)


def test_summer_time_is_noticed():
    for winter in (0, 2):
        assert best_move(pairs([[winter]] * 10 + [[winter + 1]] * 12)).has_summer_time
    assert not best_move(pairs([[2]] * 10)).has_summer_time


@pytest.mark.parametrize(("n_good", "skip_bad"), [(0, True), (1, True), (1, False)])
def test_skip_bad_is_no_way_out_for_a_file_that_is_mostly_bad(module_cli, tmp_path, n_good, skip_bad):
    path = tmp_path / "a.csv"
    path.write_text("time,lat,lon\n" + "2011-03-21,1.5,2.5\n" * n_good + "2011-03-21 46:18.1,1.5,2.5\n" * 2)
    result = module_cli("load", path, *["--skip-bad"] * skip_bad)
    assert (result.returncode, f"2 of its {2 + n_good} records are bad" in result.stderr) == (1, True)
    assert "--skip-bad" not in result.stderr
