"""Vehicles from 400 kg to 18 t, with no gains given: how well they hold a speed, level and over a hill, and park.

python -m benchmarks.speed_holding
"""

import argparse
import tempfile
from pathlib import Path

from app.api import Simulation, load, run
from routes.geometry import KMH
from worlds.settings import VehicleSettings

SLOPE = 0.08
BEND = 60.0  # m over which the slope changes
STRETCH = 200.0  # m of each slope
RUN_UP = 450.0  # m
SETTLED_AFTER = 15.0  # s

SMALL = {"length": 2.6, "width": 1.3, "wheelbase": 1.7, "drive_force": 1200.0, "power_kw": 15.0, "brake_force": 2800.0}
VEHICLES: dict[str, dict[str, object]] = {
    "400 kg": {"mass": 400.0, **SMALL},
    "400 kg, with the car's motor and brakes": {"mass": 400.0},
    "car": {},
    "car, CARLA's drivetrain": {"drivetrain": {"kind": "carla"}},
    "car, Autoware's table": {"drivetrain": {"kind": "table"}},
    "van": {"model": "van"},
    "van, 5 t": {"model": "van", "mass": 5000.0},
    "shuttle": {"model": "shuttle"},
    "bus": {"model": "bus"},
    "truck, 18 t": {"model": "truck", "mass": 18_000.0},
}


def road(slope: float) -> str:
    """Level, then up, then down, with even bends between."""
    s, z, grade, records = RUN_UP, 0.0, 0.0, ['<elevation s="0" a="0" b="0" c="0" d="0"/>']
    for length, next_grade in ((BEND, slope), (STRETCH, slope), (2 * BEND, -slope), (STRETCH + 400, -slope)):
        records.append(f'<elevation s="{s}" a="{z}" b="{grade}" c="{(next_grade - grade) / length / 2}" d="0"/>')
        s, z, grade = s + length, z + length * (grade + next_grade) / 2, next_grade
    return f"""<OpenDRIVE><road id="1" length="{s}" junction="-1">
<planView><geometry s="0" x="0" y="0" hdg="0" length="{s}"><line/></geometry></planView>
<elevationProfile>{"".join(records)}</elevationProfile>
<lanes><laneSection s="0"><center><lane id="0" type="none"/></center>
<right><lane id="-1" type="driving"><width sOffset="0" a="3.75" b="0" c="0" d="0"/></lane></right>
</laneSection></lanes></road></OpenDRIVE>"""


def largest_error(vehicle: dict[str, object], kmh: float, slope: float, folder: Path) -> float:
    """In km/h, from when it has reached the speed until well down the hill. Infinite after an alarm."""
    (folder / "hill.xodr").write_text(road(slope))
    start = {"x": max(RUN_UP - SETTLED_AFTER * kmh * KMH, 10.0), "y": -1.875}
    ego = {"start": start, "speed_kmh": kmh, "initial_speed_kmh": 0.9 * kmh}
    settings = {"map": str(folder / "hill.xodr"), "ego": ego, "faults": [], "vehicle": vehicle, "duration": 300.0}
    end, error = RUN_UP + (3 * BEND + 2 * STRETCH if slope else STRETCH), 0.0
    with Simulation(load("no-shoulder", settings), record=False) as drive:
        while not drive.finished and drive.truth.pose.x < end:
            drive.step()
            if drive.truth.t > SETTLED_AFTER:
                error = max(error, abs(drive.truth.speed / KMH - kmh))
        return float("inf") if drive.command.alarms else error


def has_the_power(vehicle: dict[str, object], kmh: float) -> bool:
    settings = VehicleSettings.model_validate(vehicle)
    most = settings.describe().pedals.most_acceleration(kmh * KMH)
    return settings.drivetrain.kind != "direct" or most > 9.81 * SLOPE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kmh", type=float, nargs="+", default=[30.0, 50.0])
    speeds = parser.parse_args().kmh
    print("| Vehicle | Level, km/h | 8% up and down, km/h | Motorway fallback |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for name, vehicle in VEHICLES.items():
            level = [f"{largest_error(vehicle, kmh, 0.0, Path(folder)):.2f}" for kmh in speeds]
            hill = [
                f"{largest_error(vehicle, kmh, SLOPE, Path(folder)):.2f}" if has_the_power(vehicle, kmh) else "no power"
                for kmh in speeds
            ]
            parked = run(load("motorway", {"vehicle": vehicle, "traffic.vehicles": 0}))
            ending = f"{parked.outcome}, {', '.join(parked.broken_rules) or parked.verdict}"
            print(f"| {name} | {', '.join(level)} | {', '.join(hill)} | {ending} |", flush=True)


if __name__ == "__main__":
    main()
