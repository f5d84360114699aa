"""Planes, axes and styles, and the view mechanisms."""

import gzip
import json

import numpy as np
import pytest

from wadati.drawing.beach_balls import far_side
from wadati.sqlfuncs.tectonics.mechanisms import DoubleCouples

from support.slabs import ndk


def couple(*plane):
    return DoubleCouples.from_planes(*np.array([plane], float).T)


def apart(a, b):
    return np.abs((a - b + 180) % 360 - 180)


def unit(azimuth, plunge):
    azimuth, plunge = np.radians([azimuth, plunge])
    return np.array([np.cos(plunge) * np.cos(azimuth), np.cos(plunge) * np.sin(azimuth), np.sin(plunge)])


def test_tensors_give_the_planes_and_axes_that_gcmt_prints(shared_data):
    with gzip.open(shared_data / "ndk/gcmt_2005_2023.ndk.gz", "rt") as file:
        lines = [line for line in file if line.strip()]
    tensors = np.array([[line[2 + 13 * i : 9 + 13 * i] for i in range(6)] for line in lines[3::5]], float)
    printed = np.array([line[3:].split() for line in lines[4::5]], float)
    couples = DoubleCouples.from_tensors(tensors)
    misfit = np.minimum(
        *(apart(couples.planes(), np.roll(printed[:, 10:], shift, axis=1)).max(axis=1) for shift in (0, 3))
    )
    # GCMT prints whole degrees. The few others are flat or vertical planes, which have two descriptions.
    assert np.mean(misfit <= 0.6) > 0.999
    for ours, theirs in ((0, 7), (2, 1), (4, 4)):  # P, T and B
        cosines = np.sum(
            unit(*couples.axes().T[ours : ours + 2]) * unit(*printed.T[[theirs + 1, theirs]]), axis=0
        )
        assert np.mean(np.abs(cosines) > np.cos(np.radians(1))) > 0.999


def test_a_thrust_has_the_textbook_second_plane_and_axes():
    thrust = couple(0, 20, 90)
    assert thrust.planes()[0] == pytest.approx([0, 20, 90, 180, 70, 90], abs=1e-9)
    assert thrust.axes()[0, [0, 1, 2, 3, 5]] == pytest.approx([270, 25, 90, 65, 0], abs=1e-9)


def test_the_second_plane_describes_the_same_double_couple():
    planes = np.random.default_rng(1).uniform([0, 1, -180], [360, 89, 180], (200, 3))
    second = DoubleCouples.from_planes(*planes.T).planes()[:, 3:]
    assert apart(DoubleCouples.from_planes(*second.T).planes()[:, 3:], planes).max() < 1e-6


@pytest.mark.parametrize(
    ("plane", "angle"),
    [((180, 25, 90), 10), ((0, 65, 90), 10), ((180, 15, -90), 90), ((180, 15, 10), 90), ((180, 85, -90), 90)],
)
def test_the_angle_to_a_slab_counts_only_thrusts(plane, angle):
    assert couple(*plane).thrust_angle(np.array([180]), np.array([15]), 60) == pytest.approx(angle)


def test_a_beach_ball_has_its_colour_on_the_t_axis():
    """Looking north at a thrust that dips east, T plunges 65° to the right."""
    normal, slip = (vector[0] for vector in couple(0, 20, 90))
    right, down, _ = np.array([unit(90, 65), unit(270, 25)]).T[[1, 2, 0]]
    assert far_side(normal, slip, 90, right, -down) == pytest.approx([0.5, -0.5])
    # Looking north-east, the middle of the ball is a compression of this strike-slip fault.
    normal, slip = (vector[0] for vector in couple(0, 90, 0))
    assert far_side(normal, slip, 135, np.zeros(1), np.zeros(1)) == pytest.approx([0.5])


def test_the_view_has_one_row_for_an_event_from_its_tensor_or_its_planes(bench):
    header = "event_id,time,latitude,longitude,depth,mw,strike,dip,rake"
    rows = [
        "same,2005-06-01T12:00:00,-20,-178,100,6,10,80,0",
        "own,2006-06-01T12:00:00,-20,-178,100,6,30,40,-90",
    ]
    bench.store(bench.write("csv", "\n".join([header, *rows, ""])), "WEL")
    tensor = bench.store(bench.write("ndk", ndk(0, -178, 100, (0, 20, 90))))

    first, second = bench.rows("SELECT * FROM wadati.mechanisms ORDER BY event_id")
    assert first[1:8] == ("GCMT", 0, 20, 90, 180, 70, 90)
    assert (first.style, first.basis, first.t_plunge_deg) == ("thrust", "tensor", 65)
    assert second[1:8] == ("WEL", 30, 40, -90, 210, 50, -90)
    assert (second.style, second.basis, second.p_plunge_deg) == ("normal", "planes", 85)

    bins = json.loads(bench.cli.ok("histogram", "mechanism", "--bin", "30", "--start", "2006", "--json"))
    assert [tuple(row.values()) for row in bins] == [
        (None, "normal", strike, 45, -90, 0.5, 0.5) for strike in (30, 210)
    ]
    assert "must divide 90" in bench.cli("histogram", "mechanism", "--bin", "0").stderr

    bench.unload(tensor)
    assert bench.rows("SELECT agency, style FROM wadati.mechanisms ORDER BY event_id")[0] == (
        "WEL",
        "strike_slip",
    )
