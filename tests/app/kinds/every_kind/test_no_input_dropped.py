"""Whatever is given is used, refused, or named in a warning."""

from fnmatch import fnmatch

import pytest

from app.catalog import examples
from app.schema.fields.paths import changed
from tests.support.variants import attempt, examples_with_jobs_as_system, other_values, parts, quick_case

# As "example or kind:path", each with the reason why it rightly changes nothing.
WITHOUT_EFFECT = {
    "*:prices": "only tells whether an official rate given by name suits the amounts",
    "*:*first_year": "labels the years, which not every result lists",
    "*:*scheme.c[au]*": "a cap or a cut-off that this revenue never reaches",
    "project:defer_subordinated": "there is no shortfall to defer",
    "*:*multiply": "the input is 1, which a multiplier and a value change alike",
    "road-equity-ratio:seed": "the exact solver draws nothing, and a seed is stored whether given or not",
    "road-loan-terms:solver": "names the solver that is taken by default",
    "road-given-premium:s[ea]*": "with the premium given, nothing is drawn by any seed or sampler",
    "road-given-premium:correlated": "likewise",
    "whole-budget:*termination.subordinated_debt_share": "its concessions have no subordinated loan",
    "whole-budget:*termination.cash_share": "nor any reserve, so they fail with no cash",
    "lease-register:s[ea]*": "leases are certain, so nothing is drawn by any seed or sampler",
    "fair-return:lease.operating_cost": "is passed on to the government, and earns investors nothing",
    "fair-return:lease.vat_rate": "likewise",
    "daejeon-car-park:project.revenue": "a project needs it, and the claim is for book value alone",
    "daejeon-car-park:project.operating_cost": "likewise",
    "daejeon-car-park:*book_includes_financing": "there is no loan",
    "ipsas-32-road:project.prices": "there is no inflation",
    "hybrid-accounts:project.debt.*": "how the company repays its loans is not on the government's books",
    "hybrid-accounts:project.loss_carry_forward.*": "nor is its tax",
    "hybrid-accounts:project.variable_cost": "nor are the costs that users pay for",
    "hybrid-accounts:project.scheme.floor": "this revenue never falls to it",
}


def is_dropped(case, path):
    """Some other value is accepted, and none changes the result or what is said of it."""
    accepted = False
    for value in other_values(case, path):
        if other := attempt(case.kind, changed(case.input, {path: value})):
            if (other.result, other.warnings) != (case.result, case.warnings):
                return False
            accepted = True
    said = " ".join(warning.message.en for warning in case.warnings if warning.code == "unused_input")
    return accepted and not any(key in said for key in path.split(".") if not key.isdigit())


@pytest.mark.parametrize("name", examples_with_jobs_as_system())
def test_every_input_changes_the_result_or_raises_a_warning(name):
    case, typed = quick_case(name), dict(parts(examples()[name].request))
    # A request within this one has a turn of its own. Here, what the example gave it must get through.
    held = tuple(
        f"{path}." for path, part in parts(case.input) if isinstance(part, dict) and "reference" in part
    )
    paths = [
        path
        for path, _ in parts(case.input)
        if not path.startswith(held) or (path in typed and "kind" not in typed)
    ]
    labels = (name, case.kind.name)
    dropped = [
        path
        for path in paths
        if not any(fnmatch(f"{label}:{path}", known) for label in labels for known in WITHOUT_EFFECT)
        and is_dropped(case, path)
    ]
    assert not dropped, " ".join(dropped)
