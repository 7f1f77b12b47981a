"""The warning that a stress test has been softened, because the loans were sculpted to the stress."""

from collections.abc import Iterable

from app.schema.words.text import CaseWarning, Text

# What can turn out otherwise once the loans are signed. A tariff or a funding term is chosen before that.
_AFTER_CLOSE = frozenset(
    {
        "revenue",
        "operating_cost",
        "variable_cost",
        "lifecycle_cost",
        "ancillary_income",
        "availability_payment",
        "deduction_ratio",
        "inflation",
        "tariff_inflation",
        "tax_rate",
        "tax_brackets",
    }
)
_DEMAND = Text(
    "Sculpted loans are fitted afresh to each demand_ratio, as if lenders had foreseen it, so cover moves less "
    'than under a signed schedule. Set sculpt_to to "forecast" to hold the schedule.',
    "현금흐름 연동 상환 일정을 demand_ratio에 맞춰 다시 짰습니다. 대주단이 수요를 미리 안다고 본 것이어서 약정 일정보다 "
    '부채상환비율의 변화가 작습니다. 일정을 고정하려면 sculpt_to을 "forecast"로 지정하십시오.',
)
_FORECAST = Text(
    "Sculpted loans are fitted afresh to each value of {names}, so cover moves less than under a signed schedule. "
    'A sculpt_to of "forecast" holds the schedule against demand_ratio alone. To hold it against the rest, make '
    'the repayment "scheduled", with the shares of principal in the base case\'s debt_schedule.',
    "현금흐름 연동 상환 일정을 {names} 값마다 다시 짰으므로 약정 일정보다 부채상환비율의 변화가 작습니다. "
    'sculpt_to을 "forecast"로 하면 demand_ratio의 변화에만 일정이 고정됩니다. 그 밖의 변수에도 고정하려면 상환방식을 '
    '"scheduled"로 바꾸고 기준 분석의 debt_schedule에 나온 원금 상환비율을 입력하십시오.',
)


def resculpted(paths: Iterable[str], sculpt_to: str) -> list[CaseWarning]:
    """For a project with sculpted loans, whose fields at `paths` depart from what was signed."""
    fields = dict.fromkeys(path.partition(".")[0] for path in paths)
    if names := [name for name in fields if name in _AFTER_CLOSE]:
        return [CaseWarning("resculpted", _FORECAST.fill(names=", ".join(names)))]
    return [CaseWarning("resculpted", _DEMAND)] if "demand_ratio" in fields and sculpt_to == "actual" else []
