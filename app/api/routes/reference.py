"""Official discount rates, with their sources and dates; and the codes of refusals and warnings."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.api.codes import all_refusals
from app.schema.fields.reference_rates import ReferenceRate, reference_rates
from app.schema.words.warning_codes import Level, warning_codes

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


class RefusalCode(BaseModel):
    code: str
    template: str = Field(description="Its words, with {names} where a case's facts go.")
    template_ko: str


class WarningCode(BaseModel):
    code: str
    level: Level
    title: str
    title_ko: str


class CodeList(BaseModel):
    refusals: list[RefusalCode]
    warnings: list[WarningCode]


@router.get("/codes")
def list_codes() -> CodeList:
    """Every `code` that an error or a warning may carry."""
    return CodeList(
        refusals=[RefusalCode(code=one.code, template=one.en, template_ko=one.ko) for one in all_refusals()],
        warnings=[
            WarningCode(code=code, level=one.level, title=one.title.en, title_ko=one.title.ko)
            for code, one in warning_codes().items()
        ],
    )
