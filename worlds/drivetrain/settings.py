"""The `[vehicle.drivetrain]` table of a scenario."""

from typing import Literal

from pydantic import Field

from statecharts.files.table import Table


class DrivetrainSettings(Table):
    kind: Literal["direct"] = Field("direct", description="A motor without gears")
