"""Small maps and scenes for the tests of the worlds."""

import math

import numpy as np

from routes.opendrive.reader import parse_opendrive
from sensors.readings import Weather
from sensors.road_users import CAR, COLUMNS, SIZES
from worlds.world import Scene

LANE_WIDTH = 3.5
RIGHT_LANE = -LANE_WIDTH / 2


def road(id=1, x=0.0, y=0.0, heading=0.0, length=400.0, z=0.0, slope=0.0, curvature=0.0, signals=""):
    """A two-way road with a dashed centre line and solid edge lines."""
    shape = f'<arc curvature="{curvature}"/>' if curvature else "<line/>"
    lane = (
        '<lane id="{}" type="driving" level="false"><link/>'
        f'<width sOffset="0" a="{LANE_WIDTH}" b="0" c="0" d="0"/>'
        '<roadMark sOffset="0" type="solid" color="white" width="0.15"/></lane>'
    )
    return f"""<road name="" id="{id}" length="{length}" junction="-1"><link/>
      <type s="0" type="town"><speed max="60" unit="km/h"/></type>
      <planView><geometry s="0" x="{x}" y="{y}" hdg="{heading}" length="{length}">{shape}</geometry></planView>
      <elevationProfile><elevation s="0" a="{z}" b="{slope}" c="0" d="0"/></elevationProfile>
      <lanes><laneSection s="0"><left>{lane.format(1)}</left>
        <center><lane id="0" type="none">
          <roadMark sOffset="0" type="broken" color="white" width="0.15"/></lane></center>
        <right>{lane.format(-1)}</right></laneSection></lanes>
      <signals>{signals}</signals></road>"""


def signal(id, type, s):
    """For the right lane."""
    return f"""<signal id="{id}" name="" s="{s}" t="-5" zOffset="2" orientation="+" type="{type}" subtype="-1"
      dynamic="{"yes" if type == "1000001" else "no"}" country="OpenDRIVE">
      <validity fromLane="-1" toLane="-1"/></signal>"""


def opendrive(*roads):
    place = "<geoReference><![CDATA[+proj=tmerc +lat_0=49 +lon_0=8]]></geoReference>"
    return f'<OpenDRIVE><header revMajor="1" revMinor="4">{place}</header>{"".join(roads)}</OpenDRIVE>'


def map_of(*roads):
    return parse_opendrive(opendrive(*roads), "test")


def bridge():
    """Crosses 6 m above the default road at x = 50."""
    return road(id=2, x=50.0, y=-100.0, heading=math.pi / 2, length=200.0, z=6.0)


def user(id, x, y, z=0.0, yaw=0.0, speed=0.0, kind=CAR):
    return (id, kind, x, y, z, yaw, speed, *SIZES[kind])


def rows(*users):
    return np.array(users, float).reshape(-1, COLUMNS)


def scene(*users, lights=None, rain=0.0, surface="asphalt"):
    return Scene(rows(*users), lights or {}, Weather(rain, surface))


# The default road with a light at x = 100 and a stop sign at x = 300, under the bridge.
CROSSING = opendrive(road(signals=signal(7, "1000001", 100) + signal(8, "206", 300)), bridge())
