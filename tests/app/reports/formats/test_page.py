"""The report page."""

from datetime import UTC, datetime

import pytest

from app.catalog import examples
from app.kinds.termination.result import PAYMENT
from app.schema.words.particles import with_particles
from app.store import keys
from tests.support.valuing import example


def test_the_answer_comes_first_with_its_unit(stored, report):
    """Ku, Lee & Lee's highway, recomputed: 112.7."""
    page = report(stored("risk-sharing", example("highway")), "ko")
    assert page.all("section")[0].text == "정부 위험분담금의 현재가치는 112.7억원입니다."
    named = [section.attributes["id"] for section in page.all("section") if "id" in section.attributes]
    assert named == ["conclusion", "figures", "charts", "results", "notes", "inputs", "method"]
    assert page.by_id("inputs").facts["무위험이자율"] == "1.52%"
    assert page.by_id("inputs").rows[1][:3] == ["2025", "199.6", "143.7"]
    assert "Ku, Lee & Lee (2017)" in page.by_id("method").facts["출처"]


@pytest.mark.parametrize(
    ("query", "accepted", "language"),
    [("", "", "en"), ("", "ko-KR,ko;q=0.9,en;q=0.8", "ko"), ("", "kok,en", "en"), ("?lang=en", "ko", "en")],
)
def test_the_language_is_the_one_asked_for_or_else_the_browsers(query, accepted, language, stored, client):
    for path in ("/", stored("forecast-error", {"errors": [0.1, -0.2]}) + "/report"):
        assert (
            f'<html lang="{language}">'
            in client.get(path + query, headers={"Accept-Language": accepted}).text
        )


def test_a_page_may_load_nothing_and_run_nothing(stored, client):
    response = client.get(stored("risk-sharing", example("highway")) + "/report")
    assert "default-src 'none'" in response.headers["content-security-policy"]
    assert "http" not in response.text


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"status": "queued"}, "waiting for a worker"),
        ({"status": "running", "chunk_count": 4, "chunks_done": 1}, "25% done"),
        ({"status": "cancelled"}, "was cancelled"),
        ({"status": "failed", "error": '{"code":"x","message":"Out of <memory>."}'}, "Out of <memory>."),
    ],
)
def test_a_case_with_no_result_says_why_and_shows_its_inputs(columns, words, stored, client, report):
    path = stored("demand", example("highway-demand", draws=8), result=None, **columns)
    page = report(path)
    assert words in page.all("section")[0].text
    assert page.by_id("inputs").facts["Draws"] == "8"
    assert bool(page.all("meta", **{"http-equiv": "refresh"})) == (columns["status"] in ("queued", "running"))
    assert client.get(f"{path}/tables/years.csv").status_code == 409
    assert client.get(f"{path}/workbook.xlsx").status_code == 200


def test_a_long_table_is_cut_and_links_to_its_csv(stored, client, report):
    path = stored("cashflow", {"flows": [-500] + [1] * 999, "rate": 0.001})
    results = report(path).by_id("results")
    assert len(results.rows) == 1 + 50
    assert "The first 50 of 1,000 rows." in results.text
    whole = client.get(f"{path}/{results.all('a')[-1].attributes['href']}")
    assert len(whole.text.splitlines()) == 1 + 1000


def test_amounts_in_won_keep_every_digit_and_axes_count_in_larger_units(stored, report):
    path = stored("cashflow", {"unit": "원", "flows": [-1_234_567_890_123, 8e11, 9e11], "rate": 0})
    page = report(path, "ko")
    assert "465,432,109,877원" in page.by_id("answer").text
    assert "−1,234,567,890,123" in page.by_id("results").rows[1]
    assert "금액 (조원)" in [text.text for text in page.all("text")]
    assert "Amount (trillion 원)" in [text.text for text in report(path).all("text")]


def test_a_null_is_a_dash_with_its_warning(stored, report):
    page = report(stored("cashflow", {"flows": [5], "rate": 0.05}))
    assert page.by_id("results").facts["IRR"] == "–"
    assert "there is no IRR" in page.by_id("warnings").text


