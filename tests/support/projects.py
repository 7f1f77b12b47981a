"""Seeded random projects that between them use every option of the model."""

import numpy as np

AMOUNTS = (
    "construction_cost",
    "revenue",
    "operating_cost",
    "variable_cost",
    "ancillary_income",
    "lifecycle_cost",
    "availability_payment",
)


def random_project(seed, *, sculpted=True):
    """A valid request. Demand runs from a failing project to a rich one, so each step of the waterfall binds."""
    random = np.random.default_rng(seed)
    building, years = int(random.integers(1, 5)), int(random.integers(2, 16))
    cost = _draws(random, 100, 400, building)
    level = sum(cost) * (0.07 + 1 / years)
    project = {
        "prices": _one_of(random, "constant", "constant", "nominal"),
        "construction_cost": cost,
        "construction_timing": _one_of(random, "end", "start", "middle"),
        "revenue": _draws(random, 0.8 * level, 1.6 * level, years),
        "operating_cost": _draws(random, 0.1 * level, 0.3 * level, years),
        "inflation": _one_of(
            random, _draws(random, 0.005, 0.05), _draws(random, -0.01, 0.05, building + years)
        ),
        "equity_ratio": _draws(random, 0.05, 0.5),
        "debt": _loans(random, years, sculpted),
        "discount_rate": _draws(random, 0.03, 0.1),
    }
    overhauls = np.multiply(_draws(random, 0.1 * level, level, years), random.random(years) < 0.25)
    options = {
        "first_year": 2030,
        "subsidy_ratio": _draws(random, 0, 0.3),
        "variable_cost": _draws(random, 0, 0.1 * level, years),
        "ancillary_income": _draws(random, -0.02 * level, 0.05 * level, years),
        "lifecycle_cost": overhauls.tolist(),
        "availability_payment": _draws(random, 0, 0.2 * level, years),
        "tariff_scale": _draws(random, 0.7, 1.2),
        "demand_ratio": _draws(random, 0.2, 1.3),
        "scheme": _scheme(random, years, level),
        "lease": {"share": _draws(random, 0.05, 0.5), "rate": _draws(random, 0.02, 0.07)},
        "deduction_ratio": _draws(random, 0, 0.1),
        "equity_first": True,
        "sculpt_to": "forecast",
        "reserve_months": _draws(random, 1, 14),
        "deposit_rate": _draws(random, 0, 0.04),
        "defer_subordinated": True,
        "dividends": _some(random, {"lock_up_dscr": _draws(random, 1, 1.8), "from_profit_only": True}),
        "tax_brackets": [{"above": 0.05 * level, "rate": 0.22}, {"above": 0.4 * level, "rate": 0.35}],
        "loss_carry_forward": _some(
            random, {"years": int(random.integers(1, 6)), "cap": _draws(random, 0.3, 1)}
        ),
        "tax_in_arrears": True,
    }
    project |= _some(random, options) | _some(random, {"tax_rate": _draws(random, 0.05, 0.3)}, 0.85)
    project |= _some(random, {"guaranteed_dscr": _one_of(random, 1.0, _draws(random, 0.8, 1.6))}, 0.3)
    if project["prices"] == "constant":
        project |= _some(random, {"tariff_inflation": _draws(random, 0, 0.04)})
    return project


def scaled(project, factor):
    """The same project in another unit of money."""
    money = {*AMOUNTS, "above", "threshold", "guarantee_threshold", "clawback_threshold"}
    money |= {"private_investment", "fixed_cost"}
    if isinstance(project, list):
        return [scaled(item, factor) for item in project]
    if not isinstance(project, dict):
        return project
    return {
        name: np.multiply(part, factor).tolist() if name in money else scaled(part, factor)
        for name, part in project.items()
    }


def _draws(random, low, high, count=None):
    return np.round(random.uniform(low, high, count), 4).tolist()


def _one_of(random, *choices):
    return choices[random.integers(len(choices))]


def _some(random, options, chance=0.5):
    return {name: value for name, value in options.items() if random.random() < chance}


def _shares(random, count):
    weights = random.integers(1, 10, count)
    return (weights / weights.sum()).tolist()


