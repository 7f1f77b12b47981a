"""The engine against its peers, in this process and on one core."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pyxirr
import QuantLib as ql
from numpy.testing import assert_allclose
from statsmodels.regression.rolling import RollingOLS

from app.catalog import kinds
from app.schema.fields.paths import changed
from benchmarks.timing import WANDERING_HIGHWAY, Row, race
from engine.cashflow.irr import irr as our_irr
from engine.options.lattice import on_lattice
from engine.options.vanilla import Vanilla
from engine.rates.regression import rolling as our_rolling
from tests.support.closed_forms import mean_value
from tests.support.valuing import example, valued

TODAY = ql.Date(1, 1, 2025)


def _process(spot: float, rate: float, volatility: float) -> ql.BlackScholesProcess:
    ql.Settings.instance().evaluationDate = TODAY
    return ql.BlackScholesProcess(
        ql.QuoteHandle(ql.SimpleQuote(spot)),
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, ql.Actual365Fixed())),
        ql.BlackVolTermStructureHandle(
            ql.BlackConstantVol(TODAY, ql.NullCalendar(), volatility, ql.Actual365Fixed())
        ),
    )


def paths() -> Iterator[Row]:
    """Both sides draw the paths and value the guarantee on each. Neither takes percentiles.

    The target is for pseudo-random numbers, which are what the peer draws.
    """
    request = kinds()["demand"].parse(WANDERING_HIGHWAY | {"draws": 2**15}).request
    exposure, factors = request.exposure(), 1.0152 ** -np.arange(1.0, 31)

    def ours(sampler: str) -> np.ndarray:
        (batch,) = request.model_copy(update={"sampler": sampler}).plan(width=31, cost=30).batches(0)
        return exposure.payments(batch, factors).guarantee_value

    def peer() -> np.ndarray:
        normals = ql.GaussianRandomSequenceGenerator(
            ql.UniformRandomSequenceGenerator(30, ql.UniformRandomGenerator(1))
        )
        generator = ql.GaussianPathGenerator(_process(1, 0, 0.05), 30, 30, normals, False)
        drawn = (generator.next().value() for _ in range(request.draws))  # each overwrites the one before
        wander = np.array([[path[year] for year in range(1, 31)] for path in drawn])
        level = 0.77 * np.random.default_rng(1).lognormal(-(0.33**2) / 2, 0.33, (request.draws, 1))
        return np.maximum(exposure.scheme.guarantee_threshold - exposure.base * level * wander, 0) @ factors

    for sampler, least in (("random", {"least": 25}), ("sobol", {})):
        us, them = race(partial(ours, sampler), peer, rounds=3)
        for values in (us.answer, them.answer):
            assert_allclose(
                values.mean(), mean_value(WANDERING_HIGHWAY), atol=4 * values.std() / np.sqrt(len(values))
            )
        work = f"32,768 paths with the {sampler} sampler, against QuantLib's generator"
        yield Row(work, str(us), str(them), them.seconds / us.seconds, **least)


def sobol() -> Iterator[Row]:
    exact, errors = mean_value(WANDERING_HIGHWAY), {}
    for sampler in ("sobol", "random"):
        requests = (
            WANDERING_HIGHWAY | {"draws": 16_384, "sampler": sampler, "seed": seed} for seed in range(300)
        )
        outputs = [valued("demand", request)["outputs"]["guarantee_value"] for request in requests]
        misses = np.array([output["mean"] - exact for output in outputs])
        errors[sampler] = float(np.sqrt(np.mean(misses**2)))
        covered = np.mean(np.abs(misses) <= [2 * output["standard_error"] for output in outputs])
        yield Row(
            f"Seeds, of 300, within two standard errors: {sampler}", "", "", covered, "{:.1%}", 0.92, 0.98
        )
    work = "Error of the mean at 16,384 draws, Sobol against random"
    yield Row(
        work, *(f"{error:.3g}" for error in errors.values()), errors["random"] / errors["sobol"], least=10
    )


def irr() -> Iterator[Row]:
    generator = np.random.default_rng(1)
    flows = np.hstack([generator.normal(-300, 50, (100_000, 5)), generator.normal(150, 30, (100_000, 30))])
    us, them = race(lambda: our_irr(flows), lambda: [pyxirr.irr(row) for row in flows])
    assert_allclose(us.answer, them.answer, atol=1e-8)
    yield Row(
        "100,000 series of 35 flows, against pyxirr", str(us), str(them), them.seconds / us.seconds, least=10
    )


def american() -> Iterator[Row]:
    put = Vanilla(side=-1, spot=36, strike=40, risk_free_rate=0.06, yield_rate=0, volatility=0.2, maturity=1)

    def peer() -> float:
        option = ql.VanillaOption(
            ql.PlainVanillaPayoff(ql.Option.Put, 40), ql.AmericanExercise(TODAY, TODAY + 365)
        )
        option.setPricingEngine(ql.BinomialVanillaEngine(_process(36, 0.06, 0.2), "crr", 2000))
        return option.NPV()

    us, them = race(lambda: on_lattice(put, steps=2000, american=True).value, peer, rounds=20)
    assert_allclose(us.answer, them.answer, atol=1e-4)  # QuantLib's probability is a first-order one
    yield Row(
        "A put on 2,000 steps, against QuantLib's CRR", str(us), str(them), them.seconds / us.seconds, least=4
    )


def uncertainty() -> Iterator[Row]:
    project, draws, alone = kinds()["project"], 65_536, 1_024
    ranges = {"demand_ratio": (0.8, 1.2), "inflation": (0.01, 0.04)}
    laws = [
        {"path": path, "distribution": "uniform", "min": low, "max": high}
        for path, (low, high) in ranges.items()
    ]
    request = {
        "kind": "project",
        "input": example("road"),
        "uncertain": laws,
        "outputs": ["equity_irr"],
        "seed": 1,
    }
    generator = np.random.default_rng(1)
    points = [{path: generator.uniform(*span) for path, span in ranges.items()} for _ in range(alone)]
    singles = [project.parse(changed(example("road"), point)).request for point in points]
    us, them = race(
        lambda: valued("uncertainty", request | {"draws": draws})["outputs"]["equity_irr"],
        lambda: [project.value(single).result.equity_irr for single in singles],
        rounds=3,
    )
    assert_allclose(us.answer["mean"], np.mean(them.answer), atol=4 * us.answer["std"] / np.sqrt(alone))
    each = [1e6 * us.seconds / draws, 1e6 * them.seconds / alone]
    yield Row(
        "A draw of `project`, against valuing it alone",
        *(f"{t:,.1f} µs" for t in each),
        each[1] / each[0],
        least=30,
    )


def rolling() -> Iterator[Row]:
    generator = np.random.default_rng(1)
    factors = generator.normal(0.005, 0.04, (5_000, 3))
    returns = factors @ [1.1, 0.3, -0.2] + generator.normal(0, 0.02, 5_000)

    def peer() -> tuple[np.ndarray, np.ndarray]:
        fit = RollingOLS(returns, np.column_stack([np.ones(5_000), factors]), window=60).fit()
        return fit.params[59:, 1:], fit.rsquared[59:]

    def ours() -> tuple[np.ndarray, np.ndarray]:
        fit = our_rolling(returns, factors.T, window=60)
        return fit.coefficients[1:].T, fit.r_squared

    us, them = race(ours, peer)
    for found, expected in zip(us.answer, them.answer, strict=True):
        assert_allclose(found, expected, atol=1e-8)
    work = "5,000 rows, 3 factors, windows of 60, against RollingOLS"
    yield Row(work, str(us), str(them), them.seconds / us.seconds, least=3)


BENCHMARKS = [paths, sobol, irr, american, uncertainty, rolling]
