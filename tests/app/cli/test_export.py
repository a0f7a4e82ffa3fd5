import csv
import math
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from app import api

AnyReader = pytest.importorskip("rosbags.highlevel").AnyReader


@pytest.fixture(scope="module")
def run_folder(tmp_path_factory):
    """With a fix only in every fourth step."""
    folder = tmp_path_factory.mktemp("run")
    changes = {"faults": [], "duration": 12.0, "sensors.gnss.rate_hz": 5.0, "ego.initial_speed_kmh": 30.0}
    api.run(api.load("no-shoulder", changes), out=folder)
    return folder


def test_the_bag_holds_what_the_trace_does(layby, run_folder):
    assert layby("export", run_folder, "--ros", "my bag").code == 0
    messages, times = defaultdict(list), defaultdict(list)
    with AnyReader([Path("my bag")]) as bag:
        for connection, nanoseconds, data in bag.messages():
            messages[connection.topic].append(bag.deserialize(data, connection.msgtype))
            times[connection.topic].append(nanoseconds / 1e9)
    with (run_folder / "trace.csv").open() as file:
        rows = list(csv.DictReader(file))

    def check(values, *names):
        expected = [[float(row[name]) for name in names] for row in rows if row[names[0]]]
        np.testing.assert_allclose(np.reshape(values, (-1, len(names))), expected, atol=1e-6)

    for topic in ("/imu", "/odom", "/route_coord", "/correction", "/states"):
        check(times[topic], "t")
    assert times["/gps"] == times["/odom"][::4]
    check([m.header.stamp.sec + m.header.stamp.nanosec / 1e9 for m in messages["/odom"]], "t")
    poses, twists = [m.pose.pose for m in messages["/odom"]], [m.twist.twist for m in messages["/odom"]]
    check(
        [(p.position.x, p.position.y, 2 * math.atan2(p.orientation.z, p.orientation.w)) for p in poses], "x", "y", "yaw"
    )
    check([(twist.linear.x, twist.angular.z) for twist in twists], "speed", "yaw_rate")
    imu = [(m.angular_velocity.z, m.linear_acceleration.x, m.linear_acceleration.y) for m in messages["/imu"]]
    check(imu, "imu_yaw_rate", "imu_forward", "imu_left")
    check([(m.point.x, m.point.y) for m in messages["/route_coord"]], "route_x", "route_y")
    check([math.radians(m.data) for m in messages["/correction"]], "heading_error")
    geo = api.open_run(run_folder).road_map.geo
    check([geo.to_xy(m.latitude, m.longitude) for m in messages["/gps"]], "gnss_x", "gnss_y")
    assert [m.data for m in messages["/states"]] == [row["states"] for row in rows]


def test_it_replaces_only_a_bag_and_only_when_asked(layby, run_folder):
    export = ("export", run_folder, "--ros", "bag")
    assert [layby(*export).code, layby(*export).code, layby(*export, "--force").code] == [0, 2, 0]
    Path("bag/notes.txt").write_text("mine")
    assert "more than a bag" in layby(*export, "--force").err
    assert sorted(path.name for path in Path().rglob("*")) == ["bag", "bag.db3", "metadata.yaml", "notes.txt"]


def test_without_rosbags_it_says_what_to_install(layby, run_folder, monkeypatch):
    monkeypatch.delitem(sys.modules, "app.recording.ros_bag", raising=False)
    monkeypatch.setitem(sys.modules, "rosbags.rosbag2", None)
    finished = layby("export", run_folder, "--ros", "bag")
    assert finished.code == 2
    assert "pip install rosbags" in finished.err
