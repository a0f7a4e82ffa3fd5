"""The four bundled maps. The places are invented; their geo-references put them in open country."""

from routes.geometry import LEFT, RIGHT
from scenarios.maps.drawing.plan import Bay, Bend, House, Layout, Profile, Street

STREET = Profile("town", 50, sidewalk=2.0)
SIDE_STREET = Profile("town", 30, sidewalk=2.0)
AVENUE = Profile("town", 50, lanes=2, sidewalk=2.0)
COUNTRY_ROAD = Profile("rural", 80)
LINK_ROAD = Profile("rural", 60)
COUNTRY_LANE = Profile("rural", 60, lane_width=3.2)
CARRIAGEWAY = Profile("motorway", 120, lanes=3, lane_width=3.65, median=1.5, hard_shoulder=3.0)

BEHIND_GARDENS, BEHIND_THE_AVENUE, ON_THE_PAVEMENT = 14.0, 17.5, 7.6  # m from the middle of the street
HOUSE_LENGTH, HOUSE_SPACING = 32.0, 40.0  # m


def _row(side: int, first: float, count: int, front: float = BEHIND_GARDENS) -> tuple[House, ...]:
    starts = (first + HOUSE_SPACING * number for number in range(count))
    return tuple(House(side, start, start + HOUSE_LENGTH, front) for start in starts)


ALONG_THE_AVENUE = _row(LEFT, 18, 3, BEHIND_THE_AVENUE) + _row(RIGHT, 18, 3, BEHIND_THE_AVENUE)
IN_MID_BLOCK = _row(LEFT, 40, 1) + _row(RIGHT, 40, 1)
BLIND_CORNERS = tuple(House(side, 84, 116.4, ON_THE_PAVEMENT, depth=28.0, height=12.0) for side in (LEFT, RIGHT))

# Three blocks by two, with the avenue across the middle.
TOWN = Layout(
    "town",
    48.30,
    10.50,
    streets=(
        Street(
            140j,
            180,
            STREET,
            (Bend(0, 25),),
            (Bay(RIGHT, 40, 72), Bay(LEFT, 50, 82), Bay(RIGHT, 215, 247)),
            houses=_row(LEFT, 40, 1) + _row(LEFT, 154, 3),
        ),
        Street(
            180,
            360,
            STREET,
            bays=(Bay(RIGHT, 32, 64), Bay(RIGHT, 92, 124), Bay(LEFT, 60, 92)),
            houses=_row(LEFT, 21, 3),
        ),
        Street(
            360,
            540 + 140j,
            STREET,
            (Bend(540, 25),),
            (Bay(RIGHT, 60, 92), Bay(LEFT, 210, 242)),
            (125,),
            houses=_row(LEFT, 18, 3) + _row(LEFT, 212, 1),
        ),
        Street(
            540 + 140j,
            360 + 280j,
            STREET,
            (Bend(540 + 280j, 25),),
            (Bay(RIGHT, 40, 72), Bay(LEFT, 200, 232)),
            houses=_row(LEFT, 40, 1) + _row(LEFT, 154, 2),
        ),
        Street(360 + 280j, 180 + 280j, STREET, bays=(Bay(RIGHT, 50, 100), Bay(LEFT, 60, 92)), houses=_row(LEFT, 61, 2)),
        Street(
            180 + 280j,
            140j,
            STREET,
            (Bend(280j, 25),),
            (Bay(RIGHT, 60, 92), Bay(LEFT, 210, 242)),
            houses=_row(LEFT, 18, 3) + _row(LEFT, 212, 1),
        ),
        Street(140j, 180 + 140j, AVENUE, bays=(Bay(RIGHT, 70, 110),), houses=ALONG_THE_AVENUE),
        Street(180 + 140j, 360 + 140j, AVENUE, bays=(Bay(RIGHT, 70, 110), Bay(LEFT, 40, 80)), houses=ALONG_THE_AVENUE),
        Street(360 + 140j, 540 + 140j, AVENUE, bays=(Bay(LEFT, 40, 80),), houses=ALONG_THE_AVENUE),
        Street(180, 180 + 140j, SIDE_STREET, bays=(Bay(RIGHT, 40, 72),), houses=IN_MID_BLOCK),
        Street(180 + 140j, 180 + 280j, SIDE_STREET, bays=(Bay(LEFT, 40, 72),), houses=IN_MID_BLOCK),
        Street(360, 360 + 140j, SIDE_STREET, bays=(Bay(LEFT, 40, 72),), houses=IN_MID_BLOCK),
        Street(
            360 + 140j,
            360 + 280j,
            SIDE_STREET,
            crosswalks=(57,),
            houses=_row(LEFT, 24, 1) + _row(RIGHT, 24, 1) + BLIND_CORNERS,
        ),
    ),
    # The junction at (360, 280) has no signs, and the houses on its corners make it blind.
    controls=(
        (180 + 140j, "lights"),
        (360 + 140j, "lights"),
        (540 + 140j, "lights"),
        (140j, "stop"),
        (180, "stop"),
        (360, "stop"),
        (180 + 280j, "yield"),
    ),
)

# A ring with a long straight in the south and bends in the north, and a link road across it.
RURAL = Layout(
    "rural",
    48.32,
    10.55,
    streets=(
        Street(
            700,
            700 + 560j,
            COUNTRY_ROAD,
            (
                Bend(1250, 130),
                Bend(1330 + 290j, 150),
                Bend(1180 + 440j, 110),
                Bend(1150 + 680j, 80),
                Bend(930 + 690j, 120),
                Bend(830 + 560j, 100),
            ),
            (Bay(RIGHT, 150, 200), Bay(LEFT, 300, 350), Bay(RIGHT, 1225, 1265)),
        ),
        Street(
            700 + 560j,
            700,
            COUNTRY_ROAD,
            (Bend(480 + 560j, 180), Bend(290 + 700j, 120), Bend(-60 + 590j, 110), Bend(50 + 300j, 200), Bend(-110, 90)),
            (Bay(LEFT, 60, 110), Bay(RIGHT, 540, 590), Bay(RIGHT, 1500, 1550), Bay(LEFT, 1650, 1700)),
        ),
        Street(700, 700 + 560j, LINK_ROAD, (Bend(700 + 130j, 120), Bend(620 + 280j, 110), Bend(700 + 430j, 120))),
    ),
    controls=((700, "stop"), (700 + 560j, "yield")),
)

# A ring with nowhere to pull over.
LANE = Layout(
    "lane",
    48.34,
    10.60,
    streets=(
        Street(0, 200 + 450j, COUNTRY_LANE, (Bend(600, 90), Bend(680 + 330j, 110), Bend(480 + 450j, 140))),
        Street(200 + 450j, 0, COUNTRY_LANE, (Bend(-200 + 450j, 80), Bend(-140 + 220j, 150), Bend(-230, 60))),
    ),
)

MOTORWAY = Layout(
    "motorway",
    48.36,
    10.65,
    streets=(
        Street(0, 1500j, CARRIAGEWAY, (Bend(1400, 600), Bend(1400 + 1500j, 600))),
        Street(1500j, 0, CARRIAGEWAY, (Bend(-800 + 1500j, 600), Bend(-800, 600))),
    ),
)

LAYOUTS = (TOWN, RURAL, LANE, MOTORWAY)