def _loans(random, years, sculpted):
    loans = []
    for index, share in enumerate(_shares(random, random.integers(1, 4))):
        tenor, rate = int(random.integers((years + 1) // 2, years + 1)), _draws(random, 0.02, 0.1)
        by_gearing = [{"equity_ratio": 0.1, "rate": rate + 0.02}, {"equity_ratio": 0.4, "rate": rate}]
        loan = {
            "share": share,
            "rate": _one_of(random, rate, rate, by_gearing),
            "tenor": tenor,
            "repayment": _one_of(random, "annuity", "equal_principal", "scheduled", *["sculpted"] * sculpted),
            "subordinated": bool(index and random.random() < 0.6),
        } | _some(
            random, {"fee": _draws(random, 0, 0.03), "grace_years": int(random.integers(0, (tenor + 1) // 2))}
        )
        if loan["repayment"] == "scheduled":
            grace = loan.get("grace_years", 0)
            loan["principal_shares"] = [0.0] * grace + _shares(random, tenor - grace)
        loans.append(loan)
    return loans


def _scheme(random, years, level):
    share, threshold = _draws(random, 0.2, 0.8), _draws(random, 0.6 * level, level, years)
    given = {"private_investment": 5 * level, "fixed_cost": _draws(random, 0.1 * level, 0.3 * level, years)}
    terms = {"treasury_yield": _draws(random, 0.01, 0.05), "spread": 0.01} | _some(random, given, 0.3)
    floor = _one_of(random, 0.8, _draws(random, 0.6, 0.9, years // 2))
    return _one_of(
        random,
        {"type": "mrg", "floor": floor}
        | _some(random, {"cap": 0.95, "cutoff": 0.5, "clawback_ratio": share}),
        {"type": "bto_rs", "government_share": share, "threshold": [share * amount for amount in threshold]},
        {"type": "bto_rs", "government_share": share, "terms": terms},
        {"type": "bto_a", "clawback_ratio": share, "terms": terms | {"covered_share": 0.7}},
        {
            "type": "bto_a",
            "clawback_ratio": share,
            "guarantee_threshold": threshold,
            "clawback_threshold": [1.3 * amount for amount in threshold],
        },
    )


def random_changes(project, seed):
    """New values by path, of all that a live model leaves open. Some go to zero or away, and some come from there."""
    random = np.random.default_rng([seed, 1])
    years, level = len(project["revenue"]), float(np.mean(project["revenue"]))

    def moved(amounts):
        return (np.multiply(amounts, random.uniform(0.7, 1.3, np.shape(amounts)))).tolist()

    def or_off(value, off=0.0):
        return _one_of(random, value, value, off)

    changes = {
        name: moved(project[name]) for name in ("construction_cost", "revenue", "operating_cost", "inflation")
    }
    for name in ("variable_cost", "ancillary_income", "availability_payment", "lifecycle_cost"):
        changes[name] = (
            np.multiply(_draws(random, 0, 0.3 * level, years), random.random(years) < 0.4)
        ).tolist()
    changes |= {
        "first_year": or_off(2041, None),
        "subsidy_ratio": or_off(_draws(random, 0, 0.4)),
        "tariff_scale": _draws(random, 0.7, 1.3),
        "demand_ratio": _draws(random, 0.2, 1.4),
        "equity_ratio": _one_of(random, *_draws(random, 0.05, 0.6, 8), 0.0, 1.0),
        "lease.share": or_off(_draws(random, 0, 1)),
        "lease.rate": or_off(_draws(random, 0, 0.07)),
        "deduction_ratio": or_off(_draws(random, 0, 0.1)),
        "guaranteed_dscr": _one_of(random, None, None, 1.0, _draws(random, 0.8, 1.6)),
        "reserve_months": or_off(_draws(random, 1, 18)),
        "deposit_rate": or_off(_draws(random, -0.005, 0.04)),
        "dividends.lock_up_dscr": or_off(_draws(random, 1, 1.8), None),
        "tax_rate": or_off(_draws(random, 0.05, 0.4)),
        "loss_carry_forward.years": or_off(int(random.integers(1, 6)), None),
        "loss_carry_forward.cap": _one_of(random, 0.0, 1.0, *_draws(random, 0.2, 0.9, 2)),
        "discount_rate": or_off(_draws(random, 0, 0.1), None),
    }
    for name in ("equity_first", "defer_subordinated", "dividends.from_profit_only", "tax_in_arrears"):
        changes[name] = bool(random.random() < 0.5)
    if project["prices"] == "constant":
        changes["tariff_inflation"] = or_off(_draws(random, 0, 0.04), None)
    for index, bracket in enumerate(project.get("tax_brackets", ())):
        changes[f"tax_brackets.{index}.above"] = moved(bracket["above"])
        changes[f"tax_brackets.{index}.rate"] = or_off(moved(bracket["rate"]))
    for index, (loan, share) in enumerate(
        zip(project["debt"], _shares(random, len(project["debt"])), strict=True)
    ):
        own = {"share": share, "fee": or_off(_draws(random, 0, 0.03))}
        own["rate.1.rate" if isinstance(loan["rate"], list) else "rate"] = or_off(_draws(random, 0.01, 0.1))
        if loan["repayment"] == "scheduled":
            grace = loan.get("grace_years", 0)
            own["principal_shares"] = [0.0] * grace + _shares(random, loan["tenor"] - grace)
        elif loan["repayment"] != "sculpted":
            own["tenor"] = int(random.integers(1, years + 1))
            own["grace_years"] = int(random.integers(0, own["tenor"]))
        changes |= {f"debt.{index}.{name}": value for name, value in own.items()}
    scheme = project.get("scheme", {})
    own = {
        name: moved(scheme[name])
        for name in ("threshold", "guarantee_threshold", "clawback_threshold")
        if name in scheme
    }
    if scheme:
        own["government_share" if scheme["type"] == "bto_rs" else "clawback_ratio"] = or_off(
            _draws(random, 0.1, 1)
        )
    if "floor" in scheme:
        own |= {"cap": or_off(_draws(random, 0.9, 1.1), None), "cutoff": or_off(0.5, None)}
    if "terms" in scheme:
        own |= {
            "terms.treasury_yield": or_off(_draws(random, 0.01, 0.05)),
            "terms.spread": or_off(0.015),
            "terms.private_investment": _one_of(random, None, 4 * level),
            "terms.fixed_cost": _one_of(random, [None] * years, _draws(random, 0, 0.3 * level, years)),
        }
    return changes | {f"scheme.{name}": value for name, value in own.items()}
