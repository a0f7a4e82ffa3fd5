"""What the car can still do, as facts for the chart's ladder."""

from app.driver.situation import Skill
from app.driver.slots import fact

SIGMAS = 3.0
STOPPING_RESERVE = 0.75  # share of the lane's spare width that the uncertainty may take, as it grows until standstill


class Condition(Skill):
    @fact("steering.lost")
    def steering_lost(self) -> bool:
        """The road wheels do not follow the command."""
        return "steering_stuck" in self.now.perception.findings

    @fact("sight.lost")
    def sight_lost(self) -> bool:
        """Neither the lidar nor the object list can be trusted."""
        found = self.now.perception.findings
        return "objects_lost" in found and ("lidar_lost" in found or "lidar_noisy" in found)

    @fact("readings.late")
    def readings_late(self) -> bool:
        """The readings are too old to manoeuvre by."""
        return "readings_late" in self.now.perception.findings

    @fact("position.uncertain")
    def position_uncertain(self) -> bool:
        """Without GNSS, the position's uncertainty is about to outgrow the lane."""
        now = self.now
        if "gnss_lost" not in now.perception.findings and "gnss_wrong" not in now.perception.findings:
            return False
        spare = max(self.course.half_width_at(self.course.s) - now.half_width, 0.3)
        return SIGMAS * now.perception.estimate.lateral_sigma > STOPPING_RESERVE * spare
