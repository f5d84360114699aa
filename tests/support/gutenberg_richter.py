"""Made-up earthquakes with a known Mc and b, as a table that `wadati load` reads."""

import math
from datetime import UTC, datetime

import numpy as np

TONGA = (180.0, -21.0)


def write_table(path, eras, centre=TONGA, depth_km=(100, 600), seed=0):
    """Each era is (first year, last year, events, Mc). Magnitudes are GCMT's Mw, with b = 1."""
    random = np.random.default_rng(seed)
    lines = ["time,latitude,longitude,depth,mag,mag_type,agency"]
    for first, last, size, mc in eras:
        start, end = (datetime(year, 1, 1, tzinfo=UTC).timestamp() for year in (first, last + 1))
        for second in np.sort(random.uniform(start, end, size)):
            longitude = (centre[0] + random.uniform(-1, 1) + 180) % 360 - 180
            latitude = centre[1] + random.uniform(-1, 1)
            magnitude = min(mc - 0.05 + random.exponential(1 / math.log(10)), 8.5)
            time = datetime.fromtimestamp(second, UTC).isoformat(timespec="milliseconds")
            lines.append(
                f"{time},{latitude:.3f},{longitude:.3f},{random.uniform(*depth_km):.1f},{magnitude:.2f},Mw,GCMT"
            )
    path.write_text("\n".join(lines) + "\n")
    return path
