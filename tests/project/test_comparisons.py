"""The comparison on which the other tests rest can fail."""

from math import inf, nan

import pytest
from support.compare import difference, motion


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        ([nan, nan, 1], [5, 7, 1]),
        ([5, 7, 1], [nan, 7, 1]),
        ([inf, 1], [inf, 1]),
        ([1], [1, 1]),
        ([0], [0]),
        (motion({"ux": 1, "rz": nan}), motion({"ux": 1})),
        (motion({"ux": 1, "uy": None}), motion({"ux": 1})),
    ],
)
def test_what_cannot_be_compared_fails(found, expected):
    with pytest.raises(AssertionError):
        difference([found], [expected])


def test_only_an_undefined_rotation_is_skipped():
    assert difference([motion({"ux": 9, "rz": None})], [motion({"ux": 10, "rz": 1})]) == 0.1
    assert difference([motion({"ux": 10, "rz": 1})], [motion({"ux": 10, "rz": None})]) == 0.5
