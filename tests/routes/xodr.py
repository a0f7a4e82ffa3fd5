"""Small OpenDRIVE files, written out for the tests."""

import numpy as np

from routes.opendrive.reader import parse_opendrive
from routes.wall_queries import touches_building


def cubic(tag, a, b=0, c=0, d=0, at=0):
    start = "sOffset" if tag in ("width", "border") else "s"
    return f'<{tag} {start}="{at}" a="{a}" b="{b}" c="{c}" d="{d}"/>'


def lane(lane_id, kind="driving", width=3.5, mark="broken", inside="", links=True, attributes=""):
    link = f'<link><predecessor id="{lane_id}"/><successor id="{lane_id}"/></link>' if links else ""
    widths = width if isinstance(width, str) else cubic("width", width)
    marks = mark if mark.startswith("<") else f'<roadMark sOffset="0" type="{mark}"/>'
    return lane_id, f'<lane id="{lane_id}" type="{kind}" {attributes}>{link}{widths}{marks}{inside}</lane>'


def section(*lanes, s=0, centre="solid", attributes=""):
    left, right = ("".join(text for lane_id, text in lanes if lane_id * side > 0) for side in (1, -1))
    middle = f'<center><lane id="0" type="none"><roadMark sOffset="0" type="{centre}"/></lane></center>'
    return f'<laneSection s="{s}" {attributes}><left>{left}</left>{middle}<right>{right}</right></laneSection>'


def link(end, target, contact=None):
    kind = f'elementType="road" contactPoint="{contact}"' if contact else 'elementType="junction"'
    return f'<{end} elementId="{target}" {kind}/>'


def road(*sections, id="1", length=100, shape="<line/>", at=(0, 0, 0), links="", inside="", offset="", attributes=""):
    sections = sections or [section(lane(1), lane(-1))]
    junction = "" if "junction" in attributes else 'junction="-1"'
    geometry = f'<geometry s="0" x="{at[0]}" y="{at[1]}" hdg="{at[2]}" length="{length}">{shape}</geometry>'
    return (
        f'<road id="{id}" length="{length}" {junction} {attributes}><link>{links}</link>\n'
        f"<planView>{geometry}</planView>\n<lanes>{offset}{''.join(sections)}</lanes>\n{inside}</road>\n"
    )


def document(*parts):
    return f"<OpenDRIVE>\n{''.join(parts)}</OpenDRIVE>"


def map_of(*parts):
    return parse_opendrive(document(*parts), "test")


def find(road_map, lane_id, road="1", section=0):
    return next(each for each in road_map.lanes if (each.road, each.section, each.id) == (road, section, lane_id))


def point_at(lane, s):
    return lane.path.pose_at(lane.station_at(s))


def blocked_places(road_map):
    """Where a body 2 m wide on a driving lane's centre would touch a building."""
    table = road_map.table
    places = np.column_stack((table.x, table.y, table.z, table.heading))[table.drivable[table.lane] & (table.width > 2)]
    return [at for at in places[::4].tolist() if road_map.buildings and touches_building(road_map.walls, *at, 4.6, 2.0)]
