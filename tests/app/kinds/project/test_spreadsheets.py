"""A lender's terms reach the model from a bidder's sheet and from a cell's address."""

import pytest

from tests.support.valuing import valued

SHEET = """연도,건설비,운영수입,운영비,대수선비,정부지급 운영비,원금상환비율(%)
2030,100,,,,,
2031,,60,10,0,5,40
2032,,60,10,8,5,60
2033,,60,10,0,5,
"""
TERMS = {
    "equity_ratio": "20%",
    "inflation": "0.02",
    "tariff_inflation": "1%",
    "debt.0.rate": "5%",
    "debt.0.fee": "1%",
    "debt.0.repayment": "scheduled",
    "reserve_months": "6",
    "tax_in_arrears": "TRUE",
    "tax_rate": "0.2",
    "dividends.lock_up_dscr": "1.1",
    "lease.rate": "0.04",
    "lease.share": "0.1",
}
SERIES = {
    "construction_cost": [100],
    "revenue": [60, 60, 60],
    "operating_cost": [10, 10, 10],
    "lifecycle_cost": [0, 8, 0],
    "availability_payment": [5, 5, 5],
}
REQUEST = SERIES | {
    "equity_ratio": 0.2,
    "inflation": 0.02,
    "tariff_inflation": 0.01,
    "debt": [{"rate": 0.05, "fee": 0.01, "repayment": "scheduled", "principal_shares": [0.4, 0.6]}],
    "reserve_months": 6,
    "tax_in_arrears": True,
    "tax_rate": 0.2,
    "dividends": {"lock_up_dscr": 1.1},
    "lease": {"rate": 0.04, "share": 0.1},
}


def test_a_bidders_korean_headers_fill_the_series(client):
    reply = client.post(
        "/v1/valuations/project/table",
        params=TERMS,
        content=SHEET.encode(),
        headers={"content-type": "text/csv"},
    )
    assert reply.status_code == 201, reply.text
    assert reply.json()["result"]["equity_irr"] == pytest.approx(valued("project", REQUEST)["equity_irr"])


def test_a_cell_takes_every_term_in_its_address(client):
    lists = SERIES | {"debt.0.principal_shares": [0.4, 0.6]}
    given = TERMS | {
        name: ";".join(map(str, values)) + ";" * (len(values) == 1) for name, values in lists.items()
    }
    reply = client.get("/v1/valuations/project", params=given | {"field": "equity_irr"})
    assert float(reply.text) == pytest.approx(valued("project", REQUEST)["equity_irr"]), reply.text


@pytest.mark.parametrize("header", ["고정운영비(경상) (억원)", "Fixed operating cost, nominal (억원)"])
def test_a_schemes_fixed_cost_is_read_under_the_header_that_the_template_lists(client, header):
    sheet = f'연도,건설비,운영수입,운영비,"{header}"\n2030,100,,,\n2031,,60,10,11\n2032,,60,10,12\n'
    terms = {"type": "bto_rs", "government_share": 0.5, "terms.treasury_yield": 0.03, "terms.spread": 0.01}
    given = {"equity_ratio": 1} | {f"scheme.{name}": value for name, value in terms.items()}
    reply = client.post("/v1/valuations/project/table", params=given, content=sheet.encode())
    assert reply.status_code == 201, reply.text
    read = reply.json()["input"]
    assert (read["scheme"]["terms"]["fixed_cost"], read["operating_cost"]) == ([11, 12], [10, 10])
    assert read["prices"] == "constant"
