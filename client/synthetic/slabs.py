"""Rough slabs and ridges to hang synthetic earthquakes on. They are sketches, not a model of the Earth."""

from typing import NamedTuple

import numpy as np

from wadati.sqlfuncs.arrays import Floats
from wadati.sqlfuncs.constants import DEEP_KM


class Slab(NamedTuple):
    weight: float  # relative number of earthquakes
    bottom_km: float
    # Along strike: longitude and latitude of the top edge, then of the bottom edge below it.
    ribs: tuple[tuple[float, float, float, float], ...]


TOP_KM = 10.0
# Distance from the trench grows as this power of depth, so that a slab steepens as it sinks.
STEEPENING = 0.65

# fmt: off
SLABS = {
    "Aleutians-Alaska": Slab(4, 250, ((174, 51.8, 174.5, 53.2), (181, 50.8, 181, 52.7),
                                      (191, 52, 190, 54.3), (202, 55, 200, 57.3), (208, 58, 205, 60.5),
                                      (213, 61.5, 209, 63.3))),
    "Kuril-Kamchatka": Slab(6, 620, ((148, 43, 143.5, 48.5), (154, 46.5, 148.5, 51), (162, 53, 154, 55))),
    "Japan": Slab(7, 580, ((142, 35.5, 132, 37.5), (143, 39, 130.5, 41), (144.5, 42, 135, 46))),
    "Izu-Bonin": Slab(5, 520, ((143, 25.5, 140, 25.5), (142.5, 29, 138, 29), (141.7, 33.5, 136.5, 32.5))),
    "Mariana": Slab(4, 620, ((145, 12, 143.8, 14), (147.3, 16, 145, 16.5), (147, 20, 144.5, 19.3),
                             (144.5, 23, 142.5, 21.5))),
    "Ryukyu-Taiwan": Slab(3, 270, ((122.5, 23.5, 122.3, 25.5), (127, 25, 125.5, 27),
                                   (131, 29, 129, 30), (132.5, 32, 130.7, 33))),
    "Philippines": Slab(4, 600, ((127.3, 5.5, 123, 5.5), (126.7, 10, 123.7, 9.5), (124.5, 14, 122, 12.5))),
    "Sulawesi-Molucca": Slab(5, 620, ((125.5, -0.7, 121.5, 1.5), (127, 3.7, 122.7, 3.8))),
    "Sunda": Slab(3, 240, ((94, 4, 96, 5.7), (98.5, -1, 100.5, 1.2), (103, -6, 104.7, -3.7))),
    "Java": Slab(4, 630, ((105.5, -8, 107.5, -4.7), (112, -10, 112.5, -5.7), (121, -10.3, 121, -6.8))),
    "Banda": Slab(6, 580, ((123, -10, 123, -7), (130, -8.7, 126, -6.7), (132.3, -5.7, 126, -5.7),
                           (130, -3.2, 125.5, -4.7))),
    "Burma-Andaman": Slab(1, 160, ((92.5, 8, 94.5, 8.3), (92.7, 13, 94.3, 13), (93.7, 19, 95.3, 19),
                                   (93, 24, 95, 23.5), (95.5, 27.3, 96.7, 26))),
    "New Guinea": Slab(3, 220, ((138, -2, 137.7, -4), (143, -3, 142.3, -5.2), (147.3, -5, 146.5, -7))),
    "New Britain-Solomon": Slab(5, 520, ((149, -6.8, 149, -4.3), (152.7, -5.7, 152, -3),
                                         (155.5, -7.5, 156.3, -5), (162, -11, 162.3, -9))),
    "Vanuatu": Slab(6, 310, ((165.3, -11, 167.3, -10.8), (166.7, -16, 168.5, -15.5),
                             (168.3, -20.5, 170.2, -19.3), (171, -22.8, 171.8, -21.3))),
    "Tonga": Slab(18, 680, ((187, -15.5, 181.3, -17), (185.8, -21, 180.5, -20.5), (184, -26, 178.3, -25.5))),
    "Kermadec": Slab(4, 520, ((184, -26.5, 179.3, -26.5), (182.7, -31, 179.3, -30.5),
                              (181.3, -34.3, 178.7, -33.5))),
    "New Zealand": Slab(2, 300, ((180, -37, 177.3, -36), (177.5, -40.3, 175, -38.3),
                                 (174, -42.3, 172.3, -40.7))),
    "Cascadia": Slab(0.1, 90, ((-124.3, 41, -122, 41), (-124, 47, -121.7, 47.5), (-126, 49, -124, 50))),
    "Middle America": Slab(4, 240, ((-104, 18, -102.7, 19.7), (-96, 15.3, -95, 18.3),
                                    (-90.5, 13, -89.3, 15), (-84.7, 9, -83.7, 10.7))),
    "Caribbean": Slab(1, 190, ((-70, 20, -70, 18), (-63, 19.3, -63.5, 17.5), (-59.7, 15.5, -61.7, 15),
                               (-60, 11, -62.7, 11))),
    "Northern Andes": Slab(3, 200, ((-76.5, 8, -72.5, 7), (-80.5, -1, -77, -2), (-80, -8, -74.5, -7.5),
                                    (-75.5, -15, -72, -13.3))),
    "Central Andes": Slab(8, 600, ((-73.5, -17, -67.5, -13.5), (-70.7, -21, -63.3, -20),
                                   (-71.3, -28, -63, -28))),
    "Southern Andes": Slab(3, 200, ((-71.7, -29, -66.5, -29), (-72.3, -34, -69, -34.5),
                                    (-74, -42, -71.3, -42))),
    "Scotia": Slab(1, 280, ((-27, -55.3, -28.7, -56.5), (-24.5, -58, -27.7, -58), (-26, -60.5, -28, -59.5))),
    "Spain-Alboran": Slab(0.1, 120, ((-6, 35.3, -4.3, 35.3), (-6, 36.7, -4.3, 36.9))),
    "Italy": Slab(0.3, 480, ((15.7, 37.7, 12.7, 39.5), (17, 39.3, 13.7, 40.7))),
    "Hellenic-Cyprus": Slab(0.8, 170, ((20.7, 37.3, 23.3, 38.2), (24.5, 34.5, 25, 36.9),
                                       (28.5, 35.3, 27.5, 37.2), (32.5, 34.5, 31.3, 37.3))),
    "Vrancea": Slab(0.3, 170, ((26.6, 45.2, 26.2, 45.5), (27.1, 45.7, 26.7, 45.9))),
    "Makran-Caspian": Slab(0.2, 150, ((57.5, 26.3, 57.5, 28.7), (65, 26.5, 64.3, 29.5))),
    "Hindu Kush-Himalaya": Slab(3, 280, ((69.5, 35.6, 69.7, 36.6), (71.7, 36, 71.2, 36.8),
                                         (72.7, 38.7, 73.2, 37.7), (75, 39.3, 74.7, 38.1))),
}

