import numpy as np
import pytest

from statecharts import watchdog
from statecharts.runner import ChartError


def test_a_delay_fires_at_exactly_its_simulated_time_with_the_params_it_was_sent_with(run_chart):
    chart = run_chart(
        """<datamodel><data id="n" expr="1"/></datamodel>
        <state id="A"><onentry>
          <send event="late" delay="20s"><param name="n" expr="n"/><param name="more" expr="[n + 0.5, 'x']"/></send>
          <send eventexpr="'so' + 'on'" delayexpr="n * 1.5 + 's'"/><assign location="n" expr="2"/></onentry>
          <transition event="late" cond="_event.data.n == 1" target="B"/></state><state id="B"/>""",
        listen=["late", "soon"],
    )
    chart.step(count=399)
    assert chart.active == ("A",)
    chart.step()
    assert chart.active == ("B",)
    assert chart.heard == [(1.5, "soon", {}), (20.0, "late", {"n": 1, "more": [1.5, "x"]})]


def test_a_delay_set_during_a_step_waits_for_the_next(run_chart):
    chart = run_chart(
        """<state id="A"><transition event="go again"><send event="again" delay="0s"/></transition></state>""",
        listen=["again"],
    )
    chart.step("go")
    chart.step(count=2)
    assert [t for t, *_ in chart.heard] == [0.1, 0.15]


def test_cancel_drops_only_the_send_that_it_names(run_chart):
    chart = run_chart(
        """<datamodel><data id="ticket"/></datamodel>
        <state id="A"><onentry><send id="one" event="a" delay="1s"/><send idlocation="ticket" event="b" delay="1s"/>
          <send id="three" event="c" delay="1000ms"/></onentry>
          <transition event="go"><cancel sendid="one"/><cancel sendidexpr="ticket"/></transition>
          <transition event="c" cond="_event.sendid == 'three'" target="B"/></state><state id="B"/>""",
        listen="abc",
    )
    chart.step("go", count=30)
    assert chart.heard == [(1.0, "c", {})]
    assert chart.active == ("B",)


@pytest.mark.parametrize("value", [np.float32(2.5), np.float64(2.5), np.int64(3), np.bool_(True), np.array([1.0, 2.5])])
def test_a_slots_numpy_reply_arrives_in_the_same_step(run_chart, value):
    chart = run_chart(
        """<datamodel><data id="got"/></datamodel>
        <state id="A"><transition event="tick"><send event="Ask"/></transition>
          <transition event="Answer"><assign location="got" expr="_event.data.var"/></transition></state>"""
    )
    chart.connect("Ask", lambda _: chart.submit("Answer", value))
    chart.step("tick")
    assert chart.values() == {"got": value.tolist()}


PARALLEL = """<parallel id="Both">
  <state id="Left"><history id="Last"/>
    <state id="One"><onentry><send event="want.one"><param name="kmh" expr="10"/></send></onentry>
      <transition event="next" target="Two"/></state>
    <state id="Two"><onentry><if cond="false"><send event="want.never"/></if></onentry></state></state>
  <state id="Right"><transition event="obstacle" target="Away"/></state></parallel>
<state id="Away"><transition event="back" target="Last"/><transition event="end" target="End"/></state>
<final id="End"/>"""


def test_active_states_what_they_hold_and_what_they_listen_to(run_chart):
    chart = run_chart(PARALLEL)
    before = chart.active
    assert before == ("Both", "Left", "One", "Right")
    assert chart.held == {"want.one": {"kmh": 10}}
    assert [chart.listens_to(event) for event in ("obstacle.ahead", "obstacles", "back")] == [True, False, False]
    chart.step("tick")
    assert chart.active is before
    chart.step("next", "obstacle.ahead")
    assert chart.listens_to("back")
    chart.step("back")
    assert chart.active == ("Both", "Left", "Two", "Right")
    assert not chart.holds("want.one") and not chart.holds("want.never")
    assert chart.coverage.transitions == {"One#1", "Right#1", "Away#1"}
    assert chart.coverage.states == {"Both", "Left", "One", "Two", "Right", "Away"}
    chart.step("obstacle", "end")
    chart.step("tick")
    assert chart.finished and chart.active == ("End",)


