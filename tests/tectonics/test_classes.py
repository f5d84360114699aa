"""The rules, on planes whose geometry is known."""

import numpy as np
import pytest

from wadati.schema.reference import _read_toml
from wadati.sqlfuncs.tectonics.classes import Events, Slab, Thresholds, classify
from wadati.sqlfuncs.tectonics.grid import Grid
from wadati.sqlfuncs.tectonics.mechanisms import DoubleCouples
from wadati.sqlfuncs.tectonics.surface import Surface

from support.slabs import plane, top_km

LIMITS = Thresholds(**{name: value for name, (value, _) in _read_toml("tectonic_thresholds").items()})
THRUST, STEEP_THRUST, NORMAL, STRIKE_SLIP = (180, 15, 90), (180, 55, 90), (180, 45, -90), (90, 90, 0)


def slab(code="a", land_east_of=999, **shape):
    x, y, grids = plane(**shape)
    grid = Grid(x[0], y[:, 0], -grids["dep"], grids["dip"], grids["str"], x > land_east_of)
    return Slab(code, Surface(Grid.unpacked(grid.packed())), 45)


GENTLE = slab()


def one(longitude, depth, mechanism=None, *, latitude=-20, fixed=False, slabs=(GENTLE,)):
    couple = DoubleCouples.from_planes(*np.array([mechanism or [np.nan] * 3], float).T)
    values = ((longitude + 180) % 360 - 180, latitude, depth, 25 if fixed else 5, fixed)
    found = classify(Events(*(np.array([value]) for value in values), *couple), slabs, LIMITS)
    return type(found)(*(column[0] for column in found))


# The top is at 6 km under 185°, 34 km under 184°, 90 km under 182°, and 230 km at its end under 177°.
@pytest.mark.parametrize(
    ("longitude", "depth", "mechanism", "expected"),
    [
        (184, 34, THRUST, "interface"),
        (184, 20, THRUST, "interface"),
        (184, 34, None, "interface?"),
        (184, 42, STEEP_THRUST, "in_slab"),
        (184, 42, NORMAL, "in_slab"),
        (184, 36, NORMAL, "in_slab?"),
        (184, 20, NORMAL, "crustal"),
        (184, 8, None, "crustal"),
        (184, 80, THRUST, "in_slab"),
        (182, 90, THRUST, "in_slab"),
        (182, 80, None, "in_slab"),
        (182, 12, THRUST, "crustal"),
        (182, 50, None, "crustal?"),
        (182, 220, None, "in_slab?"),
        (182, 290, None, "other_deep"),
        (178, 100, None, "other_deep"),
        (175.5, 290, None, "in_slab?"),
        (185.6, 15, NORMAL, "outer_rise"),
        (185.6, 15, THRUST, "outer_rise"),
        (185.1, 10, THRUST, "interface"),
        (185.1, 10, None, "outer_rise?"),
        (184.9, 15, NORMAL, "outer_rise"),
        (186.2, 15, STRIKE_SLIP, "outer_rise?"),
        (187, 15, NORMAL, "crustal"),
        (20, 120, None, "other_deep"),
    ],
)
def test_the_class_and_its_doubt(longitude, depth, mechanism, expected):
    found = one(longitude, depth, mechanism)
    assert found.tectonic_class + "?" * bool(found.is_doubtful) == expected


@pytest.mark.parametrize("longitude", [179.99, 180, 180.01, 183])
def test_distance_is_along_the_normal_on_both_sides_of_the_date_line(longitude):
    steep = slab(dip=40)
    top = top_km(longitude, dip=40)
    dip = np.arctan(np.tan(np.radians(40)) * 6371 / (6371 - top))  # a degree is shorter at depth
    for vertical_km in (-20, 60):
        found = one(longitude, top + vertical_km, slabs=[steep])
        assert found.slab_distance_km == pytest.approx(vertical_km * np.cos(dip), abs=1)


def test_a_fixed_depth_yields_to_the_mechanism_and_else_raises_doubt():
    assert one(183.7, 5, (180, 25, 90)).tectonic_class == "crustal"
    assert one(183.7, 5, (180, 25, 90), fixed=True).tectonic_class == "interface"
    assert not one(183.7, 10).is_doubtful
    assert "depth is fixed" in one(183.7, 10, fixed=True).reason


def test_just_off_the_footprint_the_slab_goes_on():
    beside = one(182, 110, latitude=-14.7)
    assert (beside.tectonic_class, beside.slab) == ("in_slab", "a")
    assert beside.slab_distance_km == pytest.approx(20 * np.cos(np.radians(15)), abs=1)
    assert one(182, 110, latitude=-14.3).is_doubtful
    assert one(182, 110, latitude=-13)[:2] == ("other_deep", None)
    assert one(184.8, 15, NORMAL, latitude=-14).tectonic_class == "crustal"


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_slabs_the_one_that_holds_the_event_wins(order):
    both = [GENTLE, slab("b", trench=187, dip=35)][::order]
    lower_top = top_km(184, 187, 35)
    assert one(184, 34, THRUST, slabs=both)[:2] == ("interface", "a")
    assert one(184, 70, slabs=both)[:2] == ("in_slab", "a")
    assert one(184, lower_top + 10, slabs=both)[:2] == ("in_slab", "b")
    assert one(184, 5, slabs=both)[:2] == ("crustal", "a")
    assert one(185.6, 15, NORMAL, slabs=both)[:2] == ("crustal", "b")


def test_land_has_no_outer_rise():
    assert one(185.6, 15, NORMAL, slabs=[slab(land_east_of=185.5)]).tectonic_class == "crustal"
    assert one(184.8, 25, slabs=[slab(land_east_of=0)]).tectonic_class == "crustal"
