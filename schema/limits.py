"""Which values are possible. The readers and the tables' constraints both refuse the rest."""

# From above the highest summit to well below the deepest earthquake (about 700 km), because
# real bulletins list badly located origins down there.
DEPTH_KM = (-12.0, 1200.0)
MAGNITUDE = (-6.0, 10.5)
MOMENT_NM = (1.0, 1e25)
# An origin's errors and counts, which cannot be negative.
ORIGIN_STATISTICS = (
    "depth_error_km",
    "pp_depth_error_km",
    "time_error_s",
    "rms_s",
    "semi_major_km",
    "semi_minor_km",
    "n_phases",
    "n_stations",
)
