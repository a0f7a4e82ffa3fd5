import pytest

from statecharts.runner import ChartError

CHILD = """<datamodel><data id="wait" expr="'9s'"/><data id="speed"/></datamodel>
<state id="Waiting"><onentry><send event="over" delayexpr="wait"/><send event="Ask"/></onentry>
  <transition event="tick"><send event="Drive"/></transition>
  <transition event="Answer"><assign location="speed" expr="_event.data.var"/></transition>
  <transition event="over" target="Finished"><send event="news" target="#_parent"><param name="n" expr="4"/></send>
  </transition></state>
<final id="Finished"><donedata><param name="result" expr="6 * 7"/></donedata></final>"""


def parent(autoforward):
    return f"""<datamodel><data id="got"/><data id="result"/></datamodel>
    <state id="Idle"><transition event="begin" target="Busy"/></state>
    <state id="Busy">
      <invoke id="job" src="parts/child.scxml" autoforward="{autoforward}"><param name="wait" expr="'2s'"/>
        <finalize><assign location="got" expr="_event.data.n || got"/></finalize></invoke>
      <transition event="done.invoke.job" target="Idle">
        <assign location="result" expr="_event.data.result"/></transition>
      <transition event="hurry"><send event="over" target="#_job"/></transition>
      <transition event="abort" target="Idle"/></state>"""


@pytest.fixture(autouse=True)
def child_file(write_chart):
    write_chart(CHILD, "parts/child.scxml")


def test_an_invoked_file_runs_on_simulated_time_and_reports_back(run_chart):
    chart = run_chart(parent("true"), listen=["news"])
    chart.step("begin")
    assert chart.active == ("Busy", "Waiting")
    chart.step(count=40)
    assert chart.heard == [(2.05, "news", {"n": 4})]
    assert chart.active == ("Idle",)
    assert chart.values() == {"got": 4, "result": 42}


@pytest.mark.parametrize("autoforward", [True, False])
def test_host_events_need_autoforward_but_replies_do_not(run_chart, autoforward):
    chart = run_chart(parent(str(autoforward).lower()), listen=["Drive"])
    chart.connect("Ask", lambda _: chart.submit("Answer", 12.5))
    chart.step("begin")
    chart.step("tick")
    assert chart.values()["speed"] == 12.5
    assert chart.listens_to("tick") == autoforward == bool(chart.heard)


def test_leaving_the_state_stops_the_child_and_its_timers(run_chart):
    chart = run_chart(parent("true"), listen=["news", "over"])
    chart.step("begin")
    chart.step("abort")
    chart.step(count=100)
    assert (chart.active, chart.heard) == (("Idle",), [])
    chart.step("begin")
    chart.step("hurry")
    assert chart.values()["result"] == 42


def test_inline_content_runs_and_its_errors_have_their_line(run_chart):
    chart = run_chart(
        """<state id="Outer"><invoke><content><scxml version="1.0" datamodel="ecmascript">
          <state id="Inner"><onentry><send event="go" delay="1s"/></onentry>
            <transition event="go" cond="oops"/></state></scxml></content></invoke></state>"""
    )
    chart.step(count=19)
    with pytest.raises(ChartError, match="line 4: in state Inner, `oops`"):
        chart.step()
