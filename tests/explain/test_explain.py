import re
import shutil
from pathlib import Path

import pytest
from browser import HOSTILE, driven, needs_browser
from oracle import optimum, solvable_bays
from support import CERTIFICATES, KOIKE, run, save

from cpmpsat import Bay, check, prove_optimal, read_bay
from cpmpsat.checker import DEFAULT_MEMORY
from cpmpsat.explain import explain

DRIVER = """<script>
const seen = [], look = () => seen.push([
  document.getElementById("status").textContent, document.querySelectorAll(".box").length,
  document.querySelectorAll(".box.bad").length, document.querySelectorAll(".arrow").length]);
look();
for (const action of ["next", "ArrowRight", "ArrowLeft", "End", "ArrowRight", "back", "Home"]) {
  const button = document.getElementById(action);
  if (button) button.click();
  else document.dispatchEvent(new KeyboardEvent("keydown", {key: action}));
  look();
}
document.body.textContent = JSON.stringify({seen, title: document.title});
</script>"""


def test_koikes_bay_is_a_chain():
    text = run("explain", CERTIFICATES / "koike-fig1").stdout
    steps = (
        "39 in stack 9 can only go to the empty stack 2",
        "must go to stack 18",
        "37 in stack 18",
    )
    assert re.search(".*".join([*steps, "nowhere to go", "73 moves", "any height"]), text, re.S)


@pytest.mark.parametrize(
    "name, words, any_height",
    [
        ("re-moves", r"rests most on the \d+ in stack .*can hold only 4", False),
        ("counting", r"numbered \d+ or more.*well-placed container.*still open", False),
        ("buffer", "spare area", False),
        ("search", "every sequence of moves", False),
        ("game", "could still succeed", False),
        ("reservation", "there are 4", True),
        ("no-plan", "never move", False),
    ],
)
def test_other_kinds_of_proof(name, words, any_height):
    text = run("explain", CERTIFICATES / name).stdout
    assert re.search(words, text, re.S) and ("any height" in text) == any_height


def test_any_height_is_said_only_when_it_is_true():
    said = 0
    for i, (bay, best) in enumerate(solvable_bays(2000)[:160]):
        folder = prove_optimal(bay, out=str(i), proof="auto" if i % 2 else "fastest").certificate
        story = explain(check(folder), folder, DEFAULT_MEMORY)
        assert f"at least {best} move" in " ".join(story.sentences)
        if story.any_height and best > bay.badly_placed:
            said += 1
            assert optimum(Bay(bay.stacks, bay.containers)) == best, bay
    assert said > 10


def test_a_rejected_certificate_is_not_explained():
    shutil.copytree(CERTIFICATES / "koike-fig1", "cut")
    Path("cut/proof.lrat").write_text("")
    assert not run("explain", "cut", "--html", "page.html", expect=1).stdout
    assert not Path("page.html").exists()


def hostile_page():
    bay = read_bay(KOIKE)
    ids = [[HOSTILE] * len(stack) for stack in bay.stacks]
    prove_optimal(
        Bay(bay.stacks, 8, label=HOSTILE, ids=ids), out="cert", resume=CERTIFICATES / "koike-fig1"
    )
    assert "\x1b" not in run("explain", "cert", "--html", "page.html").stdout
    return Path("page.html").read_text()


def test_the_page_is_self_contained_and_users_text_stays_text():
    page = hostile_page()
    assert "<img" not in page and page.count("</script>") == 2
    assert not re.search(r"https?:|<link|@import|<script[^>]* src", page)
    assert "exists" in run("explain", "cert", "--html", "page.html", expect=2).stderr


@needs_browser
def test_the_page_in_a_browser():
    report = driven(hostile_page(), DRIVER)
    statuses = [status.split(":")[0][:13] for status, *_ in report["seen"]]
    assert statuses[1:7] == [f"Move {n} of 73" for n in (1, 2, 1, 73, 73, 72)]
    assert report["seen"][0][1:] == report["seen"][7][1:] == [96, 72, 4]
    assert report["seen"][4][2] == 0 and "sorted" in report["seen"][4][0]
    assert "</script><img" in report["seen"][1][0] and report["title"].startswith("</script>")


def test_show_draws_the_bay():
    text = run("show", save(Bay([[2, 13], [1]], 3, label="a\x1b[2Jb"), "bay")).stdout
    assert " 2  <13>  .\n 1  [ 2][ 1]\n" in text and "\x1b" not in text
    assert "uncertified: at least" in run("show", KOIKE).stdout