RIDGES = {
    "North Atlantic Ridge": ((-30, 52), (-29, 43), (-41, 31), (-46, 16), (-32, 2)),
    "South Atlantic Ridge": ((-14, -1), (-13, -20), (-16, -38), (0, -54)),
    "East Pacific Rise": ((-104, 9), (-112, -15), (-112, -35), (-120, -55), (-160, -63)),
    "Indian Ridges": ((58, 12), (68, -4), (67, -20), (79, -38), (110, -49), (140, -51)),
}
# fmt: on

PLACES = [*SLABS, *RIDGES]


def along(rows: tuple[tuple[float, ...], ...], count: int, rng: np.random.Generator) -> Floats:
    """Rows interpolated at random places, evenly by length. The first two columns are a position."""
    table = np.array(rows, dtype=np.float64)
    distance = np.append(0, np.cumsum(np.hypot(*np.diff(table[:, :2], axis=0).T)))
    at = rng.uniform(0, distance[-1], count)
    return np.column_stack([np.interp(at, distance, column) for column in table.T])


def in_slab(slab: Slab, count: int, shallow_share: float, rng: np.random.Generator) -> Floats:
    """Rows of longitude, latitude and depth. Activity dies away below 60 km, and revives near the bottom."""
    depth = DEEP_KM + rng.exponential(80, count) % (slab.bottom_km - DEEP_KM)
    if slab.bottom_km > 450:
        revived = rng.random(count) < 0.22
        depth = np.where(revived, slab.bottom_km - rng.gamma(3, 30, count) % 300, depth)
    depth = np.where(rng.random(count) < shallow_share, rng.uniform(TOP_KM, DEEP_KM, count), depth)

    down_dip = ((depth - TOP_KM) / (slab.bottom_km - TOP_KM))[:, None] ** STEEPENING
    top, bottom = np.hsplit(along(slab.ribs, count, rng), 2)
    epicentre = top + down_dip * (bottom - top) + rng.normal(0, 0.12, (count, 2))
    return np.column_stack([epicentre, depth])


def on_ridge(name: str, count: int, rng: np.random.Generator) -> Floats:
    """Rows of longitude, latitude and the false depth that poor coverage gives a shallow ridge event."""
    epicentre = along(RIDGES[name], count, rng) + rng.normal(0, 0.4, (count, 2))
    return np.column_stack([epicentre, 70 + rng.exponential(40, count) % 200])
