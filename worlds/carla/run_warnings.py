"""What a run in CARLA tells its user about itself."""

from collections.abc import Iterator

from worlds.world import FIRST_SCENERY_ID

GRIP_STAYS = (
    "The weather changed, but the tyres kept the grip that they had at the start: CARLA stops a car dead when its "
    "physics are changed. To test the other grip, start in that weather."
)
FELL = "The car left the lanes and fell, for a generated world has no ground beside them."


def at_the_start(parked_cars: int, strangers: int, draws_pictures: bool) -> Iterator[str]:
    if parked_cars:
        yield (
            f"Parked vehicles that are part of the town's scenery: {parked_cars}. They count as road users, with ids "
            f"from {FIRST_SCENERY_ID}, and may take a bay that is free in the built-in world."
        )
    if strangers:
        yield (
            f"Vehicles, walkers or props of other clients on the server: {strangers}. The lidar sees them and a "
            "contact counts, but the object list, the traffic and the judge do not know them. Remove them."
        )
    if draws_pictures:
        yield "A generated world has no road paint, so the camera's pictures are drawn by the built-in world."


def of_buildings(count: int, is_generated: bool) -> Iterator[str]:
    if count:
        seen = "sees none of them" if is_generated else "sees only those that the town has too"
        yield (
            f"The map's buildings ({count}) are not built in CARLA, so the lidar {seen}. They still hide road users "
            "from the object list, and touching one is still a collision."
        )
