"""Compiles the kernels before a client can connect, for a first call that had to wait for them would time out."""

from itertools import count

from routes.opendrive.reader import parse_opendrive
from worlds.server.blueprints import Description
from worlds.server.episode import Episode
from worlds.server.generated.ground import GeneratedGround
from worlds.server.generated.mesh import Recipe
from worlds.server.scenery import Scenery
from worlds.server.sensor import Sensor
from worlds.server.streams import Streams
from worlds.server.terrain import Terrain
from worlds.server.wire import Transform

FAR_ABOVE = 1e5  # m, which is on another level than the road

_ROAD = """<OpenDRIVE><road id="1" length="20"><planView><geometry s="0" x="-10" y="2" hdg="0" length="20"><line/>
</geometry></planView><lanes><laneSection s="0"><right><lane id="-1" type="driving"><width sOffset="0" a="4"/></lane>
</right></laneSection></lanes></road></OpenDRIVE>"""


def warm_up() -> None:
    road_map = parse_opendrive(_ROAD, "warm-up")
    for terrain in (Terrain(road_map), GeneratedGround(road_map, Recipe())):
        episode = Episode(0, terrain, Scenery(terrain), count(1), Streams(0))
        car = episode.spawn(Description.read([0, "vehicle.audi.a2", []]), Transform())
        episode.spawn(Description.read([0, "static.prop.barrel", []]), Transform(z=FAR_ABOVE))
        for name in ("sensor.lidar.ray_cast", "sensor.camera.rgb"):
            sensor = episode.spawn(Description.read([0, name, []]), Transform(z=2.0), car)
            if isinstance(sensor, Sensor):
                sensor.measure(episode.advance(0, 0.05), 0.05)
