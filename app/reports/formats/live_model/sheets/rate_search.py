"""Finds each IRR. A spreadsheet's IRR() gives whichever root its guess leads to, or none, so the guess is found first."""

from app.reports.formats.live_model.rows import Sheet, result_title
from app.reports.formats.live_model.sheets.returns import RATES
from app.reports.formats.live_model.subject import Subject
from app.schema.words import glossary
from app.schema.words.text import Text

_TRIALS_A_SIDE = 60
_TRIALS, _HALVINGS = range(2 * _TRIALS_A_SIDE + 1), range(44)
_METHOD = Text(
    "A cash flow may have several rates of return, or none. As in the service, the one shown is the smallest that is "
    "not negative, or else the largest. It is found between two trial rates, narrowed by halving, and given to IRR() "
    "as its guess. The columns of this sheet are not years.",
    "현금흐름에 따라 내부수익률은 여러 개이거나 없을 수 있습니다. 서비스와 같이 0 이상인 것 중 가장 작은 값을, 없으면 가장 "
    "큰 값을 씁니다. 두 시험 할인율 사이에서 찾아 이분법으로 좁힌 뒤 IRR 함수의 추정값으로 넣습니다. 이 시트의 열은 "
    "연도가 아닙니다.",
)


def rate_search(subject: Subject) -> Sheet:
    sheet = Sheet(Text("IRR search", "IRR 산출"), _TRIALS, dated=False, printed_steps=8)
    sheet.note(_METHOD)
    steps = 2 if subject.project.construction_timing == "middle" else 1
    times = range(steps * len(subject.years) + 1)
    sheet.heading(Text("Shareholders' flows at their true times", "실제 시점별 출자자 현금흐름"))
    sheet.row("tick", glossary.ROW_NUMBER, "previous(tick) + 1", "count", span=times, emphasis="head")
    sheet.row(
        "time",
        Text("Years from the start", "착공 후 경과 연수"),
        f"(tick - 1) / {steps}",
        "number",
        span=times,
    )
    sheet.flow(
        "flow_equity_irr",
        glossary.CASH_TO_EQUITY,
        "SUMIF(whole(period), time, whole(at_year_end)) - SUMIF(whole(spending_time), time, whole(equity))",
        span=times,
    )

    sheet.heading(Text("Trial rates, closest together near zero", "시험 할인율(0 근처일수록 촘촘함)"))
    sheet.row("trial", glossary.ROW_NUMBER, "previous(trial) + 1", "count", emphasis="head")
    sheet.row(
        "distance",
        Text("Distance from zero", "0으로부터의 거리"),
        f"(trial - {_TRIALS_A_SIDE + 1}) / 20",
        "number",
    )
    # Compounded over all the years, a trial rate must stay within what a cell can hold.
    growth = "SIGN(distance) * MIN(distance ** 2, 600 / last(period))"
    sheet.row("yearly_trial", Text("Rate a year", "연 할인율"), f"EXP({growth}) - 1", "percent")
    if steps == 2:
        sheet.row(
            "half_trial", Text("Rate a half year", "반기 할인율"), "SQRT(1 + yearly_trial) - 1", "percent"
        )
    sheet.row(
        "halving",
        Text("Share of the interval, at each halving", "이분법 단계별 구간 비율"),
        "0.5 ** trial",
        "tiny",
        span=_HALVINGS,
    )
    for name in RATES:
        _search(sheet, name, half_yearly=steps == 2 and name == "equity_irr")
    return sheet


def _search(sheet: Sheet, name: str, *, half_yearly: bool) -> None:
    flows, trial = f"whole(flow_{name})", "half_trial" if half_yearly else "yearly_trial"
    sign, found, low, width, narrowed = (
        f"{part}_{name}" for part in ("sign", "found", "low", "width", "narrowed")
    )
    sheet.heading(result_title(name))
    sheet.row(
        sign,
        Text("Sign of the NPV at the trial rate", "시험 할인율에서 순현재가치의 부호"),
        f"SIGN(NPV({trial}, {flows}))",
        "count",
    )
    sheet.row(
        found,
        Text("Trials with a root before the next", "다음 시험값 전에 해가 있는 순번"),
        f"IF(AND(following({sign}) * {sign} <= 0, following({sign}) != 0), trial, NONE)",
        "count",
    )
    sheet.row(
        f"upward_{name}",
        Text("Of those, the ones not under zero", "그중 할인율이 0 이상인 순번"),
        f"IF({trial} >= 0, {found}, NONE)",
        "count",
    )
    sheet.single(
        f"roots_{name}", Text("Rates of return found", "찾은 해의 개수"), f"COUNT(whole({found}))", "count"
    )
    sheet.single(
        f"chosen_{name}",
        Text("Trial chosen", "선택한 순번"),
        f"IF(COUNT(whole(upward_{name})) > 0, MIN(whole(upward_{name})), MAX(whole({found})))",
        "count",
    )
    sheet.single(
        low, Text("Its rate", "구간 하한"), f"SUMIF(whole(trial), chosen_{name}, whole({trial}))", "percent"
    )
    sheet.single(
        width,
        Text("Width of the interval", "구간 폭"),
        f"IF(roots_{name} > 0, SUMIF(whole(trial), chosen_{name} + 1, whole({trial})) - {low}, 0)",
        "percent",
    )
    sheet.single(
        f"low_{sign}",
        Text("Sign at its start", "구간 하한에서의 부호"),
        f"SIGN(NPV({low}, {flows}))",
        "count",
    )
    sheet.row(
        narrowed,
        Text("Way into the interval, by halving", "이분법으로 좁힌 구간 내 위치"),
        f"previous({narrowed}) + IF(NPV({low} + {width} * (previous({narrowed}) + halving), {flows}) * low_{sign} > 0, halving, 0)",
        "factor",
        span=_HALVINGS,
    )
    guess, solved = f"guess_{name}", f"solved_{name}"
    sheet.single(guess, Text("Guess", "추정값"), f"{low} + {width} * last({narrowed})", "percent")
    sheet.single(
        solved,
        Text("IRR() from that guess", "IRR 함수의 결과"),
        f"IFERROR(IRR({flows}, {guess}), {guess})",
        "percent",
    )
    # Should IRR() stray to another root, the guess stands: it is good to twelve places.
    rate = f"IF(ABS({solved} - {guess}) < 1e-8, {solved}, {guess})"
    sheet.single(
        f"rate_{name}",
        Text("Rate of return, a year", "연 수익률"),
        f"IF(roots_{name} > 0, {f'(1 + {rate}) ** 2 - 1' if half_yearly else rate}, UNDEFINED)",
        "percent",
        emphasis="sum",
    )
