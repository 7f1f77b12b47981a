"""However a known table is dressed, it reads as itself or is refused with the cause, and nearly always reads."""

import pytest

from app.schema.words.refusals import InputError
from tests.support.dressing import dressed
from tests.support.sheets import read


@pytest.mark.parametrize(
    "seeds", [range(200), pytest.param(range(200, 2_000), marks=pytest.mark.system)], ids=["some", "many"]
)
def test_a_dressed_table_is_never_misread_and_95_in_100_load(seeds):
    loaded = 0
    for seed in seeds:
        case = dressed(seed)
        try:
            upload = read(case.kind, case.file)
        except InputError as error:
            fault = error.faults[0]
            assert "cell " in fault.detail or "column." in fault.detail, (seed, fault.detail)
        else:
            assert upload.data == case.expected, seed
            assert not {warning.code for warning in upload.log.warnings} - {"columns_skipped"}, seed
            loaded += 1
    assert loaded >= 0.95 * len(seeds)
