"""Seismic moment and moment magnitude."""

import math
from collections.abc import Sequence

IASPEI_CONSTANT = 9.1


def moment_to_mw(m0_nm: float, constant: float = IASPEI_CONSTANT) -> float:
    """Mw = (2/3)(log10 M0 − 9.1), M0 in N·m (Konstantinou 2015, Eq. 1). Das's Eq. 2 has 9.05.

    >>> round(moment_to_mw(1.828e18), 3)
    6.108
    """
    if not 0 < m0_nm < math.inf:
        raise ValueError(f"a seismic moment must be positive and finite, not {m0_nm}")
    return 2 / 3 * (math.log10(m0_nm) - constant)


def scalar_moment(diagonal: Sequence[float], off_diagonal: Sequence[float]) -> float:
    """M0 = √(Σ Mij² / 2) over all nine elements of a symmetric tensor (Konstantinou 2015, Eq. 2)."""
    return math.hypot(*diagonal, *off_diagonal, *off_diagonal) / math.sqrt(2)
