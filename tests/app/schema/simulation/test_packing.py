import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from app.schema.simulation.montecarlo import pack, unpack


@given(st.lists(st.integers(-(2**63), 2**63 - 1) | st.integers(-200, 200)))
@example([0, 128, 0, -129, 2**63 - 1, -(2**63)])
def test_whole_numbers_come_back_bit_for_bit(numbers):
    unpacked = unpack(pack(np.array(numbers, dtype=np.int64)))
    assert (unpacked.tolist(), unpacked.dtype) == (numbers, np.int64)
