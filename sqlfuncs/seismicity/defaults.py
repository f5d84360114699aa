"""The defaults of the completeness analysis, for the SQL functions, the estimators and the help alike.

They are those of Tsampas et al. (2016), section 4.3, and of ZMAP, in which that analysis ran.
"""

from typing import NamedTuple


class Defaults(NamedTuple):
    bin_width: float = 0.1
    mc_method: str = "maxc"
    b_method: str = "aki_utsu"
    correction: float = 0.0
    tie: str = "highest"
    min_events: int = 20
    seed: int = 0
    window_events: int = 100
    step_events: int = 10
    time_bootstraps: int = 200
    spacing_deg: float = 1.0
    radius_km: float = 400.0
    map_bootstraps: int = 100


DEFAULTS = Defaults()
