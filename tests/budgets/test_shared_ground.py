"""Two bays of a yard may not both use one piece of empty ground."""

from dataclasses import replace

import pytest

from cpmpsat import Bay, CertificateError, InputError, budget, check_budget

BAY = Bay([[1, 2], []], 2, rows=["1", "2"])
APART = {"a": BAY, "b": BAY}
SHARING = {
    name: replace(BAY, reading={"shared_rows": {"2": [other]}}) for name, other in ("ab", "ba")
}


@pytest.mark.parametrize("moves", [2, None])
def test_an_answer_that_needs_it_twice_is_neither_given_nor_accepted(moves):
    with pytest.raises(InputError, match="both need the empty ground of row 2"):
        budget(SHARING, moves)
    budget(APART, moves, out="apart")
    with pytest.raises(CertificateError, match="both need the empty ground"):
        check_budget("apart", bays=SHARING)


def test_an_answer_that_does_not_need_it_stands():
    assert budget(SHARING, 1, out="one").status == check_budget("one", bays=SHARING).status
