"""A shift's page, in a browser and on paper."""

import re
from pathlib import Path

from browser import HOSTILE, driven, needs_browser, printed_pages
from site_files import EXAMPLE, EXPORT, SITE
from support import run_json

from cpmpsat.formats.settings import quoted

TONIGHT = "--minutes", 15, "--until", "2027-03-09", "--html", "page.html"
DRIVER = """<script>
const all = (query, from = document) => [...from.querySelectorAll(query)];
const sum = (query) => all(query).reduce((total, cell) => total + Number(cell.textContent), 0);
const box = document.querySelector("input");
box.click();
document.body.textContent = JSON.stringify({
  title: document.title,
  images: all("img").length,
  before: sum(".bay .before"),
  after: sum(".bay .after"),
  targets: all("a.worked").map((a) => document.querySelector(a.hash).rows.length),
  sheets: all(".sheet").map((x) => all("tbody tr", x).map((row) => row.cells[1].textContent)),
  ticked: getComputedStyle(box.closest("td").nextSibling).textDecorationLine,
  curve: document.querySelector("#curve .steps").getBBox().height,
  fits: document.documentElement.scrollWidth <= innerWidth,
});
</script>"""


def test_the_page_loads_nothing():
    run_json("shift", *EXAMPLE, *TONIGHT)
    assert not re.search(r"src=|href=\"[^#]|url\(|@import|//", Path("page.html").read_text())


@needs_browser
def test_the_map_and_the_sheets_agree_with_the_result():
    Path("export.csv").write_text(EXPORT.read_text().replace("DEMU", "<img src=x>"))
    Path("site.toml").write_text(SITE.read_text().replace('"RTG1"', quoted(HOSTILE)))
    result = run_json("shift", "export.csv", "--site", "site.toml", *TONIGHT)
    seen = driven(Path("page.html").read_text(), DRIVER)
    assert (seen["before"], seen["after"]) == (
        result["rehandles_before"],
        result["rehandles_after"],
    )
    assert seen["sheets"] == [
        [x["container"] for x in crane["moves"]] for crane in result["cranes"]
    ]
    assert seen["targets"] == [bay["moves"] for bay in result["bays"] if bay["moves"]]
    assert (seen["title"], seen["images"]) == ("Shift for export.csv", 0)
    assert seen["ticked"] == "line-through" and seen["curve"] > 50 and seen["fits"]


@needs_browser
def test_each_crane_gets_a_printed_sheet():
    run_json("shift", *EXAMPLE, *TONIGHT)
    assert printed_pages("page.html") == 2
