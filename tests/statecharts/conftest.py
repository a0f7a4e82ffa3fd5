import pytest

from statecharts.runner import ChartRunner

HEAD = '<scxml xmlns="http://www.w3.org/2005/07/scxml" version="1.0"{attributes}>\n'


@pytest.fixture
def write_chart(tmp_path):
    """Writes a chart whose body begins on line 2."""

    def write(body, name="chart.scxml", attributes=' datamodel="ecmascript"'):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(HEAD.format(attributes=attributes) + body.strip("\n") + "\n</scxml>\n", encoding="utf-8")
        return path

    return write


class SteppedChart(ChartRunner):
    """Notes what reaches the slots, and when."""

    def __init__(self, path, listen=(), **options):
        super().__init__(path, **options)
        self.heard, self.steps = [], 0
        for event in listen:
            self.connect(event, lambda params, event=event: self.heard.append((round(self.t, 2), event, params)))

    @property
    def t(self):
        return self.steps * 0.05

    def step(self, *events, count=1):
        for _ in range(count):
            self.steps += 1
            self.advance(self.t)
            for event in events:
                self.submit(event)
            self.process()


@pytest.fixture
def run_chart(write_chart):
    runners = []

    def run(body, listen=(), attributes=' datamodel="ecmascript"', **options):
        runners.append(SteppedChart(write_chart(body, attributes=attributes), listen, **options))
        runners[-1].start()
        return runners[-1]

    yield run
    for runner in runners:
        runner.close()
