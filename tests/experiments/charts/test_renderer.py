import json
import subprocess
import sys
from contextlib import closing
from unittest import mock

import pytest

from experiments.charts.renderer import DrawingError, Renderer
from tests.system.processes.process import wait_for

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="2" height="2"/>'


@pytest.fixture
def renderer():
    with closing(Renderer()) as renderer:
        yield renderer


def test_drawing_never_loads_the_library_into_the_callers_process():
    program = (
        "import sys\n"
        "from experiments.charts import to_svg, votes_against_mos\n"
        "svg = to_svg(votes_against_mos([{'pvs': 'a', 'vote': 1, 'mos': 2}], 1, 5))\n"
        "print(svg[:4], 'vl_convert' in sys.modules)"
    )
    ended = subprocess.run([sys.executable, "-Werror", "-c", program], capture_output=True)
    assert (ended.stdout.split(), ended.stderr) == ([b"<svg", b"False"], b"")


def test_a_refused_call_raises_and_leaves_the_process_at_work(renderer):
    with pytest.raises(DrawingError, match="unknown token"):
        renderer.call("svg_to_pdf", "no picture")
    process = renderer._process
    assert renderer.call("svg_to_pdf", SVG).startswith(b"%PDF")
    assert renderer._process is process


def test_a_call_that_takes_too_long_is_ended_and_the_next_one_works(renderer):
    renderer.call_seconds = 0.01
    with pytest.raises(DrawingError, match=r"more than 0\.01 s"):
        renderer.call("vegalite_to_svg", json.dumps({"mark": "point"}))
    renderer.call_seconds = 60
    assert renderer.call("svg_to_pdf", SVG).startswith(b"%PDF")


def test_an_interrupted_calls_answer_goes_to_no_other_call(renderer):
    with (
        mock.patch("marshal.load", side_effect=KeyboardInterrupt),
        pytest.raises(KeyboardInterrupt),
    ):
        renderer.call("svg_to_png", SVG)
    assert renderer.call("svg_to_pdf", SVG).startswith(b"%PDF")


def test_a_process_that_died_while_idle_is_replaced(renderer):
    renderer.call("svg_to_pdf", SVG)
    renderer._process.kill()
    renderer._process.wait()
    assert renderer.call("svg_to_pdf", SVG).startswith(b"%PDF")


def test_an_idle_process_ends(renderer):
    renderer.idle_seconds = 0.2
    renderer.call("svg_to_pdf", SVG)
    process = renderer._process
    wait_for(lambda: process.poll() is not None, "the renderer's end")
