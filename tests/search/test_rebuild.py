"""The local search that mends the outline of a plan."""

import pytest
from oracle import sorts

from cpmpsat import Bay
from cpmpsat.generate import bf_style
from cpmpsat.plan import play
from cpmpsat.runtime.clock import Clock
from cpmpsat.search.heuristic import first_plan
from cpmpsat.search.rebuild import mend


def test_a_spoiled_outline_is_mended_within_its_cube():
    bay = bf_style(10, 5, 35, 10, 20, seed=1)
    plan = first_plan(bay, Clock())
    movers = sorted(set(play(bay, plan)[0]))
    mended = mend(bay, [(c - 1, 0) for c in movers], len(plan))
    assert sorts(bay, mended) and len(mended) <= len(plan)
    assert sorted(set(play(bay, mended)[0])) == movers


@pytest.mark.parametrize(
    ("outline", "cause"),
    [
        ([(1, 1), (1, 1)], "given twice"),
        ([(4, 1)], "out of range"),
        ([(1, ~3)], "out of range"),
        ([], "cannot stay"),
        ([(1, 2), (2, 2)], "cannot stay"),
    ],
)
def test_an_outline_that_is_no_cube_is_refused(outline, cause):
    with pytest.raises(ValueError, match=cause):
        mend(Bay([[1, 2], [4, 3], []], 3), outline, 5)
