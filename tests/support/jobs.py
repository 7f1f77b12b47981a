"""Jobs long enough to interrupt."""

from functools import cache

from app.catalog import kinds
from tests.support.processes import wait_until
from tests.support.valuing import valued

_SMALL = {
    "revenue": [100, 110],
    "scheme": {"type": "bto_a", "guarantee_threshold": [90, 95]},
    "demand": {"forecast_error": 0.3, "annual_volatility": 0.1},
    "discount_rate": 0.03,
    "sampler": "random",
}


def long_job(chunks, seed=1):
    """A `demand` request of this many chunks, each about a fifth of a second."""
    kind = kinds()["demand"]
    size = kind.plan(kind.parse(_SMALL)).plan.chunk_draws
    return _SMALL | {"draws": chunks * size, "seed": seed}


JOB = long_job(chunks=7)


@cache
def undisturbed():
    return valued("demand", JOB).result


def under_way(client, request):
    """The case, once it is in mid-job."""
    url = "/v1/cases/" + client.post("/v1/simulations/demand", json=request).json()["id"]
    wait_until(lambda: client.get(url).json()["progress"] > 0, pause=0.02)
    case = client.get(url).json()
    assert case["status"] == "running"
    return case
