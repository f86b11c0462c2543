"""The page of a deadline and of a budget, in a browser."""

from pathlib import Path

from browser import HOSTILE, driven, needs_browser
from support import run

from cpmpsat import Bay, budget, prove_optimal

pytestmark = needs_browser

BAY = Bay([[2, 7, 4], [5, 1, 8], [3, 6], []], 4)  # it needs 1, 3, 4 and 5 moves through 1 to 4
LOOK = """
const all = (selector) => [...document.querySelectorAll(selector)], seen = [];
const look = () => {
  const before = all(".box.bad").length;
  document.getElementById("last").click();
  seen.push({
    due: all(".box.due text").map((text) => text.textContent).sort().join(), before,
    after: all(".box.bad").length, status: document.getElementById("status").textContent,
    point: document.getElementById("point").textContent, dots: all("#curve .point").length,
    colours: new Set(all(".box rect").map((rect) => getComputedStyle(rect).fill)).size,
  });
};
const pick = (id, index) => {
  document.getElementById(id).selectedIndex = index;
  document.getElementById(id).dispatchEvent(new Event("change"));
};
"""


def seen(folder, steps):
    run("explain", folder, "--html", "page.html")
    end = "document.body.textContent = JSON.stringify({seen, title: document.title});"
    report = driven(Path("page.html").read_text(), f"<script>{LOOK}{steps}{end}</script>")
    assert report["title"] != "ran"
    return report["seen"]


def test_the_containers_that_are_due_stand_out():
    (view,) = seen(prove_optimal(BAY, clear_through=2, out="cert").certificate, "look();")
    assert (view["due"], view["before"], view["after"], view["colours"]) == ("1,2", 3, 0, 2)
    assert view["status"].startswith("Move 3 of 3") and "is cleared" in view["status"]


def test_a_point_of_the_curve_shows_its_plan():
    click = 'all("#curve .point")[2].dispatchEvent(new Event("click"));'
    steps = f'look(); {click} look(); pick("deadline", 0); look();'
    views = seen(budget(BAY, out="curve").certificate, steps)
    assert [view["status"][:11] for view in views] == ["Move 5 of 5", "Move 4 of 4", "Move 1 of 1"]
    assert [view["due"] for view in views[1:]] == ["1,2,3", "1"]
    assert all(view["after"] == 0 and view["dots"] == 8 for view in views)
    assert views[1]["point"] == "Through priority 3: 3 containers. Moves: 4 (certified)."


def test_each_bay_of_a_yard_has_its_plan():
    yard = {HOSTILE: BAY, "b": Bay([[3, 9], [9]], 2, ids=[[HOSTILE] * 2, [""]])}
    views = seen(budget(yard, 5, out="yard").certificate, 'look(); pick("choice", 1); look();')
    assert [(view["due"], view["after"]) for view in views] == [("1,2,3", 0), ("3", 0)]
    assert "</script><img" in views[1]["status"]


def test_a_page_about_time_shows_the_seconds():
    curve = budget(BAY, minimise="time", out="curve")
    whole, first = seen("curve", 'look(); pick("deadline", 0); look();')
    for view, point in (whole, curve.points[-1]), (first, curve.points[0]):
        taken = f"{point.upper_bound / 1000:.3f}"
        assert view["point"].endswith(f"Seconds: {taken} (certified).") and view["after"] == 0
        assert view["status"].endswith(f"The crane has worked for {taken} s.")
