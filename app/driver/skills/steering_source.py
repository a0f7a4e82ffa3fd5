"""What the car steers by: the camera's lane lines, the map and GNSS, or odometry."""

from app.driver.landmarks import overlapping
from app.driver.situation import Situation, Skill
from app.driver.slots import fact, request
from sensors.perception import CONFIDENT

CAMERA_GAP = 0.35  # s, besides the time between two pictures, for which the lines may be missing
JUNCTION_APPROACH = 12.0  # m; from here on the camera has too little of the lane in view


class SteeringSource(Skill):
    def __init__(self, situation: Situation) -> None:
        super().__init__(situation)
        self._lines_seen_at = 0.0

    @fact("camera.confident")
    def camera_confident(self) -> bool:
        """The camera is sure of the lane's lines."""
        lines = self.now.perception.lane_lines
        confident = lines is not None and lines.confidence >= CONFIDENT
        if confident:
            self._lines_seen_at = self.now.t
        return confident

    @fact("camera.lost")
    def camera_lost(self) -> bool:
        """The camera has not been sure of the lane's lines for a moment."""
        patience = CAMERA_GAP + self.now.perception.specs.camera_period
        return not self.camera_confident() and self.now.t - self._lines_seen_at > patience

    @fact("junction.here")
    def junction_here(self) -> bool:
        """The car is in a junction or a roundabout, or about to enter one."""
        return any(overlapping(self.course.landmarks.junctions, self.course.s, self.course.s + JUNCTION_APPROACH))

    @fact("junction.behind")
    def junction_behind(self) -> bool:
        """The car is in no junction, and is not about to enter one."""
        return not self.junction_here()

    @request("camera.ignore")
    def ignore_camera(self) -> None:
        """Do not correct the position by the lane's lines."""
        self.now.perception.use_lane_lines = False

    @request("gnss.ignore")
    def ignore_gnss(self, worse_than: float = 0.0) -> None:
        """Do not correct the position by GNSS, if it claims an error of more than `worse_than` metres."""
        self.now.perception.use_gnss = self.now.perception.gnss_sigma <= worse_than