@pytest.mark.parametrize("amount", [0, 1e-300, 100, 1e18])
def test_a_one_year_case_of_any_size_has_its_charts(amount, stored, report):
    """With nothing uncertain, a simulation has no distribution to draw."""
    contract = {"first_year": 2030, "revenue": [amount], "scheme": {"type": "mrg", "floor": 0.9}}
    closed = stored("risk-sharing", contract | {"risk_free_rate": 0.02, "volatility": 0.3})
    drawn = stored("demand", contract | {"discount_rate": 0.02, "draws": 1})
    for path, count in ((closed, 2), (drawn, 1)):
        charts = report(path).all("svg", role="img")
        assert len(charts) == count
        assert [text.text for text in charts[0].all("text") if text.text.startswith("203")] == ["2030"]


def test_an_analysis_speaks_in_its_subjects_titles_and_formats(stored, report):
    request = {
        "kind": "cashflow",
        "input": {"unit": "억원", "flows": [-100, 110], "rate": 0.05},
        "uncertain": [{"path": "rate", "distribution": "uniform", "min": 0.04, "max": 0.06}],
        "outputs": ["npv", "irr"],
        "draws": 1024,
        "seed": 1,
    }
    page = report(stored("uncertainty", request), "ko")
    outputs = page.by_id("results").all("table")[0].rows
    # The mean of 110/(1 + r) − 100 over that range is 5500 ln(1.06/1.04) − 100.
    assert outputs[0] == ["구분", "순현재가치", "내부수익률"]
    assert (float(outputs[1][1]), outputs[1][2]) == (pytest.approx(4.765, abs=0.005), "10.00%")
    assert page.by_id("inputs").rows[1] == ["할인율", "균등분포", "아니요", "4%", "6%"]
    assert page.by_id("inputs").facts["할인율"] == "5%"


def test_a_multiplier_is_a_percentage_and_not_an_amount(stored, report):
    request = {
        "kind": "cashflow",
        "input": {"unit": "억원", "inflows": [0, 110], "outflows": [100, 0], "rate": 0.1},
        "vary": [{"path": "inflows", "multiply": True, "values": [0.9, 1.2]}],
        "outputs": ["npv"],
    }
    head, *rows = report(stored("sweep", request)).by_id("results").rows
    assert head[:2] == ["Inflows, scaled", "Net present value"]
    assert [[float(row[0].removesuffix("%")), float(row[1].replace("−", "-"))] for row in rows] == [
        [90, -10],
        [120, 20],
    ]


def test_a_simulated_rate_is_a_percentage(stored, report):
    outputs = report(stored("fair-return", example("school-fair-return", draws=64))).all("table")[0]
    assert outputs.rows[1][0] == "Mean"
    assert outputs.rows[1][1].endswith("%")


def without(*names):
    return lambda data: {name: value for name, value in data.items() if name not in names}


def test_an_older_case_that_lacks_an_input_or_a_figure_has_its_report(stored, report):
    older = stored("demand", example("highway-demand", draws=64), input=without("demand", "unit"))
    assert len(report(older).all("figure")) == 3
    page = report(stored("cashflow", example("public-facility"), result=without("mirr")))
    assert page.by_id("answer").text.startswith("The net present value is")
    assert "Modified IRR" not in page.facts


def test_an_older_result_that_the_report_cannot_read_is_shown_whole(stored, client, report):
    def older(result):
        return without("clawback_value")(result) | {"retired": 7.5}

    path = stored("risk-sharing", example("highway"), result=older, engine_version="0.9")
    page = report(path)
    assert "version 0.9" in page.by_id("answer").text
    assert page.by_id("results").facts.items() >= {"Guarantee value": "112.7 억원", "retired": "7.5"}.items()
    assert client.get(f"{path}/workbook.xlsx").status_code == 200


def test_the_page_says_how_a_file_was_read(client, report):
    table = "연도,<b>현금흐름</b>\n2025,-100\n2026,120\n합계,20\n".encode("cp949")
    made = client.post("/v1/valuations/cashflow/table?rate=0.05&column.flows=<b>현금흐름</b>", content=table)
    read = report(f"/v1/cases/{made.json()['id']}", "ko").by_id("upload")
    assert ["순현금흐름", "<b>현금흐름</b>", "B2:B3"] in [row[:3] for row in read.rows]
    assert made.json()["upload"]["skipped"][0]["reason_ko"] in read.text


