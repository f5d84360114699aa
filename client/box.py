"""A box of longitude and latitude, which may cross the date line."""

from typing import NamedTuple


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def parse(cls, text: str) -> "Box":
        """WEST,SOUTH,EAST,NORTH, with longitudes in either convention."""
        try:
            west, south, east, north = map(float, text.split(","))
        except ValueError:
            raise ValueError("write it as WEST,SOUTH,EAST,NORTH in degrees") from None
        if not -90 <= south < north <= 90:
            raise ValueError("SOUTH must lie below NORTH, both within -90 to 90")
        if not (-180 <= west <= 360 and -180 <= east <= 360):
            raise ValueError("WEST and EAST must lie within -180 to 360")
        if east - west >= 360:
            return cls(-180, south, 180, north)
        if (east - west) % 360 == 0:
            raise ValueError("WEST and EAST are the same meridian")
        return cls(west - 360 if west >= 180 else west, south, east - 360 if east > 180 else east, north)

    def sides(self) -> list["Box"]:
        """Itself, or its parts on either side of the date line."""
        if self.west < self.east:
            return [self]
        return [side for side in (self._replace(east=180), self._replace(west=-180)) if side.west < side.east]
