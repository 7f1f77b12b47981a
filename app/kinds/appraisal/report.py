"""What a committee reads about an appraisal."""

from app.kinds.appraisal.result import GOVERNMENT_COST, PROBABILITY_OF_DEFAULT
from app.schema.declaring.report import AMOUNT_AXIS, Figure, Report
from app.schema.declaring.results import Json
from app.schema.simulation.outputs import fan_chart
from app.schema.words.text import Text, money, percent


def report(given: Json, result: Json) -> Report:
    proposal = result["alternatives"][0]
    cost = money(proposal["outputs"]["government_cost"]["mean"], given["unit"])
    chance = percent(proposal["probability_of_default"], 1)
    headline = Text(
        "The proposal costs the government a mean of {cost} at present value. Its chance of default is {chance}.",
        "제안된 사업의 정부 부담은 현재가치로 평균 {cost}이며, 부도 확률은 {chance}입니다.",
    )
    title = Text("The government's yearly payments, undiscounted", "연도별 정부 지급액(할인 전)")
    return Report(
        headline=headline.fill(cost=cost, chance=chance),
        figures=[Figure(GOVERNMENT_COST, cost), Figure(PROBABILITY_OF_DEFAULT, chance)],
        charts=[fan_chart(title, proposal["years"], "payment", AMOUNT_AXIS)],
    )
