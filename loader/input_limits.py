"""Sizes well above real use, past which a file is refused before it exhausts memory or time."""

LINE_CHARACTERS = 1_000_000
RECORDS_PER_EVENT = 10_000  # origins, magnitudes, moments and ids together
EVENT_BYTES = 128 * 2**20  # one event in ISF or XML; the largest have tens of thousands of phases
FEATURE_BYTES = 16 * 2**20  # one GeoJSON feature
NESTING_DEPTH = 64  # XML elements inside each other
TABLE_COLUMNS = 2_000
ID_CHARACTERS = 200
CODE_CHARACTERS = 64  # an agency, a magnitude type
PLACE_CHARACTERS = 500  # longer names are shortened, not refused

# Bulletins shrink 5 to 50 times. The allowance lets any small file through.
EXPANSION_RATIO = 500
EXPANSION_ALLOWANCE_BYTES = 16 * 2**20
COMPRESSION_LAYERS = 3
ARCHIVE_MEMBERS = 20_000
