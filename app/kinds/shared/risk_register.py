"""A register of scored risks, as `risk-premium` and `fair-return` take it. Park's is the default."""

import csv
from collections.abc import Iterator
from functools import cache, partial
from importlib.resources import files
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.schema.declaring.report import Words
from app.schema.fields.model import Model, Request, Rule
from app.schema.fields.types import Items, Label, Shown, about, about_term, within
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    UNKNOWN_CHOICE,
    suggestion,
)
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Text
from engine.arrays import Floats
from engine.rates.risk_premium import Role, group_totals, importance, weight

_WEIGHTLESS_ANCHOR = Refusal(
    "weightless_anchor_group",
    "is {group}, whose importance is 0, so nothing can be scaled to it. Score its risks and say who bears "
    "them, or choose another group.",
    "{field} {group}의 중요도가 0이어서 다른 그룹을 환산할 수 없습니다. 이 그룹의 위험에 점수와 책임 분담을 "
    "입력하거나 다른 그룹을 고르십시오.",
)
_NO_SUCH_GROUP = Text("No risk is in that group.", "그 그룹에 속한 위험요인이 없습니다.")
Score = Annotated[float, within(0, 100), Shown("number")]
Party = Literal["private", "authority"]
_SCORES = ("time", "cost", "quality", "frequency")
_GROUPS = {
    "construction": Text("Construction", "건설위험"),
    "financial": Text("Financial", "재무위험"),
    "regulatory": Text("Regulatory", "제도위험"),
    "demand": glossary.DEMAND_RISK,
    "operating": Text("Operating", "운영위험"),
    "force_majeure": Text("Force majeure", "불가항력위험"),
}


class Risk(Model):
    """Scores share any one scale; Park's runs to 10."""

    name: Annotated[
        Label,
        about_term(
            glossary.RISK, Text("What may go wrong.", "위험의 내용입니다."), aliases=("위험", "위험의 내용")
        ),
    ]
    group: Annotated[
        Label,
        about_term(
            glossary.RISK_GROUP,
            Text(
                "Such as construction, financial or demand.",
                "construction(건설), financial(재무), demand(수요) 등입니다.",
            ),
            aliases=("그룹", "구분"),
        ),
    ]
    time: Annotated[
        Score,
        about(
            "Impact on time",
            "시간 영향도",
            Text("How much it delays the project, as a score.", "사업 일정에 미치는 영향의 점수입니다."),
            aliases=("시간",),
        ),
    ]
    cost: Annotated[
        Score,
        about(
            "Impact on cost",
            "비용 영향도",
            Text("How much it costs, as a score.", "비용에 미치는 영향의 점수입니다."),
            aliases=("비용",),
        ),
    ]
    quality: Annotated[
        Score,
        about(
            "Impact on quality",
            "품질 영향도",
            Text("How much it harms quality, as a score.", "품질에 미치는 영향의 점수입니다."),
            aliases=("품질",),
        ),
    ]
    frequency: Annotated[
        Score,
        about(
            "Frequency",
            "발생빈도",
            Text("How often it occurs, as a score.", "얼마나 자주 일어나는지의 점수입니다."),
            aliases=("빈도",),
        ),
    ]
    authority: Annotated[
        Role,
        about(
            "The authority's role",
            "주무관청 책임",
            Text(
                "How much of it the authority answers for.",
                "주무관청의 책임 정도입니다(primary 주 책임, secondary 부 책임, none 없음).",
            ),
            aliases=("주무관청", "주무"),
        ),
    ]
    private: Annotated[
        Role,
        about(
            "The private party's role",
            "민간 책임",
            Text(
                "How much of it the private party answers for.",
                "민간의 책임 정도입니다(primary 주 책임, secondary 부 책임, none 없음).",
            ),
            aliases=("민간", "사업자"),
        ),
    ]


@cache
def _survey() -> dict[Risk, str]:
    """Park (2008), tables 3.2 to 3.8, each risk with its Korean name."""
    lines = (files("app") / "reference" / "risk-register.csv").read_text("utf-8").splitlines()
    survey = {}
    for row in csv.DictReader(lines):
        korean = row.pop("name_ko")
        survey[Risk.model_validate(row | {name: float(row[name]) for name in _SCORES})] = korean
    return survey


def group_title(name: str) -> Words:
    return _GROUPS.get(name, name)


def risk_title(name: str) -> Words:
    return next((Text(name.capitalize(), ko) for risk, ko in _survey().items() if risk.name == name), name)


class RiskRegister(Request):
    risks: Annotated[
        Items[Risk],
        Field(max_length=1000, default_factory=lambda: list(_survey())),
        about(
            "Risks",
            "위험요인",
            Text(
                "By default, the 60 that Park (2008) had scored by 76 practitioners.",
                "비우면 Park(2008)이 실무자 76명에게 조사한 60개 위험요인을 씁니다.",
            ),
        ),
    ]
    anchor_group: Annotated[
        Label,
        about(
            "Anchor group",
            "기준 위험 그룹",
            Text("The group whose premium is measured.", "프리미엄을 직접 측정한 위험 그룹입니다."),
        ),
    ] = "financial"
    exclude_groups: Annotated[
        list[Label],
        Field(max_length=100),
        about(
            "Groups left out",
            "제외할 위험 그룹",
            Text(
                "Such as demand, in a lease or under a revenue guarantee.",
                "임대형 사업이나 수입보장이 있는 사업의 수요위험(demand) 등입니다.",
            ),
        ),
    ] = []  # noqa: RUF012

    @property
    def party(self) -> Party:
        return "private"

    @property
    def excluded(self) -> list[str]:
        return self.exclude_groups

    def rules(self) -> Iterator[Rule]:
        groups = self.group_importance()
        named = {f"exclude_groups.{index}": name for index, name in enumerate(self.exclude_groups)}
        for path, name in ({"anchor_group": self.anchor_group} | named).items():
            if name not in groups:
                mend = _NO_SUCH_GROUP + suggestion(name, groups)
                yield Rule(False, path, partial(UNKNOWN_CHOICE, value=show(name), mend=mend))
        yield Rule(
            groups[self.anchor_group] > 1e-9,
            "anchor_group",
            lambda: _WEIGHTLESS_ANCHOR(group=show(self.anchor_group)),
        )

    def importance(self) -> Floats:
        return importance(**{name: np.array([vars(risk)[name] for risk in self.risks]) for name in _SCORES})

    def weights(self) -> Floats:
        roles = ((risk.private, risk.authority) for risk in self.risks)
        return np.array([weight(*pair) if self.party == "private" else weight(*pair[::-1]) for pair in roles])

    def group_importance(self) -> dict[str, float]:
        return group_totals(self.importance() * self.weights(), [risk.group for risk in self.risks])

    def counted_importance(self) -> float:
        groups = self.group_importance()
        return sum(total for name, total in groups.items() if name not in self.excluded)
