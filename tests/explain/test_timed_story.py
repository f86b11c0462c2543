"""What `explain` says of crane time."""

import re
from pathlib import Path

from support import KOIKE, run
from time_oracle import FIGURE_4, timed_bays

from cpmpsat import prove_optimal


def test_the_parts_add_up_and_the_simple_count_is_a_bound():
    for number, (bay, crane) in enumerate(timed_bays(20)):
        result = prove_optimal(bay, minimise="time", crane=crane, out=str(number))
        text = run("explain", number).stdout
        parts = re.findall(r"([\d.]+) s to ", text)
        assert sum(int(part.replace(".", "")) for part in parts) == result.time_taken
        assert float(re.search(r"which makes ([\d.]+) s", text)[1]) <= result.crane_seconds


def test_it_says_that_a_shorter_plan_is_no_faster():
    prove_optimal(FIGURE_4, minimise="time", out="cert")
    assert "It has 4 moves" in run("explain", "cert", "--html", "page.html").stdout
    assert "Why no plan is faster" in Path("page.html").read_text()
    prove_optimal(FIGURE_4, minimise="time", out="open", time_limit=0)
    assert "the optimum is open" in run("explain", "open").stdout


def test_a_count_above_the_certificates_bound_is_not_given_as_its_reason():
    run("budget", KOIKE, "--minutes", 8, "--out", "budget")
    text = run("explain", "budget").stdout
    count, bound = re.search(r"(?s)makes ([\d.]+) s.*a plan takes at least ([\d.]+)", text).groups()
    assert ("So a plan takes" in text) == (float(count) <= float(bound))
