"""A site file, a shift's folder and a list of format 1 keep their meaning."""

from support import ROOT, run_json

FILES = ROOT / "tests" / "released" / "shift-1"
EXPORT = FILES / "export.csv", "--site", FILES / "site.toml"


def test_the_folder_is_accepted_for_the_same_export_and_site_file():
    verdict = run_json(
        "check", FILES / "tonight", "--bay", *EXPORT, "--clear-through", "2027-03-09"
    )
    assert (verdict["rehandles_before"], verdict["saved"], verdict["status"]) == (31, 14, "optimal")


def test_the_list_is_still_read():
    question = "--minutes", 15, "--until", "2027-03-09"
    score = run_json("shift", *EXPORT, *question, "--score", FILES / "list.csv")
    assert (score["feasible"], score["saved"]) == (True, 14)
