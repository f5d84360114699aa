"""The rules that give an earthquake its tectonic class. They are our own: see docs/tectonics.md.

Each slab near an event puts in a claim, by the first of its rules that holds. The strongest claim wins.
"""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Flags, Floats, Ints, Texts, best_in_group
from wadati.sqlfuncs.tectonics.mechanisms import DoubleCouples
from wadati.sqlfuncs.tectonics.surface import Position, Surface


class Thresholds(NamedTuple):
    """The rows of wadati.tectonic_threshold, which describes each."""

    interface_limit_km: float
    interface_band_km: float
    thrust_band_km: float
    thrust_margin_km: float
    thrust_angle_deg: float
    shallow_thrust_angle_deg: float
    thrust_rake_deg: float
    crust_km: float
    max_crustal_km: float
    above_slab_km: float
    slab_thickness_km: float
    edge_km: float
    continuation_km: float
    outer_rise_km: float
    trench_km: float
    waveform_depth_error_km: float
    located_depth_error_km: float
    fixed_depth_error_km: float

    @property
    def reach_km(self) -> float:
        """No slab claims an epicentre farther than this from its footprint."""
        return max(self.continuation_km, self.outer_rise_km, self.edge_km)


class Slab(NamedTuple):
    code: str
    surface: Surface
    interface_limit_km: float


class Events(NamedTuple):
    """One element for each event. All have an epicentre and a depth."""

    longitude: Floats
    latitude: Floats
    depth_km: Floats
    depth_error_km: Floats
    depth_fixed: Flags
    normal: Floats  # of a nodal plane; NaN where there is no mechanism
    slip: Floats


class Classes(NamedTuple):
    tectonic_class: Texts
    slab: Texts
    slab_distance_km: Floats
    is_doubtful: Flags
    reason: Texts


class Rule(Enum):
    """The strength of a claim (the lowest wins), the class, whether it is always doubtful, and the reason."""

    THRUST = 0, "interface", False, "a thrust along the slab, at its top"
    LOOSE_THRUST = 1, "interface", True, "a thrust near the slab's top that fits the interface only loosely"
    AT_TOP = 1, "interface", True, "at the slab's top, with no mechanism to confirm it"
    OUTER_RISE = 4, "outer_rise", False, "shallow and seaward of the trench"
    UNDER_TRENCH = 4, "outer_rise", False, "normal faulting at the trench"
    FAR_RISE = 4, "outer_rise", True, "shallow, and far seaward of the trench"
    AT_TRENCH = 4, "outer_rise", True, "shallow and only just seaward of the trench"
    BELOW_TRENCH = 4, "outer_rise", True, "in the lower plate at the trench"
    BELOW_TOP = 2, "in_slab", False, "below the slab's top"
    NOT_THRUST = 2, "in_slab", False, "below the slab's top, and not a thrust along it"
    JUST_ABOVE = 2, "in_slab", False, "just above the slab's top, where there is no crust or interface"
    UPPER_PLATE = 3, "crustal", False, "shallow and above the slab"
    UPPER_NOT_THRUST = 3, "crustal", False, "above the slab's top, and not a thrust along it"
    PAST_EDGE = 5, "in_slab", True, "in line with the slab, past the edge of its model"
    FAR_FROM_TOP = 5, "in_slab", True, "deep and near the slab, but unusually far from its top"
    OVERTURNED = (
        5,
        "in_slab",
        True,
        "very deep and near the slab, whose model lacks what is overturned or detached",
    )
    FAR_ABOVE = 6, "crustal", False, "shallow, and above a deep part or the edge of the slab"
    COLLISION = 6, "crustal", False, "shallow, where the slab has no trench at sea"
    WEDGE = 6, "other_deep", False, "deep, and too far from the slab's top"
    SHALLOW = 7, "crustal", False, "shallow and away from the slabs"
    DEEP = 7, "other_deep", False, "deep and away from the slabs"


