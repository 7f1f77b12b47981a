"""Charts, from their layers."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.reports.charts.layers import Layout
from app.reports.charts.lettering import SIZE
from app.reports.charts.scales import scale_of
from app.reports.charts.svg import draw
from app.reports.content.values import Cell, decimals_for
from app.schema.declaring.report import Axis, Band, Bars, Bins, Chart, Line, Marker, Note, Points, Spans

X, Y = Axis("x"), Axis("y")


def drawn(*layers, x=X, y=Y, right=None):
    return draw(Chart("title", x, y, layers, right), name="chart", unit=None, language="en")


def places(parsed, drawing):
    texts = parsed(drawing.svg).all("text")
    return {text.text: (float(text.attributes["x"]), float(text.attributes["y"])) for text in texts}


@pytest.mark.parametrize("values", [[], [None], [0], [1, None, 2], [-1e308, 1e308, 5]])
@pytest.mark.parametrize("log", [False, True])
def test_every_layer_draws_with_gaps_and_with_nothing(values, log):
    x, names = list(range(1, len(values) + 1)), ["a"] * len(values)
    upright = drawn(
        Line("line", x, values, on_right=True),
        Band("band", x, values, values),
        Bars("bars", x, values, stacked=True),
        Bins("bins", x, x, values),
        Points("points", x, values, names),
        Marker("marker", y=values[-1] if values else None),
        Note("note", 1, 1),
        y=Axis("y", log=log),
        right=Y,
    )
    assert len(upright.legend) == (6 if values and values != [None] else 0)
    level = drawn(Spans("spans", names, values, values), x=Axis("x", log=log))
    assert "nan" not in upright.svg + level.svg


def test_bars_stand_side_by_side_or_stack_away_from_zero():
    def shapes(stacked):
        layers = [Bars(str(y), [1], [y], stacked) for y in (2, -3, 4)]
        return Layout(Chart("", X, Y, layers), "en").shapes

    assert [shape.y.ravel().tolist() for shape in shapes(True)] == [[0, 2], [0, -3], [2, 6]]
    sides = np.concatenate([shape.x.ravel() for shape in shapes(False)])
    assert sides[1:-1:2] == pytest.approx(sides[2::2])
    assert sides.mean() == pytest.approx(1)


def test_a_note_stands_level_with_its_ticks_on_log_and_reversed_axes(parsed):
    x, y = Axis("x", log=True, span=(0.1, 10)), Axis("y", "percent", span=(0, 1), reversed=True)
    at = places(parsed, drawn(Note("here", 1, 0.2), x=x, y=y))
    assert at["here"] == (at["1"][0], at["20%"][1])
    assert at["1"][0] == pytest.approx((at["0.1"][0] + at["10"][0]) / 2, abs=0.1)
    assert at["0%"][1] < at["100%"][1]


def test_korean_names_stay_text_and_have_room_with_the_first_on_top(parsed):
    names = ["건설기간금리변동위험", "수요"]
    at = places(parsed, drawn(Spans(None, names, [0, 0], [1, 2])))
    assert at[names[0]][0] >= SIZE * len(names[0])
    assert at[names[0]][1] < at[names[1]][1]


def test_too_many_categories_are_cut_and_the_chart_says_so():
    names = [str(number) for number in range(500)]
    assert drawn(Spans(None, names, [0] * 500, [1] * 500)).thinned
    assert not drawn(Spans(None, names[:40], [0] * 40, [1] * 40)).thinned


def test_charts_drawn_at_once_are_those_drawn_alone():
    def svg(height):
        return drawn(Line("line", [0, 1], [1, height]), Points("points", [0], [height])).svg

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(svg, range(8))) == [svg(height) for height in range(8)]


@given(st.lists(st.floats(-9e6, 9e6).map(lambda value: round(value, 3)), min_size=1, max_size=4))
def test_an_axis_covers_its_values_and_its_ticks_say_where_they_are(values):
    scale = scale_of(Y, values, ticks=6, upright=True, unit=None, language="en")
    low, high = scale.limits
    assert low <= min(values) <= max(values) <= high
    factor = 1e6 if "million" in scale.title else 1
    for place, label in scale.ticks.items():
        read = float(label.replace(",", "").replace("−", "-")) * factor
        assert read == pytest.approx(place, abs=1e-3 * (high - low))


@given(st.floats(-1e30, 1e30), st.sampled_from(["money", "percent", "number"]))
def test_a_number_alone_is_never_written_as_zero_or_far_from_itself(value, form):
    cell = Cell(value, form)
    text = cell.text("en", decimals_for([cell])).replace(",", "").replace("−", "-")
    read = float(text.removesuffix("%")) / (100 if form == "percent" else 1)
    assert read == pytest.approx(value, rel=0.05, abs=1e-9 if form == "money" else 1e-300)
