"""Sketches, and figures whose renderer or description fails."""

import pytest
from matplotlib.text import Text

from pipeline.figures import BarChart, Chart, FieldPicture, Plot, legible
from pipeline.output.figures import rendering
from pipeline.output.figures.charts import draw_chart
from pipeline.output.figures.drawing import draw_figures
from pipeline.output.figures.sketch_drawing import draw_sketch
from pipeline.sketches import Dimension, Outline, Sketch, Style, View
from tests.support.bodies import cantilever, solved

BARS = BarChart("bars", "Bars", "value", ["one"], [1.0])
BEAM = FieldPicture("beam", "Beam", "only", "displacement", "mm")


def texts(figure):
    return {text.get_text() for text in figure.findobj(Text)}


def test_a_dimension_shows_the_distance_that_is_drawn():
    plate = Outline.rectangle((0, 0), (30, 40), Style("grey", label="plate"))
    view = View("plan", [plate], [Dimension((0, 0), (30, 40), 5, "{} across")])
    figure = draw_sketch(Sketch("sketch", "A plate", [view, view]))
    assert {"50 across", "plate"} <= texts(figure)


def test_a_chart_of_many_plots_goes_on_in_another_and_keeps_its_name():
    plots = [Plot(str(number), "x", "y", []) for number in range(8)]
    pieces = legible(Chart("forces", "Forces", plots))
    assert [(each.name, each.plots) for each in pieces] == [
        ("forces", plots[:6]),
        ("forces_2", plots[6:]),
    ]


def test_a_bar_shows_a_count_in_full():
    chart = BarChart("bars", "Bars", "screws", ["many", "few"], [2230, 0.12345])
    assert {"2230", "0.123"} <= texts(draw_chart(chart))


@pytest.fixture
def hanging_renderer(tmp_path, monkeypatch):
    (tmp_path / "pyvista.py").write_text("import time\ntime.sleep(600)\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(rendering, "_SECONDS_AN_IMAGE", 0.2)


def test_figures_keep_their_order_and_outlive_a_bad_one_and_a_renderer_that_hangs(
    tmp_path, hanging_renderer
):
    result = solved(cantilever())
    result.figures = [BEAM, FieldPicture("lost", "Lost", "only", "no such array", ""), BARS]
    drawn, (failure,) = draw_figures(result, tmp_path / "figures")
    assert [(title, file.name) for title, file in drawn] == [
        ("Beam", "beam.png"),
        ("Bars", "bars.png"),
    ]
    assert "'Lost' could not be drawn" in failure
