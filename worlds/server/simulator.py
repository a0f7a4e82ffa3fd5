"""The state that all clients share: settings, clock, weather and the episode."""

import struct
import time
from itertools import count
from typing import Any

from routes.road_map import RoadMap
from worlds.server import streams
from worlds.server.episode import Episode
from worlds.server.generated.mesh import Recipe
from worlds.server.offer import Offer
from worlds.server.scenery import Scenery
from worlds.server.terrain import Terrain
from worlds.server.wire import Transform, number

LAYERED = "_Opt"  # ends the name of a town whose layers can be unloaded
FREE_RUNNING_STEP = 1 / 60  # s between frames while no client sets the pace
LONGEST_VARIABLE_STEP = 0.1
QUIET_AROUND_A_LOAD = 0.05  # s
FIXED_STEP_LIMITS = (1e-4, 10.0)

DEFAULT_SETTINGS: tuple[Any, ...] = (False, False, (False,), True, 0.01, 10, 0.0, True, 3000.0, 2000.0, True)
CLEAR_NOON = (5.0, 0.0, 0.0, 10.0, -1.0, 45.0, 2.0, 0.75, 0.1, 0.0, 1.0, 0.03, 0.0331, 0.0)

_STATE_START = struct.Struct("<Qdf12xI")
_MAP_CHANGED = 1


class Simulator:
    def __init__(self, road_map: RoadMap, offer: Offer, stream_port: int) -> None:
        self.offer, self._home = offer, road_map.name.removesuffix(LAYERED)
        self.streams = streams.Streams(stream_port)
        self.state_stream = self.streams.open()
        self.uploaded = ("", Recipe())  # the OpenDRIVE text of the next generated world, and how to build it
        self.frame = self._flags = 0
        self._actor_ids, self._episode_ids = count(1), count(time.time_ns() // 1000)
        self._ticked_at = time.monotonic()
        self.apply_settings(DEFAULT_SETTINGS)
        self._begin(Terrain(road_map), road_map.name.endswith(LAYERED))

    def load(self, terrain: Terrain, reset_settings: bool, has_layers: bool) -> None:
        self.episode.close()
        if reset_settings:
            self.apply_settings(DEFAULT_SETTINGS)
        self._begin(terrain, has_layers)
        # On our reply the client drops its subscription and makes a new one. A state that arrives then can crash it.
        time.sleep(QUIET_AROUND_A_LOAD)
        self._ticked_at = time.monotonic() + QUIET_AROUND_A_LOAD

    def apply_settings(self, settings: Any) -> None:
        synchronous, no_rendering, fixed, *others = settings
        step = number(fixed[1], *FIXED_STEP_LIMITS) if fixed[0] and fixed[1] else None
        kept = [type(usual)(number(value)) for usual, value in zip(DEFAULT_SETTINGS[3:], others, strict=True)]
        self.settings = (bool(synchronous), bool(no_rendering), (True, step) if step else (False,), *kept)
        self._is_synchronous, self._fixed_step = bool(synchronous), step

    def seconds_to_tick(self) -> float | None:
        """Until it ticks by itself, which it does in real time. None while it waits for a client's cue."""
        if self._is_synchronous:
            return None
        return max(
            self._ticked_at + min(self._fixed_step or FREE_RUNNING_STEP, LONGEST_VARIABLE_STEP) - time.monotonic(), 0.0
        )

    def tick(self) -> int:
        """Steps, then sends the state, then the sensors' data. Returns the new frame's number."""
        started = time.monotonic()
        dt = self._fixed_step or min(max(started - self._ticked_at, FIXED_STEP_LIMITS[0]), LONGEST_VARIABLE_STEP)
        self._ticked_at = started
        self.frame += 1
        now = self.episode.advance(self.frame, dt)
        records = b"".join([actor.record() for actor in self.episode.actors.values()])
        start = _STATE_START.pack(self.episode.id, started, dt, self._flags)
        self._flags = 0
        state = streams.message(streams.WORLD_STATE, self.frame, now.elapsed, Transform(), start, records)
        self.state_stream.greeting = state if self.offer.greets else None
        self.state_stream.send(state)
        self.episode.publish(now)
        return self.frame

    def _begin(self, terrain: Terrain, has_layers: bool) -> None:
        is_home = terrain.road_map.name.removesuffix(LAYERED) == self._home
        scenery = Scenery(terrain, self.offer.parked_cars if is_home else (), has_layers)
        self.episode = Episode(next(self._episode_ids), terrain, scenery, self._actor_ids, self.streams)
        self.weather: tuple[float, ...] = CLEAR_NOON
        self._flags = _MAP_CHANGED
        self.state_stream.forget()
