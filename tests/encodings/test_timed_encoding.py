"""`encode --minimise time`, with RC2 as the MaxSAT solver."""

import pytest
from oracle import optimum, optimum_through
from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF
from support import TWO_PLANS, run, save
from time_oracle import FIGURE_4, crane_file, least_time, timed_bays

from cpmpsat import Bay
from cpmpsat.encodings.timed import TimedEncoding, clause_estimate


def least_cost(bay, horizon, *options):
    command = "encode", save(bay, "b.bay"), "--minimise", "time", "--horizon", horizon, *options
    formula = WCNF(from_string=run(*command).stdout)
    with RC2Stratified(formula, exhaust=True, minz=True) as solver:
        if not solver.oracle.solve():
            return None
        if formula.soft:
            solver.compute()
        return solver.cost


def test_the_optimum_is_the_least_time_within_the_horizon():
    compared = 0
    for number, (bay, crane) in enumerate(timed_bays(24)):
        due = sorted(bay.stacks, key=len)[-1][0] if number % 3 == 0 else None
        fewest = optimum(bay) if due is None else optimum_through(bay, due)
        options = ["--crane", crane_file(crane, "crane.toml")]
        options += ["--clear-through", due] * (due is not None)
        options += ["--format", "wcnf"] * (number % 4 == 0)
        for horizon in range(max(0, fewest - 1), min(fewest + 2, 6)):
            expected, compared = least_time(bay, crane, due, horizon), compared + 1
            assert least_cost(bay, horizon, *options) == expected, (bay, due, horizon)
            assert TimedEncoding(bay, crane, horizon).clauses <= clause_estimate(bay, horizon)
    assert compared > 40


def test_one_move_more_can_be_faster():
    assert [least_cost(FIGURE_4, horizon) for horizon in (2, 3, 4)] == [None, 393_696, 386_535]


@pytest.mark.parametrize("bay", [Bay([[]], 1), Bay([[2, 1]], 2), Bay([[1], []], 1)])
def test_a_sorted_bay_costs_nothing(bay):
    assert least_cost(bay, 0) == least_cost(bay, 2) == 0


@pytest.mark.parametrize(
    "options, cause",
    [
        (["--minimize", "time", "--format", "cnf"], "use --format wcnf2022"),
        (["--minimise", "time", "--relaxed"], "leave out --relaxed"),
        (["--crane", "crane.toml"], "add --minimise time"),
        (["--minimise", "time", "--horizon", 100_000], "too many for the memory cap"),
    ],
)
def test_what_cannot_apply_is_refused(options, cause):
    assert cause in run("encode", TWO_PLANS, "--horizon", 7, *options, expect=2).stderr