@pytest.mark.parametrize("way", ["link", "key"])
def test_the_pages_links_keep_what_it_was_opened_with(way, database, client, parsed):
    with database.write() as connection:
        key, reader = (keys.create(connection, "portal", read_only=only) for only in (False, True))
    bearer = {"Authorization": f"Bearer {key}"}
    url = client.post("/v1/valuations/risk-sharing", json=example("highway"), headers=bearer).json()["url"]
    linked = client.post(f"{url}/links", headers=bearer).json()["url"]
    page = parsed(client.get(linked if way == "link" else f"{url}/report?key={reader}").text)
    targets = [link.attributes["href"] for link in page.all("a")]
    assert [client.get(f"{url}/{target}").status_code for target in targets] == [200] * 5
    assert client.get(f"{url}/report").status_code == 401
    assert key not in client.get(f"{url}/report", headers=bearer).text


def test_a_particle_follows_the_sound_before_it():
    written = "3억원(으)로 5%(으)로 7(으)로 3(으)로 금리을(를) 1.6은(는) 2이(가) npv은(는)"
    assert with_particles(written) == "3억원으로 5%로 7로 3으로 금리를 1.6은 2가 npv는"


def test_times_are_in_the_services_zone_on_a_page_and_in_utc_in_the_api(stored, client_with, parsed):
    path = stored(
        "forecast-error", {"errors": [0.1, -0.2]}, finished_at=datetime(2026, 3, 1, 15, 30, tzinfo=UTC)
    )
    for zone, written in (("UTC", "2026-03-01 15:30 UTC"), ("Asia/Seoul", "2026-03-02 00:30 UTC+09:00")):
        client = client_with(time_zone=zone)
        assert parsed(client.get(f"{path}/report").text).all("header")[0].facts["Date"] == written
        assert client.get(path).json()["finished_at"].startswith("2026-03-01T15:30")


def test_the_brief_links_to_its_own_word_file_and_back_to_the_full_report(stored, client, parsed):
    path = stored("risk-sharing", example("highway"))
    page = parsed(client.get(f"{path}/report?brief=true").text)
    links = {link.text: link.attributes["href"] for link in page.all("a")}
    assert (links["Word file"], links["Full report"]) == ("report.docx?lang=en&brief=true", "report?lang=en")
    assert page.by_id("assumptions").facts["Risk-free rate"] == "1.52%"
    assert path.rpartition("/")[2] in page.by_id("assumptions").text


def test_amounts_that_are_zero_in_every_year_are_named_and_left_to_the_csv(stored, client, report):
    path = stored("project", example("road"))
    results = report(path).by_id("results")
    assert "Clawback" not in [head.text for head in results.all("th")]
    assert any("Zero in every row" in line.text and "Clawback" in line.text for line in results.all("p"))
    assert "clawback" in client.get(f"{path}/tables/income_statement.csv").text.splitlines()[0]


@pytest.mark.parametrize(("name", "count"), [("road", 1), ("road-tornado", 1), ("highway", 0)])
def test_a_case_that_holds_a_project_links_to_its_live_model(name, count, stored, client, report):
    path = stored(examples()[name].kind.name, example(name))
    links = [link.attributes["href"] for link in report(path).all("a") if link.text == "Live model (Excel)"]
    assert [client.get(f"{path}/{link}").status_code for link in links] == [200] * count


def test_a_table_that_the_kind_lays_out_itself_is_not_said_to_be_missing(stored, client, report):
    path = stored("termination", example("termination-world-bank"))
    page, causes = report(path), client.get(path).json()["result"]["causes"]
    for number, cause in enumerate(causes, start=3):
        head, *rows = page.by_id(f"section-{number}").rows
        shown = [float(row[head.index(PAYMENT.en)].replace(",", "")) for row in rows]
        assert shown == pytest.approx([year["payment"] for year in cause["years"]], abs=0.51)
    assert "not shown" not in page.by_id("results").text


def test_tables_that_have_no_room_are_named(stored, report):
    page = report(stored("portfolio", example("whole-budget", draws=64)))
    assert "Tables not shown here: Concessions · 동서고속도로" in page.by_id("inputs").text


def test_a_lease_with_no_revenue_has_its_inputs_by_calendar_year(stored, report):
    request = example("school-btl", first_year=2031)
    assert "2031" in [row[0] for row in report(stored("project", request)).by_id("inputs").rows]


def test_a_budgets_concession_has_its_inputs_by_calendar_year(stored, report):
    request = {"concessions": [{"project": example("school-btl")}], "discount_rate": 0.045, "draws": 64}
    assert "2031" in [row[0] for row in report(stored("portfolio", request)).by_id("inputs").rows]
