"""Double couples: nodal planes, principal axes and style of faulting.

Vectors are (north, east, down), and strike, dip and rake are those of Aki and Richards (2002, Box 4.4).
Every function takes arrays with one row for each mechanism, and angles in degrees.
"""

from typing import NamedTuple, Self

import numpy as np

from wadati.sqlfuncs.arrays import Floats, Texts


class DoubleCouples(NamedTuple):
    """The unit normal and slip of the first nodal plane. The second plane has them the other way round."""

    normal: Floats
    slip: Floats

    @classmethod
    def from_planes(cls, strike: Floats, dip: Floats, rake: Floats) -> Self:
        along, up_dip, normal = plane_frame(strike, dip)
        angle = np.radians(rake)[:, None]
        return cls(normal, np.cos(angle) * along + np.sin(angle) * up_dip)

    @classmethod
    def from_tensors(cls, elements: Floats) -> Self:
        """The best double couple, which has the tensor's axes, with the gentler plane first.

        The columns are Mrr, Mtt, Mpp, Mrt, Mrp and Mtp, with r up, t south and p east.
        """
        rr, tt, pp, rt, rp, tp = (elements / np.abs(elements).max(axis=1, keepdims=True)).T
        _, axes = np.linalg.eigh(np.array([[tt, -tp, rt], [-tp, pp, -rp], [rt, -rp, rr]]).T)
        pressure, tension = (_downward(axes[:, :, column]) for column in (0, 2))
        return cls((tension + pressure) / np.sqrt(2), (tension - pressure) / np.sqrt(2))

    def planes(self) -> Floats:
        """Columns: strike, dip and rake of the first plane, then of the second."""
        return np.column_stack([*_plane(self.normal, self.slip), *_plane(self.slip, self.normal)])

    def axes(self) -> Floats:
        """Columns: azimuth and plunge of the P axis, of the T axis and of the B axis."""
        vectors = (self.normal - self.slip, self.normal + self.slip, np.cross(self.normal, self.slip))
        return np.column_stack([angle for vector in vectors for angle in _direction(_downward(vector))])

    def styles(self) -> Texts:
        """By the plunges of Frohlich (1992, Phys. Earth Planet. Inter. 75, 193–198).

        >>> DoubleCouples.from_planes(*np.array([[0, 20, 90], [0, 45, -90], [0, 90, 0]]).T).styles().tolist()
        ['thrust', 'normal', 'strike_slip']
        """
        p, t, b = self.axes()[:, 1::2].T
        return np.select([t > 50, p > 60, b > 60], ["thrust", "normal", "strike_slip"], "oblique").astype(
            object
        )

    def thrust_angle(self, strike: Floats, dip: Floats, rake_tolerance: float) -> Floats:
        """The angle between a surface and the nearer nodal plane whose rake is that of a thrust.

        It is 90 where neither plane has such a rake, and NaN where there is no mechanism.
        """
        along, up_dip, normal = plane_frame(strike, dip)
        angles = np.where(np.isnan(self.normal[:, 0]), np.nan, 90.0)
        for plane, slip in (self, self[::-1]):
            cosine = _dot(plane, normal)
            # The upper plate's motion, seen in the surface.
            motion = slip * np.sign(cosine)[:, None]
            rake = np.degrees(np.arctan2(_dot(motion, up_dip), _dot(motion, along)))
            angle = np.degrees(np.arccos(np.minimum(np.abs(cosine), 1)))
            angles = np.minimum(angles, np.where(np.abs(rake - 90) <= rake_tolerance, angle, 90))
        # A steep normal fault has a flat second plane, whose slip can mimic a thrust's.
        return np.where(self.normal[:, 2] * self.slip[:, 2] < 0, 90, angles)


def plane_frame(strike: Floats, dip: Floats) -> tuple[Floats, Floats, Floats]:
    """Unit vectors along the strike, up the dip, and out of the plane upward."""
    phi, delta = np.radians(strike), np.radians(dip)
    along = np.column_stack([np.cos(phi), np.sin(phi), np.zeros(len(phi))])
    up_dip = np.column_stack([np.cos(delta) * np.sin(phi), -np.cos(delta) * np.cos(phi), -np.sin(delta)])
    return along, up_dip, np.cross(along, up_dip)


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", a, b))


def _downward(vectors: Floats) -> Floats:
    return np.where(vectors[:, 2:] < 0, -vectors, vectors)


def _direction(vectors: Floats) -> tuple[Floats, Floats]:
    north, east, down = vectors.T
    return np.degrees(np.arctan2(east, north)) % 360, np.degrees(np.arctan2(down, np.hypot(north, east)))


def _plane(normal: Floats, slip: Floats) -> tuple[Floats, Floats, Floats]:
    upward = np.where(normal[:, 2:] > 0, -1, 1)
    azimuth, plunge = _direction(normal * upward)
    strike, dip = (azimuth - 90) % 360, 90 + plunge
    along, up_dip, _ = plane_frame(strike, dip)
    return strike, dip, np.degrees(np.arctan2(_dot(slip * upward, up_dip), _dot(slip * upward, along)))
