"""What is odd about a contract, whichever way it is valued."""

from app.kinds.shared.contract import Contract, Mrg, scheme_warnings
from app.kinds.shared.unused import unused_input
from app.schema.words.text import CaseWarning, Text

_ON_REVENUE = Text(
    "a minimum revenue guarantee looks at revenue alone", "최소운영수입보장은 운영수입만 기준으로 하므로"
)
_NEGATIVE_MARGIN = Text(
    "Variable cost exceeds revenue in {count} of the years. There, more demand means a larger loss.",
    "변동운영비가 운영수입을 넘는 해가 {count}개 있습니다. 그 해에는 수요가 늘수록 손실이 커집니다.",
)


def contract_warnings(contract: Contract) -> list[CaseWarning]:
    warnings, costs = scheme_warnings(contract.scheme), contract.variable_cost or []
    if isinstance(contract.scheme, Mrg):
        return [*warnings, unused_input("variable_cost", _ON_REVENUE)] if any(costs) else warnings
    if count := sum(cost > revenue for cost, revenue in zip(costs, contract.revenue, strict=False)):
        warnings.append(CaseWarning("negative_margin", _NEGATIVE_MARGIN.fill(count=count)))
    return warnings
