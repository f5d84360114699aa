"""What the view deep_catalog asks of an event, for queries that apply all or part of it to other rows."""

from wadati.sqlfuncs.constants import DEEP_KM

# Conditions on the columns of catalog.
IS_DEEP = f"depth_km >= {DEEP_KM}"
PASSES_FILTER = f"{IS_DEEP} AND region IS NOT NULL"
IN_DEEP_CATALOG = f"{PASSES_FILTER} AND mw IS NOT NULL AND is_earthquake"
# Events that the statistics would take, if only they had an Mw.
LACKS_ONLY_MW = f"mw IS NULL AND is_earthquake AND (NOT %(deep_only)s OR {PASSES_FILTER})"
