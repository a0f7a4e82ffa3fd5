"""All that the rules share: the scenario's fixed facts, and what has been worked out from the run so far."""

from collections import deque

from controllers.vehicle import Vehicle
from scenarios.judge.crossings import Crossings
from scenarios.judge.failure import Failure
from scenarios.judge.moment import Moment, Outcome
from scenarios.judge.placement import Placement, place
from scenarios.scenario import Scenario
from worlds.world import Truth

MEMORY = 2.0  # s of truth that is kept
AVERAGED_OVER = 0.5  # s, for accelerations


class Case:
    def __init__(self, scenario: Scenario, vehicle: Vehicle) -> None:
        mission, step = scenario.mission, scenario.settings.step
        self.road_map = scenario.road_map
        self.lidar_range = scenario.settings.sensors.lidar.range
        self.mission = mission
        self.vehicle = vehicle
        self.step = step
        self.failure = Failure()
        self.crossings = Crossings(vehicle, mission.waypoints)
        self.at: Placement | None = None
        self.recent: deque[Truth] = deque(maxlen=round(MEMORY / step) + 1)
        self.odometer = 0.0
        self._window = max(round(AVERAGED_OVER / step), 1)

    def update(self, moment: Moment) -> None:
        truth = moment.truth
        if self.recent:
            self.odometer += (truth.speed + self.recent[-1].speed) / 2 * self.step
        self.recent.append(truth)
        self.at = place(self.road_map, self.vehicle, truth, self.at)
        self.failure.update(moment)
        self.crossings.update(moment, self.at, failure_begins=self.failure.detection is truth)

    @property
    def window_start(self) -> Truth | None:
        """The step from which accelerations are averaged; None just after the start."""
        return self.recent[-1 - self._window] if len(self.recent) > self._window else None


class Rule:
    """Each check returns what is wrong, in plain words, or None."""

    name: str

    def __init__(self, case: Case) -> None:
        self.case = case

    def each_step(self, moment: Moment) -> str | None:
        return None

    def at_the_end(self, moment: Moment, outcome: Outcome) -> str | None:
        return None