_NUMBERS = {rule: number for number, rule in enumerate(Rule)}
_STRENGTH, _CLASS, _ALWAYS_DOUBTFUL, _REASON = np.array([rule.value for rule in Rule], object).T
_STRENGTH, _ALWAYS_DOUBTFUL = _STRENGTH.astype(int), _ALWAYS_DOUBTFUL.astype(bool)
_CAUTIONS = np.array(
    [
        "",
        "; another class lies within the depth's error",
        "; but the depth is fixed, and another would change the class",
        "; but it is deeper than most crust",
    ],
    object,
)
_REASONS = _REASON[:, None] + _CAUTIONS
# Below this, earthquakes happen only in slabs.
_DEEP_FOCUS_KM = 300
# A slab's arc lies over this depth or less. Crust there is not another slab's outer rise.
_ARC_KM = 200
# An event's three depths: its own, then less and plus its error.
_SHIFTS = np.array([[0], [-1], [1]])


def classify(events: Events, slabs: Iterable[Slab], limits: Thresholds) -> Classes:
    n = len(events.depth_km)
    depths = np.maximum(events.depth_km + _SHIFTS * events.depth_error_km, 0)
    alone = np.where(depths < limits.max_crustal_km, _NUMBERS[Rule.SHALLOW], _NUMBERS[Rule.DEEP])
    claims = [_Claims(np.arange(n), alone, np.full(n, None), np.full(n, np.nan), np.zeros(n))]
    claims += [_claims_of(slab, events, depths, limits) for slab in slabs]
    event, rules, codes, distance, remoteness = (
        np.concatenate(parts, axis=-1) for parts in zip(*claims, strict=True)
    )
    winners = [best_in_group(event, n, _STRENGTH[rule], remoteness) for rule in rules]
    rule, shallower, deeper = (rule[winner] for rule, winner in zip(rules, winners, strict=True))

    is_unsteady = (_CLASS[shallower] != _CLASS[rule]) | (_CLASS[deeper] != _CLASS[rule])
    is_low = (_CLASS[rule] == "crustal") & (events.depth_km > limits.crust_km)
    caution = np.select([is_unsteady & events.depth_fixed, is_unsteady, is_low], [2, 1, 3], 0)
    return Classes(
        _CLASS[rule],
        codes[winners[0]],
        distance[winners[0]],
        _ALWAYS_DOUBTFUL[rule] | (caution > 0),
        _REASONS[rule, caution],
    )


class _Claims(NamedTuple):
    event: Ints
    rules: Ints  # a row for each of _SHIFTS
    slab: Texts
    distance_km: Floats
    remoteness_km: Floats  # settles claims of equal strength


def _claims_of(slab: Slab, events: Events, depths: Floats, limits: Thresholds) -> _Claims:
    off_km = slab.surface.off_footprint_km(events.longitude, events.latitude, limits.reach_km)
    near = np.flatnonzero(np.isfinite(off_km))
    events = Events(*(column[near] for column in events))  # type: ignore[arg-type]
    at = slab.surface.locate(events.longitude, events.latitude, events.depth_km, off_km[near])
    rules = _first_that_holds(slab, events, at, depths[:, near], limits)
    # Most in-slab events lie some way below the top, so being above it counts double.
    across = np.where(at.distance_km < 0, 2, 1) * at.distance_km
    remoteness = np.sqrt(across**2 + at.past_side_km**2 + at.past_bottom_km**2)
    is_apart = _STRENGTH[rules[0]] == _STRENGTH[_NUMBERS[Rule.SHALLOW]]
    return _Claims(
        near,
        rules,
        np.array([slab.code, None])[is_apart.astype(int)],
        np.where(is_apart, np.nan, at.distance_km),
        remoteness,
    )


def _thrusts(
    slab: Slab, events: Events, at: Position, angle: Floats, limits: Thresholds
) -> tuple[Flags, Flags]:
    """Which events are thrusts on the interface, and which of those fit it well."""
    # The long waves behind a moment tensor hardly resolve the dip of a shallow thrust.
    widest = np.interp(at.top_depth_km, (20, 35), (limits.shallow_thrust_angle_deg, limits.thrust_angle_deg))
    # A fixed depth is no evidence against the mechanism, and a perfect mechanism outweighs a poor place.
    gap = np.abs(at.distance_km) - events.depth_fixed * events.depth_error_km
    band = limits.thrust_band_km * np.where(angle <= widest / 3, 1.5, 1)
    past_limit = np.maximum(at.top_depth_km, events.depth_km) - slab.interface_limit_km
    fits = (angle <= widest) & (gap <= band) & (past_limit <= limits.thrust_margin_km)
    fits_well = (angle <= 0.8 * widest) & (gap <= 0.8 * limits.thrust_band_km) & (past_limit <= 0)
    return fits, fits & fits_well