def test_the_log_has_changes_and_not_every_tick(run_chart, capfd):
    chart = run_chart(
        """<state id="A"><transition event="tick"/>
          <transition event="go" target="B"><log label="sum" expr="1 + 1"/><log expr="({a: 1})"/></transition></state>
        <state id="B"/>"""
    )
    chart.step("tick", count=19)
    assert [record.kind for record in chart.take_log()] == ["event", "transition"]
    chart.step("tick", "go")
    assert chart.take_log() == [
        (1.0, "event", "go", "host", ""),
        (1.0, "transition", "go", "A", "B"),
        (1.0, "log", "sum: 2", "A", ""),
        (1.0, "log", '{"a":1}', "A", ""),
    ]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('<transition event="tick" cond="sped > 3" target="A"/>', "`sped > 3` failed: ReferenceError"),
        ('<transition event="tick" cond="1 +* 2"/>', "SyntaxError"),
        ('<transition event="tick"><assign location="nope" expr="1"/></transition>', "'nope' is not declared"),
        ('<transition event="tick"><script>missing()</script></transition>', "`missing()`"),
        ('<transition event="tick"><if cond="false"><elseif cond="x.y"/></if></transition>', "`x.y`"),
        ('<transition event="tick"><foreach array="7" item="i"/></transition>', "`7`"),
        ('<transition event="tick"><foreach array="Array(1e9)" item="i"/></transition>', "over 100000 items"),
        ('<transition event="tick"><log expr="x.y"/></transition>', "`x.y`"),
        ('<transition event="tick"><send event="e"><param name="p" expr="x"/></send></transition>', "`x`"),
        ('<datamodel><data id="d" expr="x.y"/></datamodel>', "`d = x.y`"),
    ],
)
def test_a_script_error_names_state_expression_and_line(run_chart, line, words):
    with pytest.raises(ChartError, match=r"chart.scxml, line 5: in state A, ") as caught:
        chart = run_chart(
            f"""<state id="A"><onentry><send event="later"
              delay="9s"/></onentry>
            <!-- a wildcard must not hide the error -->
            {line}
            <transition event="*"/></state>"""
        )
        chart.step("tick")
    assert words in str(caught.value)


@pytest.mark.parametrize(
    "body",
    [
        '<state id="A"><transition target="B"/></state><state id="B"><transition target="A"/></state>',
        """<state id="A"><onentry><send event="ping"/></onentry><transition event="ping" target="B"/></state>
        <state id="B"><onentry><raise event="pong"/></onentry><transition event="pong" target="A"/></state>""",
    ],
)
def test_a_ring_is_named(run_chart, body):
    with pytest.raises(ChartError, match=r"ring: (?=.*A -> B)(?=.*B -> A)"):
        run_chart(body)


def test_a_ring_through_a_slot_is_named(run_chart):
    chart = run_chart('<state id="A"><transition event="Answer"><send event="Ask"/></transition></state>')
    chart.connect("Ask", lambda _: chart.submit("Answer"))
    with pytest.raises(ChartError, match="A -> itself on Answer"):
        chart.step("Answer")


@pytest.mark.parametrize(
    "body",
    [
        '<script>while (true) {}</script><state id="A"/>',
        '<state id="A"><onentry><script>for (;;) { try { for (;;) {} } catch (e) {} }</script></onentry></state>',
        '<state id="A"><transition cond="(function () { for (;;) {} })()" target="A"/></state>',
        '<state id="A"><onentry><script>for (;;) {}</script></onentry><transition target="Z"/></state><final id="Z"/>',
    ],
)
def test_an_endless_script_ends_with_a_message(run_chart, monkeypatch, body):
    monkeypatch.setattr(watchdog, "PATIENCE", 0.3)
    with pytest.raises(ChartError, match=r"line [12]: .* does not end"):
        run_chart(body)


def test_an_exception_in_a_slot_reaches_the_caller(run_chart):
    chart = run_chart('<state id="A"><transition event="tick"><send event="Ask"/></transition></state>')
    chart.connect("Ask", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        chart.step("tick")


@pytest.mark.parametrize("attributes", ["", ' datamodel="null"'])
def test_the_null_datamodel_has_delays_logs_and_in(run_chart, attributes):
    chart = run_chart(
        """<state id="A"><onentry><send event="go" delay="100ms"/><log expr="plain words"/></onentry>
          <transition event="go" cond="In(B)"/><transition event="go" cond="In('A')" target="B"/></state>
        <state id="B"/>""",
        attributes=attributes,
    )
    chart.step(count=2)
    assert chart.active == ("B",)
    assert chart.take_log()[0].text == "plain words"


def test_initial_values_replace_the_charts_own(run_chart):
    body = '<datamodel><data id="kmh" expr="10"/></datamodel><state id="A"/>'
    assert run_chart(body, initial_values={"kmh": np.float32(7)}).value("kmh") == 7
    with pytest.raises(ChartError, match="Did you mean 'kmh'"):
        run_chart(body, initial_values={"kph": 7})


def test_an_internal_send_overtakes_the_hosts_events(run_chart):
    chart = run_chart(
        """<state id="A"><transition event="a"><send event="inner" target="#_internal"/></transition>
          <transition event="inner" target="B"/><transition event="b" target="C"/></state>
        <state id="B"/><state id="C"/>"""
    )
    chart.step("a", "b")
    assert chart.active == ("B",)
