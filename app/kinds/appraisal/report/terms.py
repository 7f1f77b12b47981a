"""What was assumed, and what each alternative changes, in a few words."""

from collections.abc import Iterator
from typing import Any

from app.kinds.appraisal.amounts import Amounts
from app.kinds.appraisal.proposal import Proposal
from app.kinds.appraisal.report.candidates import Candidate
from app.kinds.appraisal.result import Appraised
from app.schema.declaring.report import Figure
from app.schema.fields.shapes import format_at, shapes_at, title_at
from app.schema.fields.titles import full_title
from app.schema.words import glossary
from app.schema.words.codes import CODES
from app.schema.words.refusals import Keys, split_path
from app.schema.words.text import Text, percent, same, shown

_NONE = CODES["none"]
_MOST_TERMS = 8


def _together(parts: list[Text], separator: str = ", ") -> Text:
    return Text(separator.join(part.en for part in parts), separator.join(part.ko for part in parts))


def _typed(keys: Keys, value: Any, unit: str | None) -> Text:
    """A value as it was given, and a series by its ends."""
    if value in ([], {}):  # a list that is emptied, or a part that is switched on with its defaults
        return _NONE if value == [] else glossary.YES
    if isinstance(value, list):
        ends = [_typed((*keys, 0), end, unit) for end in dict.fromkeys(value[:1] + value[-1:])]
        return Text("{ends} ({count} years)", "{ends}({count}년)").fill(
            ends=_together(ends, " … "), count=len(value)
        )
    if value is None or isinstance(value, bool):
        return _NONE if value is None else glossary.YES if value else glossary.NO
    if isinstance(value, str):
        return same(value) if keys[-1] in ("name", "reference") else CODES.get(value, same(value))
    form = format_at(Proposal, keys)
    if form == "percent":
        return same(f"{100 * value:.6g}%")
    return shown(value, form, unit) if form == "money" else same(f"{value:.6g}")


def _place(keys: Keys) -> tuple[bool, int]:
    """A scheme's type comes first, and then the fields as a form has them, whatever order they were stored in."""
    names = [name for shape in shapes_at(Proposal, keys[:-1]) for name in shape.get("properties", ())]
    return keys[-1] != "type", names.index(keys[-1]) if keys[-1] in names else len(names)


def _terms(keys: Keys, value: Any, unit: str | None, *, inner: bool = False) -> Iterator[Text]:
    if isinstance(value, dict) and value:
        for name in sorted(value, key=lambda name: _place((*keys, name))):
            if value[name] is not None and name != "unit":
                yield from _terms((*keys, name), value[name], unit, inner=True)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for index, item in enumerate(value):
            yield from _terms((*keys, index), item, unit, inner=True)
    elif keys[-1] == "type":
        yield _typed(keys, value, unit)
    else:
        is_of_item = any(isinstance(key, int) for key in keys)
        title = title_at(Proposal, keys) if inner and not is_of_item else full_title(Proposal, keys)
        yield title + _typed(keys, value, unit)


def changes_of(candidate: Candidate) -> Text:
    said = []
    for path, value in candidate.changes.items():
        keys = split_path(path)
        terms = list(_terms(keys, value, candidate.given["unit"]))
        if len(terms) > _MOST_TERMS:
            terms = [*terms[:_MOST_TERMS], same("…")]
        whole = _together(terms)
        if isinstance(value, dict) and value and "type" not in value:
            whole = Text("{title}: {whole}", "{title}: {whole}").fill(
                title=title_at(Proposal, keys), whole=whole
            )
        said.append(whole)
    return _together(said, "; ") if said else _NONE


def assumptions(proposal: Candidate, nominal_rate: float, amounts: Amounts) -> list[str | Figure]:
    """Those that bear most on the answer come first."""
    given, forecast = proposal.given, proposal.result["forecast"]
    project, rate = given["project"], percent(nominal_rate)
    if isinstance(given["discount_rate"], dict):
        real = percent(given["discount_rate"]["real_rate"])
        rate = Text("{rate} (real {real})", "{rate}(실질 {real})").fill(rate=rate, real=real)
    years = Text("{building} + {operating} years", "{building}년 + {operating}년").fill(
        building=len(project["construction_cost"]), operating=len(project["operating_cost"])
    )
    found: list[str | Figure] = [
        Figure(Text("Government's discount rate", "정부의 명목 할인율"), rate),
        Figure(Text("Construction and operation", "건설기간 + 운영기간"), years),
    ]
    for name in ("total_project_cost", "subsidy"):
        found.append(
            Figure(
                title_at(Appraised, ("forecast", name)) + Text("(nominal)", "(경상)"), amounts(forecast[name])
            )
        )
    if (demand := given["demand"]) and proposal.has_revenue:
        found += [
            Figure(Text("Actual demand over forecast", "추정치 대비 실제 수요"), percent(demand["bias"], 1)),
            "demand.forecast_error",
        ]
        found += [
            f"demand.{name}" for name in ("annual_volatility", "risk_premium", "ramp_up") if demand[name]
        ]
    if insolvency := given["insolvency"]:
        support = Text("{times:g} × equity", "출자금의 {times:g}배").fill(
            times=insolvency["shareholder_support"]
        )
        shares = {
            name: share
            for name, share in insolvency["termination"].items()
            if name.endswith("_share") and share
        }
        paid = list(_terms(("insolvency", "termination"), shares, None)) if shares else [_NONE]
        found.append(Figure(title_at(Proposal, ("insolvency", "shareholder_support")), support))
        found.append(Figure(Text("Paid at termination", "해지시지급금 기준"), _together(paid)))
    scheme = project["scheme"]
    found.append(Figure(glossary.SCHEME, CODES[scheme["type"]] if scheme else _NONE))
    if lease := project["lease"]:
        terms = Text("{share} of the cost, at {rate}", "총민간투자비의 {share}, 수익률 {rate}")
        share, earned = (_typed(("project", "lease", name), lease[name], None) for name in ("share", "rate"))
        found.append(Figure(title_at(Proposal, ("project", "lease")), terms.fill(share=share, rate=earned)))
    if project["discount_rate"] is not None:
        found.append(
            Figure(
                Text("Shareholders' required return", "출자자 요구수익률"), percent(project["discount_rate"])
            )
        )
    ratios = given["public"] or {}
    found += [f"public.{name}" for name in ratios if proposal.has_revenue or name != "revenue_ratio"]
    found += ["project.inflation", "project.equity_ratio"]
    if project["debt"]:
        rates = [
            _typed(("project", "debt", 0, "rate"), loan["rate"], None)
            for loan in project["debt"]
            if not isinstance(loan["rate"], list)
        ]
        found += [Figure(glossary.INTEREST_RATE, _together(rates))] * (len(rates) == len(project["debt"]))
    return [*found, "draws", "seed"] if proposal.is_uncertain else found
