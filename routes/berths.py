"""Places on a shoulder or in a bay, where a mission begins or ends."""

from collections.abc import Iterable
from typing import NamedTuple

from routes.geometry import Pose
from routes.lanes import LanePosition
from routes.refuges import Refuge

OTHER_LEVEL = 3.0  # m


class Berth(NamedTuple):
    refuge: Refuge
    s: float  # of the car's centre, along the refuge
    offset: float  # from the centre of the driving lane

    @property
    def pose(self) -> Pose:
        return self.refuge.path.pose_at(self.s, self.offset)

    def in_the_lane(self, before: float = 0.0) -> LanePosition:
        """Abreast of it, or so many metres before it, as far as the refuge goes."""
        path = self.refuge.path
        sample = path.index(self.s - before)
        return LanePosition(int(path.lane[sample]), float(path.station[sample]))


def berth_at(refuges: Iterable[Refuge], x: float, y: float, z: float | None = None) -> Berth | None:
    """In the first of the refuges that holds the point."""
    for refuge in refuges:
        path = refuge.path
        s, offset = path.project(x, y)
        sample = path.index(s)
        inside = 0 <= s <= path.length and refuge.inner[sample] <= refuge.side * offset <= refuge.outer[sample]
        if inside and (z is None or abs(path.z[sample] - z) < OTHER_LEVEL):
            return Berth(refuge, s, offset)
    return None
