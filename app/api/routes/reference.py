"""Official discount rates, with their sources and dates."""

from fastapi import APIRouter
from pydantic import BaseModel

from app.schema.fields.reference_rates import ReferenceRate, reference_rates

router = APIRouter(prefix="/v1/reference", tags=["Reference"])


class ReferenceRateList(BaseModel):
    notice: str
    notice_ko: str
    items: list[ReferenceRate]


@router.get("/rates")
def list_reference_rates() -> ReferenceRateList:
    """Any discount-rate field takes one of these by name, and the stored case keeps the number."""
    return ReferenceRateList(
        notice="These rates are dated, not live. Check the source before you rely on one.",
        notice_ko="각 할인율은 표시된 시점의 값이며 자동으로 갱신되지 않습니다. 사용 전에 출처를 확인하십시오.",
        items=list(reference_rates().values()),
    )
