import pytest

from statecharts.checking import check_chart
from statecharts.checks.vocabulary import Vocabulary

VOCABULARY = Vocabulary(
    slots={"GetSpeed": (), "sendCommand": ("target_speed",)},
    host_events=("tick", "ddt_flag", "SendSpeed", "obstacle.ahead"),
    replies=("SendSpeed",),
    failure="ddt_flag",
    drives=lambda event, _: event == "sendCommand",
)
DRIVE = '<transition event="tick"><send event="sendCommand"/></transition>'
ANSWER = '<transition event="ddt_flag" target="ddt_flag"/>'
FALLBACK = f'<state id="ddt_flag">{DRIVE}</state>'


@pytest.fixture
def check(write_chart):
    return lambda body: check_chart(write_chart(body), VOCABULARY)


def in_a_sound_chart(line_4):
    return f"""<datamodel><data id="speed" expr="0"/></datamodel>
    <state id="Run">{DRIVE}{ANSWER}
    {line_4}
    </state>{FALLBACK}"""


@pytest.mark.parametrize(
    ("mistake", "rule", "words"),
    [
        ("<onentri/>", "invalid", "onentri"),
        ('<transition evnet="tick" target="ddt_flag"/>', "invalid", "evnet"),
        ('<onentry><send event="tick" delay="soon"/></onentry>', "invalid", "not a delay"),
        ('<state id="Run"/>', "invalid", "already used on line 3"),
        ('<transition event="tick" cond="speed >"/>', "syntax", "`speed >`"),
        ('<transition event="obstacle" target="Rnu"/>', "missing-target", "'Rnu'. Did you mean 'Run'"),
        ('<state id="A"/><state id="B"><state id="C"/></state>', "unreachable", "state B, nor any"),
        (
            '<state id="A"><transition target="B"/></state><state id="B"><transition target="A"/></state>',
            "eventless-ring",
            "A -> B -> A",
        ),
        ('<transition cond="speed > 3" target="Run"/>', "eventless-ring", "once `speed > 3` holds"),
        ('<onentry><send event="GetSped"/></onentry>', "unhandled-send", "Did you mean 'GetSpeed'"),
        ('<onentry><raise event="GetSpeed"/></onentry>', "unhandled-send", "Only a <send>"),
        (
            '<onentry><send event="sendCommand"><param name="target_sped" expr="1"/></send></onentry>',
            "unknown-param",
            "'target_speed'",
        ),
        ('<transition event="obstacle.ahed" target="Run"/>', "unsent-event", "Did you mean 'obstacle.ahead'"),
        ('<transition event="tick" cond="sped > 3"/>', "undeclared-data", "Did you mean 'speed'"),
        ('<onentry><assign location="limit" expr="1"/></onentry>', "undeclared-data", "'limit'"),
        ("""<transition event="tick" cond="In('Rum')"/>""", "unknown-state", "'Run'"),
    ],
)
def test_each_mistake_is_found_on_its_line(check, mistake, rule, words):
    found = [finding for finding in check(in_a_sound_chart(mistake)) if finding.rule == rule]
    assert [finding.line for finding in found] == [4]
    assert words in found[0].message


@pytest.mark.parametrize(
    "sound",
    [
        "",
        '<transition event="obstacle.* SendSpeed"><assign location="speed" expr="_event.data.var"/></transition>',
        '<transition cond="speed &lt; 3"><assign location="speed" expr="speed + 1"/></transition>',
        """<onentry><send eventexpr="speed ? 'a' : 'b'"/></onentry><transition event="a b"/>""",
        '<state id="A"><transition event="tick" target="Z"/></state><final id="Z"/>'
        '<transition event="done.state.Run"/>',
        """<onentry><script>var a = 1e3, b; function twice(x) { return 2 * x } // comment
          </script><foreach array="[1].map(v => twice(v) + a + b)" item="each">
          <log expr="Math.max(each, {key: 0x1f}.key) + 'any words' + /re/.source"/></foreach></onentry>""",
        """<state id="A"><transition event="obstacle" target="H"/></state><state id="P"><state id="B"/>
          <history id="H"><transition target="C"/></history><state id="C"><transition event="tick" target="P"/></state>
          </state>""",
    ],
)
def test_sound_charts_are_clean(check, sound):
    assert check(in_a_sound_chart(sound)) == []


def around(inner):
    return f'<state id="All">{ANSWER}{inner}</state>'


def beside_a_driver(region):
    return f'<parallel id="P"><state id="Control">{DRIVE}</state><state id="Mode">{region}</state></parallel>'


SWITCH = f'<state id="A">{ANSWER}<transition event="obstacle" target="B"/></state>'


@pytest.mark.parametrize(
    ("body", "gaps"),
    [
        (f'<state id="A">{DRIVE}</state>', ["A"]),
        (f'{SWITCH}<state id="B">{DRIVE}</state>', ["B"]),
        (f'{SWITCH}<state id="B"/>', []),
        (f'{SWITCH}<state id="B"><onentry><send event="sendCommand"/></onentry><transition target="A"/></state>', []),
        (
            f'<state id="A">{ANSWER}<onentry><send event="sendCommand"/></onentry><transition event="tick" target="B"/>'
            '</state><state id="B"><transition event="SendSpeed" target="A"/></state>',
            ["B"],
        ),
        (f'<state id="A">{DRIVE}<transition event="ddt_flag" cond="1 > 2" target="ddt_flag"/></state>', ["A"]),
        (around(f'<state id="A">{DRIVE}</state>'), []),
        (around(f'<state id="A">{DRIVE}<transition event="*"><log label="?"/></transition></state>'), ["A"]),
        (beside_a_driver(f'{SWITCH}<state id="B">{ANSWER}</state>'), []),
        (beside_a_driver(f'{SWITCH}<state id="B"/>'), ["B"]),
        (beside_a_driver('<state id="A"/>'), ["Control"]),
    ],
)
def test_states_that_drive_must_answer_the_failure(check, body, gaps):
    found = [finding for finding in check(body + FALLBACK) if finding.rule == "unanswered-failure"]
    assert [finding.message.split()[2] for finding in found] == gaps


def test_an_invoked_chart_is_checked_too_and_needs_autoforward_to_hear_the_host(check, write_chart):
    child = write_chart(f'<state id="Inner">{DRIVE}</state>', "child.scxml")
    assert check(f'<state id="A">{ANSWER}<invoke src="child.scxml" autoforward="true"/></state>{FALLBACK}') == []
    deaf, unanswered = sorted(check('<state id="A"><invoke src="child.scxml"/></state>'))[::-1]
    assert (deaf.path, deaf.line, deaf.rule) == (child, 2, "unsent-event") and "autoforward" in deaf.message
    assert unanswered.rule == "unanswered-failure"
