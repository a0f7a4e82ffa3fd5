"""Probes of the server's clock, map and scenery."""

import math
import time
from collections.abc import Iterator

import carla
import numpy as np

from routes.geometry import wrap_angle
from routes.refuges import find_refuges
from sensors.road_users import LENGTH, WIDTH, X, Y, Z
from worlds.carla import frames
from worlds.carla.checkup.check import REPORT_IT, Seen, probe
from worlds.carla.checkup.visit import STEP, Visit
from worlds.carla.ego import SETTLING_TIME, Ego
from worlds.carla.scenery import Scenery
from worlds.carla.sites import Site, site_at

TIMED_TICKS, PAUSE = 20, 0.3  # s by the clock, in which nothing may move
SAME_PLACE, SAME_HEADING = 0.5, math.radians(10)
MOST_WAYPOINTS, AGREEING_SHARE = 200, 0.9
LONGEST_VEHICLE, WIDEST_VEHICLE = 20.0, 4.0  # m
TRIED_BAYS = 3
SUNK = 0.15  # m below the lane


@probe(
    "The world moves by exactly one step a tick, and only when Layby ticks",
    "Close other clients that tick, such as generate_traffic.py or a ROS bridge.",
    "foundation",
)
def clock(visit: Visit) -> Seen:
    world, began = visit.stage.world, time.perf_counter()
    stamps = []
    for _ in range(TIMED_TICKS):
        world.tick()
        stamps.append(world.get_snapshot().timestamp)
    rate = TIMED_TICKS / (time.perf_counter() - began)
    time.sleep(PAUSE)
    unasked = world.tick() - stamps[0].frame - TIMED_TICKS
    step = (stamps[-1].elapsed_seconds - stamps[0].elapsed_seconds) / (stamps[-1].frame - stamps[0].frame)
    found = f"{step:.3f} s a tick, {unasked} frames unasked, {rate:.0f} ticks a second"
    data = {"step": step, "frames_unasked": unasked, "ticks_per_s": rate}
    return Seen(unasked == 0 and math.isclose(step, STEP, rel_tol=1e-3), found, data)


@probe(
    "Layby reads the server's map as CARLA does",
    f"Load another town on the server. {REPORT_IT}",
    "foundation",
)
def road_map(visit: Visit) -> Seen:
    ours, theirs = visit.road_map, visit.carla_map.generate_waypoints(10.0)
    theirs = theirs[:: len(theirs) // MOST_WAYPOINTS + 1]
    agreeing = 0
    for pose, z in (frames.from_transform(waypoint.transform) for waypoint in theirs):
        for place in ours.lanes_near(pose.x, pose.y, SAME_PLACE, z):
            heading = ours.lanes[place.lane].path.pose_at(place.station).yaw
            if abs(place.offset) < SAME_PLACE and abs(wrap_angle(heading - pose.yaw)) < SAME_HEADING:
                agreeing += 1
                break
    found = f"{ours.name}: {agreeing} of {len(theirs)} of CARLA's waypoints lie on Layby's lanes"
    data = {"name": ours.name, "is_generated": visit.is_generated, "waypoints": len(theirs), "agreeing": agreeing}
    return Seen(agreeing >= AGREEING_SHARE * max(len(theirs), 1), found, data)


@probe(
    "No other client has vehicles, walkers or props there",
    "Remove them. The lidar sees them and a contact counts, but the object list and the judge do not know them.",
    "note",
)
def other_clients(visit: Visit) -> Seen:
    types = sorted(actor.type_id for actor in visit.stage.strangers())
    return Seen(not types, f"{len(types)} such actors", {"types": types})


@probe(
    "The scenery's parked vehicles are listed, each of a vehicle's size and clear of the lanes' middles",
    f"The judge and the traffic take these boxes for road users. Unload the layer ParkedVehicles. {REPORT_IT}",
    "note",
)
def parked_cars(visit: Visit) -> Seen:
    rows = visit.parked
    places = (visit.road_map.locate(row[X], row[Y], z=row[Z], max_distance=0.0) for row in rows)
    in_a_lane = sum(place is not None and abs(place.offset) < SAME_PLACE for place in places)
    oversized = int(np.count_nonzero((rows[:, LENGTH] > LONGEST_VEHICLE) | (rows[:, WIDTH] > WIDEST_VEHICLE)))
    found = f"{len(rows)} by the road, {in_a_lane} in the middle of a lane, {oversized} too large"
    return Seen(not (in_a_lane or oversized), found, {"road_users": rows.tolist()})


@probe(
    "The map's traffic lights are actors, and keep the colour that they are set to",
    "The car obeys the scenario's colours all the same; only CARLA's window and camera show others.",
    "note",
)
def traffic_lights(visit: Visit) -> Seen:
    ids = {signal.id for signal in visit.road_map.signals.values() if signal.kind == "light"}
    if not ids:
        return Seen(None, "the map has none")
    world, scenery = visit.stage.world, Scenery(visit.stage)
    lights = world.get_actors().filter("traffic.traffic_light")
    scenery.set_lights(dict.fromkeys(ids, "amber"))
    for _ in range(visit.stage.ticks_in(SETTLING_TIME)):
        world.tick()
    obeying = ids & {light.get_opendrive_id() for light in lights if light.state == carla.TrafficLightState.Yellow}
    return Seen(obeying == ids, f"{len(obeying)} of {len(ids)} obey", {"not_obeying": sorted(ids - obeying)})


@probe(
    "A generated world has a surface at both ends of each bay",
    "A car that parks there may fall. If Layby did not generate this world, run a scenario and try again.",
    "note",
)
def bays(visit: Visit) -> Seen:
    if not visit.is_generated:
        advice = "To try a generated world, run a bundled scenario with --carla first, and then this again."
        return Seen(None, "this world is a town of the server's own", advice=advice)
    drops = []
    for site in _ends_of_bays(visit):
        with visit.stage.briefly():
            car = Ego(visit.stage, visit.vehicle, site)
            car.drive(0.0, 1.0)
            drops.append(site.z - [car.tick().z for _ in range(visit.stage.ticks_in(SETTLING_TIME))][-1])
    if not drops:
        return Seen(None, "the map has no bays")
    standing = sum(drop < SUNK for drop in drops)
    return Seen(standing == len(drops), f"the car stands at {standing} of {len(drops)} places", {"drops": drops})


def _ends_of_bays(visit: Visit) -> Iterator[Site]:
    length, width, _ = visit.size
    for bay in find_refuges(visit.road_map, length, width)[:TRIED_BAYS]:
        for station in (length / 2, bay.path.length - length / 2):
            at = bay.path.index(station)
            pose = bay.path.pose_at(station).moved(0.0, bay.side * float(bay.inner[at] + bay.outer[at]) / 2)
            yield site_at(visit.road_map, pose, bay.path.z.item(at))
