"""The speed that the chart asks for, and what the road and the view allow."""

from app.driver.conflict_zones import ConflictZones
from app.driver.situation import Skill
from app.driver.slots import action, request
from controllers.speed_planning import NO_LIMIT, Limit, approach, slowest_ahead, strictest
from controllers.trajectory import CURVATURE, SWERVE
from routes.geometry import KMH

UNSEEN_MARGIN = 2.0  # m
BRAKING_INTO_THE_UNSEEN = 4.5  # m/s² that a sound car counts on for whatever turns up at the edge of its view
HARDEST_IN_A_FALLBACK = 3.6  # m/s²
SHORT_VIEW = 60.0  # m
CREEPING = 1.0  # m/s


class Pace(Skill):
    @action("speed.degrade")
    def degrade(self, share: float = 0.5, least_kmh: float = 10.0) -> None:
        """From now on, cruise at `share` of the speed in force, or at `least_kmh` if that is more."""
        self.now.cruise_share, self.now.least_cruise = share, least_kmh * KMH

    @request("speed.fit_road")
    def fit_road(self) -> Limit:
        """Keep to speed limits, and slow for bends as the surface and the rain demand."""
        now, path, plan = self.now, self.course.path, self.course.trajectory.samples
        distance, allowed = slowest_ahead(
            path.speed_limit,
            plan[CURVATURE],
            plan[SWERVE],
            path.spacing,
            self.course.s,
            now.half_length,
            now.speed,
            (now.braking, now.cornering, now.swerving),
        )
        return approach(distance, now.speed, now.braking, max(allowed, 0.5))

    @request("speed.fit_view")
    def fit_view(self) -> Limit:
        """Go no faster than the car can stop in the space that it has seen free, or by the route's end."""
        now = self.now
        room = max(now.sight - now.half_length - UNSEEN_MARGIN, 0.0)
        if now.perception.sight < now.sight - 0.5:  # the view has closed, so its end stays where it was
            in_view = approach(room, now.speed, 0.9 * now.firm_braking)
            if in_view.speed < now.speed:
                now.firm_braking = max(now.firm_braking, min(HARDEST_IN_A_FALLBACK, now.full_braking))
        else:
            braking = 0.9 * now.firm_braking if now.lamps.hazard else min(BRAKING_INTO_THE_UNSEEN, now.full_braking)
            in_view = Limit(approach(room, now.speed, braking).speed)
        if now.perception.sight < SHORT_VIEW:
            in_view = strictest(in_view, self._creep_into_crossing_lanes())
        return strictest(in_view, now.stop_at(now.navigator.end))

    def _creep_into_crossing_lanes(self) -> Limit:
        """With a short view, someone with the right of way may turn up at the last moment."""
        now, s = self.now, self.course.s
        ahead = [
            zone.first - s
            for zone, conflict in now.shared(ConflictZones).between(s, s + now.horizon)
            if conflict.gives_way and zone.first > s
        ]
        return approach(min(ahead), now.speed, now.braking, CREEPING) if ahead else NO_LIMIT

    @action("gaps.lengthen")
    def lengthen_gaps(self, factor: float = 2.0) -> None:
        """From now on, keep `factor` times the usual time gap."""
        self.now.headway = factor * self.now.style.headway

    @action("moves.soften")
    def soften_moves(self, notice: float = 3.0, lateral_acceleration: float = 0.7, cornering: float = 1.2) -> None:
        """From now on, indicate for `notice` seconds, move sideways with `lateral_acceleration`, and take bends with
        at most `cornering`.
        """
        self.now.lamps.notice = notice
        self.now.swerving = max(lateral_acceleration, 0.05)
        self.now.most_cornering = max(cornering, 0.05)

    @action("hazard_lights.on")
    def hazard_lights_on(self) -> None:
        """Switch the hazard lights on for good."""
        self.now.lamps.hazard = True
