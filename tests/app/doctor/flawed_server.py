"""`layby serve` that a client can give a flaw, by the name of the check that should find it.

The name travels in a call that the server otherwise lacks: `client.show_recorder_file_info(name, False)`.
"""

from contextlib import ExitStack
from unittest.mock import patch

from app.cli.main import main
from worlds.drivetrain.pedals import Pedals
from worlds.server.actor import AT_REST, Mover
from worlds.server.camera import CameraSensor
from worlds.server.episode import Episode
from worlds.server.geolocation import GeoOrigin
from worlds.server.lidar import LidarSensor
from worlds.server.running_gear import RunningGear
from worlds.server.sensor import CollisionSensor
from worlds.server.signals import TrafficLight
from worlds.server.vehicle import Vehicle
from worlds.server.wire import Transform
from worlds.server.world_calls import WorldCalls


def instead(owner, name, flawed):
    """`flawed` gets the sound method, bound, and then its arguments."""
    sound = getattr(owner, name)
    return patch.object(owner, name, lambda self, *arguments: flawed(sound.__get__(self), *arguments))


def controlled(change):
    return instead(RunningGear, "drive", lambda sound, control, *rest: sound(change(control), *rest))


def selecting(change):
    return instead(RunningGear, "select_gear", lambda sound, control, was: sound(change(control), was))


def stuck(owner, name, value):
    return patch.object(owner, name, property(lambda _: value, lambda *_: None), create=True)


def stops_when_teleported(sound, where):
    sound(where)
    sound.__self__.velocity = AT_REST


def tells_no_gear(sound):
    with patch.object(sound.__self__, "_control", sound.__self__._control._replace(gear=0)):
        return sound()


def scrapes_an_unlabelled_road(sound, *arguments):
    scenery = sound.__self__.scenery
    with patch.object(scenery, "ground", scenery.obstacle), stuck(Mover, "ground_impulse", 1.0):
        return sound(*arguments)


def turns_the_other_way(sound, *directions):
    parts = sound(*directions)
    return parts[:3] + [-rate for rate in parts[3:]]


def black(sound, *arguments):
    return [(start, bytes(pixels.nbytes)) for start, pixels in sound(*arguments)]


FLAWS = {
    "clock": instead(Episode, "advance", lambda sound, frame, dt: sound(frame, dt / 2)),
    "traffic_lights": stuck(TrafficLight, "state", 0),
    "body": controlled(lambda control: control._replace(throttle=0.5, brake=0.0)),
    "lamps": stuck(Vehicle, "lamps", 0),
    "first_gear": selecting(lambda control: control._replace(manual_gear_shift=False)),
    "gear_report": instead(Vehicle, "details", tells_no_gear),
    "rolling_road": instead(Mover, "move_to", stops_when_teleported),
    "pedals": controlled(lambda control: control._replace(throttle=0.85 * control.throttle)),
    "brakes": instead(Pedals, "lock_the_wheels", lambda sound, speed, _: sound(speed, 5.0)),
    "rolling_start": instead(Mover, "set_velocity", lambda *_: None),
    "reverse": selecting(lambda control: control._replace(reverse=False)),
    "neutral": selecting(lambda control: control._replace(gear=control.gear or 1)),
    "physics": instead(Vehicle, "apply_physics", lambda *_: None),
    "steering": instead(Vehicle, "wheel_angle_deg", lambda *_: 0.0),
    "turning": instead(RunningGear, "wheel_angle", lambda sound, side: sound(side) * (1 if side else 0.6)),
    "free_road": instead(Episode, "advance", scrapes_an_unlabelled_road),
    "lidar": instead(LidarSensor, "measure", lambda sound, now, waited: sound(now, waited / 2)),
    "gnss": instead(GeoOrigin, "locate", lambda sound, x, y: sound(x + 0.5, y)),
    "imu": instead(Transform, "along_own_axes", turns_the_other_way),
    "road_users": instead(LidarSensor, "view", lambda sound, now: sound(now._replace(solids=now.solids[:0]))),
    "collisions": instead(CollisionSensor, "measure", lambda *_: []),
    "camera": instead(CameraSensor, "measure", black),
    "trial_drive": controlled(lambda control: control._replace(throttle=0.0)),
    "tidiness": instead(Episode, "destroy", lambda sound, actor: isinstance(actor, Vehicle) or sound(actor)),
}

if __name__ == "__main__":
    in_force = ExitStack()

    def choose(_, name, __):
        in_force.close()
        if name:
            in_force.enter_context(FLAWS[name])
        return ""

    WorldCalls.show_recorder_file_info = choose
    main()
