"""A sketch's bins, against counting each value's leading bits in plain Python."""

import struct
from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from engine.simulation.sketch import Sketch

FINITE = {"allow_nan": False, "allow_infinity": False}
SAMPLES = st.one_of(
    st.lists(values, min_size=1, max_size=60)
    for values in (
        st.floats(**FINITE),
        st.floats(0, **FINITE) | st.sampled_from([0.0, -0.0, 5e-324]),
        st.floats(100, 101),
        st.floats(-101, -100),
    )
)


@given(SAMPLES, st.sampled_from([1, 40]), st.sampled_from([7, 10]))
def test_each_value_is_counted_in_the_bin_of_its_leading_bits(values, repeats, precision):
    sample = np.array(values * repeats)
    sketch = Sketch.of(sample, precision=precision)
    keys = (int.from_bytes(struct.pack(">d", abs(value))) * (-1 if value < 0 else 1) for value in values)
    expected = sorted(Counter(key >> sketch.shift for key in [*keys] * repeats).items())
    assert list(zip(sketch.bins.tolist(), sketch.counts.tolist(), strict=True)) == expected
    assert sample.tolist() == values * repeats
