"""A unit is only a label, so a request that is made from another must not take a new one unremarked."""

from app.schema.fields.model import units_differ
from app.schema.words.refusals import show
from app.schema.words.text import CaseWarning, Text

_RELABELLED = Text(
    "The original's amounts are in {before}, and are now labelled {after}. Amounts are never converted, so any "
    "that you did not change keep their figures. Unless the old label was wrong, keep it, or convert every amount.",
    "원본의 금액 단위는 {before}인데 {after}(으)로 표시됩니다. 금액은 환산하지 않으므로, 직접 바꾸지 않은 금액은 숫자가 "
    "그대로입니다. 원본의 단위가 잘못된 것이 아니라면 단위를 그대로 두거나 모든 금액을 환산하십시오.",
)


def relabelled(before: str | None, after: str | None) -> list[CaseWarning]:
    if not units_differ(before, after):
        return []
    return [CaseWarning("unit_relabelled", _RELABELLED.fill(before=show(before), after=show(after)))]
