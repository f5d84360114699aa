"""Places and distances on the sphere."""

import numpy as np
from numpy.typing import ArrayLike

from wadati.sqlfuncs.arrays import Floats

EARTH_RADIUS_KM = 6371.0088  # the mean radius, as in PostGIS's ST_DistanceSphere


def unit_vectors(longitude: Floats, latitude: Floats) -> Floats:
    """From the Earth's centre, a row for each place. Angles are in degrees."""
    lon, lat = np.radians(longitude), np.radians(latitude)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def distance_km(
    latitude_a: ArrayLike, longitude_a: ArrayLike, latitude_b: ArrayLike, longitude_b: ArrayLike
) -> Floats:
    """Great-circle distance by the haversine formula. Angles are in degrees."""
    lat_a, lon_a, lat_b, lon_b = (
        np.radians(np.asarray(angle, float)) for angle in (latitude_a, longitude_a, latitude_b, longitude_b)
    )
    haversine = (
        np.sin((lat_b - lat_a) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))