def _first_that_holds(slab: Slab, events: Events, at: Position, depth: Floats, limits: Thresholds) -> Ints:
    """The number of each event's rule, at each of its three depths."""
    below = at.distance_km + (depth - events.depth_km) * np.cos(np.radians(at.dip_deg))
    is_shallow, is_beneath_crust = depth < limits.max_crustal_km, depth > limits.crust_km
    past_edge = np.hypot(at.past_side_km, at.past_bottom_km)
    is_abreast, is_over = past_edge <= limits.edge_km, at.off_footprint_km <= limits.edge_km
    has_trench, is_at_trench = np.isfinite(at.trench_km), at.trench_km <= limits.trench_km

    mechanisms = DoubleCouples(events.normal, events.slip)
    angle = mechanisms.thrust_angle(at.strike_deg, at.dip_deg, limits.thrust_rake_deg)
    has_mechanism, is_normal = ~np.isnan(angle), mechanisms.styles() == "normal"
    is_thrust, is_clear_thrust = _thrusts(slab, events, at, angle, limits)
    is_by_interface = is_abreast & (~at.is_seaward | is_at_trench)
    has_interface = has_trench & (at.top_depth_km <= slab.interface_limit_km)
    is_at_top = np.abs(below) <= limits.interface_band_km + events.depth_fixed * events.depth_error_km / 2
    is_other_fault = has_interface & (angle > limits.shallow_thrust_angle_deg)

    is_rise = at.is_seaward & is_shallow & (at.trench_km <= limits.outer_rise_km)
    is_in_plate = is_abreast & (is_beneath_crust | has_trench & (at.off_footprint_km == 0))
    is_inside = is_in_plate & (below >= 0) & (below <= limits.slab_thickness_km)
    is_about = ~is_shallow & (below >= -2 * limits.above_slab_km) & (below <= 1.5 * limits.slab_thickness_km)
    is_in_line = (at.past_side_km <= 2 * limits.edge_km) & (at.past_bottom_km <= limits.continuation_km)
    is_upper = is_over & is_shallow & (below < 0)
    is_in_arc = (at.off_footprint_km == 0) & (at.top_depth_km <= _ARC_KM)

    rules = {
        Rule.THRUST: is_by_interface & is_clear_thrust & has_trench,
        Rule.LOOSE_THRUST: is_by_interface & is_thrust,
        Rule.AT_TOP: is_abreast & ~at.is_seaward & has_interface & is_at_top & ~has_mechanism & is_shallow,
        Rule.AT_TRENCH: is_rise & is_at_trench & ~has_mechanism,
        Rule.FAR_RISE: is_rise & ~is_normal & (at.trench_km > 2 / 3 * limits.outer_rise_km),
        Rule.OUTER_RISE: is_rise,
        Rule.UNDER_TRENCH: is_at_trench & is_shallow & is_normal,
        Rule.BELOW_TRENCH: is_at_trench & is_shallow & is_inside,
        Rule.NOT_THRUST: is_inside & is_other_fault,
        Rule.BELOW_TOP: is_inside,
        Rule.JUST_ABOVE: is_abreast & is_beneath_crust & (below < 0) & (below >= -limits.above_slab_km),
        Rule.FAR_FROM_TOP: is_about & is_abreast,
        Rule.PAST_EDGE: is_about & is_in_line,
        Rule.OVERTURNED: (depth >= _DEEP_FOCUS_KM) & (np.hypot(below, past_edge) <= limits.continuation_km),
        Rule.UPPER_NOT_THRUST: is_upper & is_in_arc & is_other_fault,
        Rule.UPPER_PLATE: is_upper & is_in_arc,
        Rule.FAR_ABOVE: is_upper,
        Rule.COLLISION: is_over & is_shallow & ~has_trench,
        Rule.WEDGE: is_over & ~is_shallow,
        Rule.SHALLOW: is_shallow,
    }
    conditions = [np.broadcast_to(holds, depth.shape) for holds in rules.values()]
    return np.select(conditions, [_NUMBERS[rule] for rule in rules], _NUMBERS[Rule.DEEP])
