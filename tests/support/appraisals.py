"""Appraisals whose documents are the hardest to get right."""

from functools import cache

from tests.support.documents import case_of
from tests.support.valuing import example

_SCHOOL = {
    "name": "학교 임대형 민자사업",
    "unit": "억원",
    "first_year": 2030,
    "construction_cost": [150, 250],
    "revenue": [0] * 20,
    "operating_cost": [10] * 20,
    "availability_payment": [10] * 20,
    "lease": {"share": 1, "rate": 0.05},
    "inflation": 0.02,
    "equity_ratio": 0.1,
    "debt": [{"rate": 0.042}],
    "tax_rate": 0.2,
    "discount_rate": 0.06,
}
_LONG_NAME = "건설보조금을 {}%로 올리고 운영 초기 15년간 수입을 보장하는 협상안 (BTO-a, MRG 혼합), "


def _many():
    floor = {"type": "mrg", "floor": 0.6}
    return [
        {
            "name": (_LONG_NAME.format(21 + number) * 4)[:200],
            "changes": {"project.subsidy_ratio": 0.21 + number / 100}
            | ({"project.scheme": floor} if number % 2 else {}),
        }
        for number in range(20)
    ]


def requests():
    road = example("expressway-appraisal", draws=2048)
    lease = {
        "project": _SCHOOL,
        "discount_rate": 0.045,
        "public": {"construction_cost_ratio": 1.05},
        "draws": 64,
    }
    return {
        "expressway": road,
        "lease": lease
        | {"alternatives": [{"name": "수익률 4.5%", "changes": {"project.lease.rate": 0.045}}]},
        "hopeless": road | {"alternatives": [], "project": road["project"] | {"revenue": [120] * 30}},
        "twenty": road | {"alternatives": _many(), "draws": 256},
        "bare": {
            "project": {
                "construction_cost": [100],
                "revenue": [20] * 10,
                "operating_cost": [2] * 10,
                "equity_ratio": 1,
            },
            "discount_rate": 0.04,
            "draws": 8,
        },
    }


@cache
def appraisal_case(name):
    return case_of("appraisal", requests()[name])
