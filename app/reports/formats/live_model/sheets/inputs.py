"""Every input, once. One that the request left out stands here too, at the value that turns it off."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from app.catalog import kinds
from app.kinds.project.request import Project
from app.kinds.project.valuation import KIND
from app.reports.formats.live_model.rows import Bounds, Form, Row, Sheet
from app.reports.formats.live_model.subject import Subject
from app.schema.fields.paths import changed, value_at
from app.schema.fields.shapes import format_at, shapes_at, title_at
from app.schema.fields.titles import joined, numbered
from app.schema.words import glossary
from app.schema.words.codes import CODES
from app.schema.words.refusals import Keys, split_path
from app.schema.words.text import Language, Text

_SECTIONS = (
    (
        Text("Timing and prices", "시점과 물가"),
        "first_year prices construction_timing inflation tariff_inflation",
    ),
    (Text("Demand and tariff", "수요와 사용료"), "demand_ratio tariff_scale"),
    (
        Text("What the government pays", "정부 지급 조건"),
        "subsidy_ratio lease.share lease.rate deduction_ratio guaranteed_dscr",
    ),
    (glossary.SCHEME, "scheme"),
    (glossary.EQUITY, "equity_ratio equity_first discount_rate"),
    (
        Text("Reserves and dividends", "적립금과 배당"),
        "reserve_months deposit_rate defer_subordinated dividends.lock_up_dscr dividends.from_profit_only",
    ),
    (glossary.TAX, "tax_rate tax_brackets loss_carry_forward.years loss_carry_forward.cap tax_in_arrears"),
)
_FORECASTS = "construction_cost revenue operating_cost variable_cost lifecycle_cost ancillary_income availability_payment"
_OFF: dict[str, Any] = {
    "lease": {"share": 0.0, "rate": 0.0},
    "loss_carry_forward": {"years": 0, "cap": 1.0},
    "dividends": {"lock_up_dscr": None, "from_profit_only": False},
}
_NONE_IF_EMPTY = Text("Empty: none", "비우면 적용하지 않음")
_MAY_BE_EMPTY = {
    "first_year": Text("Empty: years count from the start of construction", "비우면 착공한 해가 1"),
    "tariff_inflation": Text("Empty: revenue follows inflation", "비우면 물가상승률 적용"),
    "discount_rate": Text("Nominal. Empty: no equity NPV", "명목. 비우면 순현재가치를 산정하지 않음"),
    "loss_carry_forward.years": Text(
        "0: losses lapse. Empty: they never do", "0이면 이월 없음, 비우면 무기한"
    ),
    "scheme.terms.private_investment": Text(
        "Empty: the part of total project cost that no lease repays",
        "비우면 총민간투자비 중 임대료로 회수하지 않는 금액",
    ),
    "scheme.terms.fixed_cost": Text(
        "Empty: operating cost and lifecycle deposit", "비우면 운영비와 대수선 적립액"
    ),
} | dict.fromkeys(
    (
        "guaranteed_dscr",
        "dividends.lock_up_dscr",
        "scheme.floor",
        "scheme.cap",
        "scheme.cutoff",
        "scheme.clawback_threshold",
    ),
    _NONE_IF_EMPTY,
)
_FORMS: dict[str | int, Form] = {
    "tenor": "years",
    "grace_years": "years",
    "years": "years",
    "reserve_months": "months",
    "guaranteed_dscr": "times",
    "lock_up_dscr": "times",
}
_FIXED = Text("Fixed: it shapes the sheets", "고정: 시트 구조를 정하는 값")
_SWITCH = Text("1: yes. 0: no", "1은 예, 0은 아니요")
_GUIDE = Text(
    "Change the blue cells on yellow, and every sheet follows. Grey cells are fixed, and orange ones are pasted from "
    "the service: to change those, submit a new case and download its model.",
    "노란 바탕의 파란 숫자를 바꾸면 모든 시트가 다시 계산됩니다. 회색 칸은 고정값이고 주황색 칸은 서비스에서 붙여 넣은 "
    "값입니다. 이 둘을 바꾸려면 새 건으로 제출한 뒤 다시 내려받으십시오.",
)
_INSIDE = Text(
    "This is the project as it was given to a case of the kind “{kind}”, with nothing varied, solved for or simulated.",
    "{kind} 건에 입력한 사업 그대로입니다. 그 건에서 바꾸어 보거나 역산하거나 모의실험한 값은 반영하지 않았습니다.",
)
_PASTED = Text(
    "Sculpting needs iteration, so these shares are pasted. The loans are still repaid in full when an input "
    "changes, but no longer follow the cash, and the check turns red.",
    "현금흐름 연동 상환은 반복 계산이 필요하여 상환비율을 값으로 붙여 넣었습니다. 입력값을 바꾸어도 차입금은 전액 "
    "상환되지만 더는 현금흐름에 연동되지 않으며, 점검 항목이 빨간색으로 바뀝니다.",
)


def inputs(subject: Subject, language: Language) -> Sheet:
    sheet, reader = Sheet(glossary.INPUTS, subject.years, dated=False), _Reader(subject, language)
    sheet.note(_GUIDE)
    if subject.case["kind"] != KIND.name:
        sheet.note(_INSIDE.fill(kind=kinds()[subject.case["kind"]].title))
    loans = [(subject.loan_title(index), f"debt.{index}") for index in subject.loans]
    if subject.project.is_sculpted:
        loans.append((title_at(Project, ("sculpt_to",)), "sculpt_to"))
    series = list(reader.rows(_FORECASTS))
    for title, paths in (*_SECTIONS, *loans):
        sheet.heading(title)
        for row in reader.rows(paths):
            series.append(row) if row.span else sheet.add(row)
    sheet.heading(Text("By year, at the prices stated above", "연도별 입력값(위의 가격 기준)"))
    sheet.row("inputs_year", glossary.YEAR, "year", "year", emphasis="head")
    for row in series:
        sheet.add(row)
    if subject.project.is_sculpted:
        sheet.heading(Text("Pasted values: sculpted repayment", "붙여 넣은 값: 현금흐름 연동 상환"))
        sheet.note(_PASTED)
        for row in _sculpted_shares(subject):
            sheet.add(row)
    return sheet


def _sculpted_shares(subject: Subject) -> Iterator[Row]:
    schedule = iter(subject.result["debt_schedule"])
    for index, loan in enumerate(subject.project.debt):
        years = list(islice(schedule, subject.result["loans"][index]["tenor"]))
        if loan.repayment == "sculpted":
            # A loan of nothing has no shares. Should it be drawn after all, it is repaid when it ends.
            shares = [year["principal_share"] or 0.0 for year in years]
            yield Row(
                name=f"input_debt_{index}_principal_shares",
                label=_label(("debt", index, "principal_shares")),
                form="percent",
                span=subject.operating[: len(years)],
                given=shares if any(shares) else [*shares[:-1], 1.0],
                role="pasted",
                bounds=Bounds(0, 1),
                defined_name=f"pasted_debt_{index}_principal_shares",
            )


class _Reader:
    """Makes rows of the request's fields, with the titles, formats and bounds that those declare."""

    def __init__(self, subject: Subject, language: Language) -> None:
        self._subject, self._language, project = subject, language, subject.project
        given = project.model_dump(mode="json")
        zeros = [0.0] * len(subject.operating)
        filled = {
            name: given[name] or off
            for name, off in (_OFF | dict.fromkeys(_FORECASTS.split(), zeros)).items()
        }
        filled |= {f"debt.{at}.tenor": loan.tenor_used(len(zeros)) for at, loan in enumerate(project.debt)}
        filled["scheme"] = given["scheme"] or {"type": "none"}
        self._given = changed(given, filled)

    def rows(self, paths: str) -> Iterator[Row]:
        for path in paths.split():
            yield from self._rows(split_path(path), value_at(self._given, path))

    def _rows(self, keys: Keys, value: Any) -> Iterator[Row]:
        path = ".".join(map(str, keys))
        if isinstance(value, dict):
            for name, part in value.items():
                yield from self._rows((*keys, name), part)
        elif isinstance(value, list) and all(isinstance(item, dict) for item in value):
            for index, item in enumerate(value):
                yield from self._rows((*keys, index), item)
        elif self._has_a_cell(path, value):
            yield self._row(keys, path, value)

    def _has_a_cell(self, path: str, value: Any) -> bool:
        if path == "tariff_inflation":
            return self._subject.project.prices == "constant"
        if path == "scheme.clawback_threshold":
            return not self._given["scheme"]["terms"]
        return path in _MAY_BE_EMPTY or (value is not None and not path.endswith(".name"))

    def _is_fixed(self, keys: Keys, value: Any) -> bool:
        loans = self._subject.project.debt
        if keys[-1] in ("tenor", "grace_years"):
            return loans[int(keys[1])].repayment in ("scheduled", "sculpted")
        return (
            isinstance(value, str) or keys[-1] == "subordinated" or (keys == ("equity_ratio",) and not loans)
        )

    def _span(self, keys: Keys, value: Any) -> range | None:
        subject = self._subject
        if not isinstance(value, list) and keys[-1] not in ("fixed_cost", "clawback_threshold"):
            return None
        if keys[-1] == "principal_shares":
            return subject.operating[: len(value)]
        whole = {
            "construction_cost": subject.building,
            "inflation": subject.years,
            "tariff_inflation": subject.years,
        }
        return whole.get(str(keys[0]), subject.operating)

    def _row(self, keys: Keys, path: str, value: Any) -> Row:
        span, fixed, name = self._span(keys, value), self._is_fixed(keys, value), path.replace(".", "_")
        form, bounds = _form_and_bounds((*keys, 0) if span else keys, value)
        label, remark = _label(keys), _MAY_BE_EMPTY.get(path, _SWITCH if form == "flag" else None)
        if isinstance(value, str):
            value = CODES[value][self._language]
        elif fixed and form == "flag":
            value, form, bounds = (glossary.YES if value else glossary.NO)[self._language], "text", None
        if span and keys[0] == "scheme" and form == "money" and keys[-1] != "fixed_cost":
            label = Text("{title}, nominal", "{title}(경상)").fill(title=label)
        return Row(
            name=f"input_{name}",
            label=label,
            form=form,
            span=span,
            given=value if isinstance(value, list) else [value],
            role="fixed" if fixed else "input",
            remark=_FIXED if fixed else remark,
            bounds=Bounds(0, bounds.high, whole=True)
            if bounds and path == "loss_carry_forward.years"
            else bounds,
            optional=path in _MAY_BE_EMPTY,
            defined_name=f"series_{name}" if span else f"input_{name}",
        )


def _label(keys: Keys) -> Text:
    items = [
        numbered(title_at(Project, keys[:at]), key) for at, key in enumerate(keys) if isinstance(key, int)
    ]
    if keys[0] in ("lease", "loss_carry_forward"):  # their fields' titles say too little alone
        items = [title_at(Project, keys[:1])]
    return joined(*items, title_at(Project, keys))


def _form_and_bounds(keys: Keys, value: Any) -> tuple[Form, Bounds | None]:
    if isinstance(value, str):
        return "text", None
    if isinstance(value, bool):
        return "flag", Bounds(0, 1, whole=True)
    shape = next(one for one in shapes_at(Project, keys) if "maximum" in one or "exclusiveMaximum" in one)
    low, high = (shape[end if end in shape else f"exclusive{end.title()}"] for end in ("minimum", "maximum"))
    form: Any = _FORMS.get(keys[-1]) or format_at(Project, keys)
    return form, Bounds(low, high, whole=shape["type"] == "integer")
