"""The last probe of a server: a short run with the real driver and judge."""

import tempfile
from pathlib import Path

import tomlkit

from app import api
from app.recording.result import RunResult
from worlds.carla.checkup.check import Seen, probe
from worlds.carla.checkup.visit import Visit
from worlds.carla.generation import GENERATED

DURATION, SPEED_KMH = 15.0, 30.0


@probe("Layby's driver drives this car with no false alarm and no broken rule")
def trial_drive(visit: Visit) -> Seen:
    with tempfile.TemporaryDirectory() as folder:
        # Under these names the adapter takes the world as it stands.
        map_file = Path(folder, f"{GENERATED if visit.is_generated else 'town'}.xodr")
        map_file.write_text(visit.road_map.opendrive, encoding="utf-8")
        scenario = api.load(Path(folder, "trial.toml"), text=_scenario(visit, map_file))
        result = api.run(scenario, carla=visit.stage.link.address)
        faults = _faults(result)
        if faults and _names(faults) <= _names(_faults(api.run(scenario))):
            return Seen(None, f"the built-in world fails at this place too: {'; '.join(faults)}")
    found = "; ".join(faults) or f"{result.drive.distance:.0f} m in {result.drive.time:.0f} s"
    data = {"steps_per_s": result.timing.steps_per_s, "measures": result.measures, "warnings": result.warnings}
    return Seen(not faults, found, data)


def _scenario(visit: Visit, map_file: Path) -> str:
    x, y, _ = visit.site.pose
    return tomlkit.dumps(
        {
            "map": str(map_file),
            "duration": DURATION,
            "ego": {"start": {"x": float(x), "y": float(y)}, "speed_kmh": SPEED_KMH},
            "vehicle": {"blueprint": visit.vehicle.blueprint},
            "sensors": {"lidar": visit.lidar_mount},
        }
    )


def _faults(result: RunResult) -> list[str]:
    alarms = [f"{each.name}: {each.detail}" for each in result.findings]
    return alarms + [f"{each.rule}: {each.detail}" for each in result.violations]


def _names(faults: list[str]) -> set[str]:
    return {fault.partition(":")[0] for fault in faults}
