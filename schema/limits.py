"""Which values are possible. The readers and the tables' constraints both refuse the rest."""

# From above the highest summit to well below the deepest earthquake (about 700 km), because
# real bulletins list badly located origins down there.
DEPTH_KM = (-12.0, 1200.0)
MAGNITUDE = (-6.0, 10.5)
MOMENT_NM = (1.0, 1e25)
