"""Whether another contract is better. No alternative is called so on one measure alone."""

from collections.abc import Iterator, Sequence

from app.kinds.appraisal.amounts import Amounts
from app.kinds.appraisal.report.candidates import (
    BAD_CASE,
    COST,
    DEFAULT,
    MEASURES,
    NET_VALUE,
    VALUE,
    Candidate,
    Measure,
)
from app.kinds.appraisal.report.phrases import chance, listed, named, paragraph
from app.schema.declaring.report import Figure
from app.schema.words.text import Text, percent, same

_MOST_PRICED = 3


def _rivals(candidates: Sequence[Candidate]) -> list[Candidate]:
    return [one for one in candidates[1:] if one.is_ranked]


def _outright_better(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Better than the proposal on some measure beyond sampling error, and on none worse, however slightly."""
    proposal, found = candidates[0], []
    measures = [measure for measure in MEASURES if measure.of(proposal) is not None]
    for one in _rivals(candidates):
        gains = [measure.gain(one, proposal) for measure in measures]
        if all(gain is not None and gain >= 0 for gain in gains) and _wins(one, proposal):
            found.append(one)
    return found


def _wins(one: Candidate, proposal: Candidate) -> list[Measure]:
    return [measure for measure in MEASURES if measure.verdict(one, proposal) == 1]


def _cheaper_and_safer(candidates: Sequence[Candidate]) -> list[Candidate]:
    """And not by the losses of others, which would show in a lower net value."""
    proposal = candidates[0]
    return [
        one
        for one in _rivals(candidates)
        if {COST, DEFAULT} <= set(_wins(one, proposal)) and (NET_VALUE.gain(one, proposal) or 0) >= 0
    ]


def _all_fail(candidates: Sequence[Candidate]) -> bool:
    return all(one.likely_fails for one in (candidates[0], *_rivals(candidates)))


def verdict(candidates: Sequence[Candidate]) -> list[Text]:
    """For the headline. There is none with nothing to rank."""
    proposal, rivals = candidates[0], _rivals(candidates)
    if not rivals:
        return []
    if _all_fail(candidates):
        return [Text("No alternative is likely to avoid a default.", "어느 대안도 부도를 피하기 어렵습니다.")]
    if found := _outright_better(candidates):
        words = Text("{names} would be better.", "대안 중에서는 {names}이(가) 제안보다 낫습니다.")
    elif found := _cheaper_and_safer(candidates):
        words = Text(
            "{names} would lower both, but at a price.",
            "{names}은(는) 부담과 부도 확률이 모두 더 낮지만, 모든 면에서 낫지는 않습니다.",
        )
    elif any(_wins(one, proposal) for one in rivals):
        return [
            Text("No alternative is better in every respect.", "모든 면에서 제안보다 나은 대안은 없습니다.")
        ]
    else:
        return [Text("No alternative is shown to be better.", "제안보다 낫다고 볼 수 있는 대안은 없습니다.")]
    return [paragraph([words.fill(names=named(found))])]


def ranking_finding(candidates: Sequence[Candidate], amounts: Amounts) -> Figure | None:
    said = list(_sentences(candidates, amounts))
    return Figure(Text("Alternatives", "대안"), paragraph(said)) if said else None


def _sentences(candidates: Sequence[Candidate], amounts: Amounts) -> Iterator[Text]:
    """Whatever is praised has its price given too: those of the headline, and the leader on net value."""
    proposal, rivals = candidates[0], _rivals(candidates)
    if better := _outright_better(candidates):
        gains = [
            measure.noun for measure in MEASURES if all(measure in _wins(one, proposal) for one in better)
        ]
        words = Text(
            "{names} would beat the proposal on {gains}, and be worse on no measure.",
            "{names}은(는) {gains}에서 제안보다 낫고, 더 나쁜 지표가 없습니다.",
        )
        yield words.fill(names=named(better), gains=listed(gains or [Text("some measure", "일부 지표")]))
    yield from _leaders([proposal, *rivals], amounts)
    praised = [
        *(better or _cheaper_and_safer(candidates))[:_MOST_PRICED],
        *NET_VALUE.leaders([proposal, *rivals])[:1],
    ]
    for one in dict.fromkeys(praised):
        if one is not proposal:
            yield from _price_of(one, proposal, amounts)
    commended = dict.fromkeys([*praised, *COST.leaders([proposal, *rivals])[:1]])
    failing = [one for one in commended if one is not proposal and one.likely_fails]
    if failing and not _all_fail(candidates):  # which the headline says
        words = Text(
            "Under {names} the company is likelier to fail than not.",
            "{names}은(는) 부도 확률이 절반을 넘습니다.",
        )
        yield words.fill(names=named(failing))
    if scenarios := [one for one in candidates if one.is_scenario]:
        words = Text(
            "Not ranked, since the assumptions differ and not only the contract: {names}.",
            "{names}은(는) 협약 조건이 아닌 가정이 달라 순위에서 뺐습니다.",
        )
        yield words.fill(names=named(scenarios))
    if shorter := [one for one in candidates if one.ends_sooner and not one.is_scenario]:
        words = Text(
            "Not ranked, since a shorter term leaves the later years' costs out: {names}.",
            "{names}은(는) 운영기간이 짧아 그 뒤의 비용이 빠져 있으므로 순위에서 뺐습니다.",
        )
        yield words.fill(names=named(shorter))


def _leaders(ranked: list[Candidate], amounts: Amounts) -> Iterator[Text]:
    for measure in (NET_VALUE, COST, DEFAULT):
        write, leaders = chance if measure.is_chance else amounts, measure.leaders(ranked)
        written = {one: write(value) for one in ranked if (value := measure.of(one)) is not None}
        if len(written) < 2:
            continue
        noisy = [one for one in leaders if measure.is_noise(one, leaders[0])]
        # A lead too small to show in the table is none.
        best = [one for one, figure in written.items() if figure == written[leaders[0]] and one not in noisy]
        if len(best) == len(written):
            continue
        words = Text(
            "{noun} is {most} for {names} ({value}).", "{noun}은(는) {names}이(가) {value}(으)로 가장 {most}."
        )
        yield words.fill(
            noun=measure.noun,
            most=Text("highest", "높습니다") if measure.more_is_better else Text("lowest", "낮습니다"),
            names=named(best),
            value=written[leaders[0]],
        )
        if noisy:
            words = Text(
                "The gap to {names} is within the sampling error.",
                "다만 {names}과(와)의 차이는 표본오차 이내입니다.",
            )
            yield words.fill(names=named(noisy))


def _price_of(one: Candidate, proposal: Candidate, amounts: Amounts) -> Iterator[Text]:
    worse = []
    for measure in MEASURES:
        gap = -(measure.gain(one, proposal) or 0.0)
        repeats_the_mean = measure is BAD_CASE and not one.is_uncertain
        if gap > 0 and not measure.more_is_better and not repeats_the_mean:
            size = (
                Text(f"{100 * gap:.2g} points", f"{100 * gap:.2g}%p") if measure.is_chance else amounts(gap)
            )
            remark = (
                Text(" (within the sampling error)", "(표본오차 이내)")
                if measure.is_noise(one, proposal)
                else same("")
            )
            words = Text("{noun} by {size}{remark}", "{noun}이(가) {size}{remark}")
            worse.append(words.fill(noun=measure.noun, size=size, remark=remark))
    toll = _higher_toll(one, amounts)
    if worse and toll:
        words = Text("{name} raises {worse}, and {toll}.", "{name}은(는) 제안에 비해 {worse} 늘고, {toll}.")
    elif worse:
        words = Text("{name} raises {worse}.", "{name}은(는) 제안에 비해 {worse} 늘어납니다.")
    elif toll:
        words = Text("{name} {toll}.", "{name}은(는) {toll}.")
    else:
        if (gain := VALUE.gain(one, proposal) or 0.0) < 0:
            words = Text(
                "{name} lowers value for money by {size}.",
                "{name}은(는) 제안에 비해 적격성이 {size} 낮습니다.",
            )
            yield words.fill(name=one.mention, size=amounts(-gain))
        return
    yield words.fill(name=one.mention, worse=listed(worse) if worse else "", toll=toll)


def _higher_toll(one: Candidate, amounts: Amounts) -> Text | None:
    """Its figures are at the toll that it charges, which may not earn the agreed return."""
    needed, charged = one.result["tariff_scale_needed"], one.given["project"]["tariff_scale"]
    if needed is None or not charged or needed <= charged * (1 + 1e-6):
        return None
    tariff = one.given["tariff"]
    words = Text(
        "needs the toll raised to {toll} for the agreed return",
        "약정 수익률을 맞추려면 사용료를 {toll}(으)로 올려야 합니다",
    )
    return words.fill(toll=amounts.price(needed * tariff) if tariff else percent(needed / charged, 1))
