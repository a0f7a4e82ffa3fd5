"""Input past a limit is refused by name, under a cap on memory and on processor time."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("resource")

MEMORY = 2_000_000_000  # bytes of address space, much of which the libraries take
CPU_SECONDS = 30  # for all the cases together, start-up included

CAPPED_PROGRAM = f"""
import contextlib, io, json, resource, sys
from app.cli.main import main

resource.setrlimit(resource.RLIMIT_CPU, ({CPU_SECONDS}, {CPU_SECONDS}))
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_AS, ({MEMORY}, {MEMORY}))
for name, arguments in json.load(sys.stdin).items():
    with contextlib.redirect_stderr(io.StringIO()) as message:
        try:
            main(arguments)
        except SystemExit as ended:
            print(json.dumps([name, ended.code, message.getvalue()]), flush=True)
"""

ROAD = (
    '<OpenDRIVE><header/><road id="1" length="{0}" junction="-1"><planView>'
    '<geometry s="0" x="0" y="0" hdg="0" length="{0}"><line/></geometry></planView><lanes><laneSection s="0"><right>'
    '<lane id="-1" type="driving"><width sOffset="0" a="3" b="0" c="0" d="0"/></lane></right></laneSection></lanes>'
    "</road></OpenDRIVE>"
)
SCXML = '<scxml xmlns="http://www.w3.org/2005/07/scxml" version="1.0">{}</scxml>'
SCENARIO = 'map = "lane"\n[ego]\nstart = { x = 20, y = -1.6 }\n'
FILES = {
    "deep.xodr": "<OpenDRIVE>" + "<a>" * 100_000 + "</a>" * 100_000 + "</OpenDRIVE>",
    "huge.bmp": "BM" + "\0" * 12 + "(\0\0\0" + "\0P\0\0" * 2,  # the header of one that is 20,480 pixels a side
    "long.xodr": ROAD.format(5e7),
    "entities.scxml": '<!DOCTYPE scxml [<!ENTITY name "Run">]>' + SCXML.format('<state id="&name;"/>'),
    "states.scxml": SCXML.format("".join(f'<state id="s{number}"/>' for number in range(20_000))),
    "actors.toml": SCENARIO + "[[actors]]\nat = { x = 1, y = 1 }\n" * 20_000,
    "rows.toml": SCENARIO + 'waypoints = "rows.txt"',
    "rows.txt": "1,2\n" * 600_000,
    "runs.toml": 'scenarios = ["bay-free"]\nseeds = 1000\n[sweep]\n"faults.0.at" = { from = 0, to = 9, count = 9999 }',
}
HOLLOW_FILES = ("huge.xodr", "huge.toml", "huge.scxml", "huge.gpx", "huge.xml")

CASES = {
    "map size": ("map huge.xodr", "limit of 200 MB"),
    "scenario size": ("run huge.toml", "limit of 2 MB"),
    "chart size": ("check huge.scxml", "limit of 5 MB"),
    "trace size": ("match lane huge.gpx", "limit of 100 MB"),
    "route file size": ("score huge.xml", "limit of 20 MB"),
    "XML depth": ("map deep.xodr", "limit of 256"),
    "XML entities": ("check entities.scxml", "entities"),
    "picture size": ("map huge.bmp", "limit of 25 million"),
    "road length": ("map long.xodr", "3,000"),
    "states": ("check states.scxml", "5,?000"),
    "actors": ("run actors.toml", "limit of 2,000"),
    "waypoints": ("run rows.toml", "500,000"),
    "runs": ("campaign runs.toml", "1,000,000"),
    "traffic": ("run demo --set traffic.vehicles=1000000", "limit of 1,000"),
    "duration": ("run demo --set duration=1e12", "limit of 86,400"),
    "step": ("run demo --set step=1e-9", "0.005 or more"),
    "lidar rate": ("run demo --set sensors.lidar.points_per_second=10000000000", "limit of 5,000,000"),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    for name in HOLLOW_FILES:
        with (folder / name).open("wb") as file:
            file.truncate(3 * MEMORY)  # takes no room on the disk
    arguments = json.dumps({name: command.split() for name, (command, _) in CASES.items()})
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(__file__).parents[1]))
        program = [sys.executable, "-c", CAPPED_PROGRAM]
        output = subprocess.run(program, input=arguments, cwd=folder, stdout=subprocess.PIPE, text=True).stdout
    return {name: (code, message) for name, code, message in map(json.loads, output.splitlines())}


@pytest.mark.parametrize("case", CASES)
def test_the_refusal_names_the_limit(answers, case):
    code, message = answers[case]
    assert code == 2
    assert re.search(CASES[case][1], message)
