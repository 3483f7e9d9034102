"""The quick ways through a check accept exactly what the slow ones do."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays_of

from phigs import InvalidValueError
from phigs.archive.values import TYPES, identical
from traversal.settings import Settings
from traversal.values import arrays

extremes = st.sampled_from([0.0, -0.0, 1.0, 3e38, -3e38, 1e-45, np.inf, -np.inf, np.nan])


@given(arrays_of.arrays(st.sampled_from(["f4", "f8", ">f8"]), (3, 3), elements=extremes.map(np.float32)), st.booleans())
def test_small_arrays_are_refused_only_for_what_is_not_finite_or_not_a_normal(array, transposed):
    array = array.T if transposed else array
    finite = np.isfinite(array).all()
    for check, sound in ((arrays.floats, finite), (arrays.normals, finite and array.any(axis=1).all())):
        if sound:
            assert np.array_equal(check(array), array)
            assert not check(array).flags.writeable
        else:
            with pytest.raises(InvalidValueError):
                check(array)


def test_a_default_that_is_not_checked_is_in_its_stored_form():
    plain = [f for kind in (*TYPES.values(), Settings) for f in kind._fields if isinstance(f.default, bool | None)]
    assert len(plain) > 50
    assert [field.name for field in plain if not identical(field.check(field.default), field.default)] == []
