"""The reading option `site`, wherever a yard list is read."""

import pytest
from samples import write
from support import run, run_json, table

from cpmpsat import Bay, InputError, read_bay, read_yard

SITE = """format = 1
[export]
id = "Kontti"
position = { column = "Paikka", pattern = "{block}.{bay}.{row}.{tier}" }
departure = { columns = ["Lähtö"], format = "%d%m%y", unknown = [""] }
[[blocks]]
names = ["A"]
rows = 2
height = 3
"""
EXPORT = (
    "Kontti,Paikka,Lähtö\nK1,A.1.1.1,310326\nK2,A.1.1.2,010426\nK3,A.3.2.1,310326\nK4,A.3.2.2,\n"
)
GIVEN = "--site", "site.toml"


@pytest.fixture(autouse=True)
def files(own_folder):
    write(SITE, "site.toml")
    write(EXPORT, "export.csv")


def test_the_functions_read_under_a_site_file():
    yard = read_yard("export.csv", site="site.toml")
    assert yard == {"A/1": Bay([[1, 2], []], 3), "A/3": Bay([[], [1, 3]], 3)}
    bay = read_bay("export.csv", site="site.toml", select="A/3")
    assert bay.ids[1] == ("K3", "K4") and bay.height_source == "the site file"


def test_the_commands_read_under_a_site_file():
    one = *GIVEN, "--select", "A/3"
    assert run_json("prove-optimal", "export.csv", *one, "--out", "cert")["lower_bound"] == 1
    run("check", "cert", "--bay", "export.csv", *one)
    run("check", "cert", "--bay", "export.csv", *GIVEN, "--select", "A/1", expect=1)
    run("budget", "export.csv", *GIVEN, "--moves", 2, "--out", "budget")
    run("check", "budget", "--bay", "export.csv", *GIVEN)
    run("batch", "export.csv", *GIVEN, "--out", "out")
    assert table()["export.csv"]["status"] == "optimal"


@pytest.mark.parametrize("option", [{"height": 4}, {"rows": 3}, {"windows": False}])
def test_no_other_option_may_contradict_it(option):
    with pytest.raises(InputError, match=f"so leave out --{min(option)}"):
        read_yard("export.csv", site="site.toml", **option)


def test_a_locked_row_is_named_beside_the_verdict():
    write(
        SITE.replace(
            "[[blocks]]", 'locked = [{ column = "OOG", yes = ["Y"], no = [""] }]\n[[blocks]]'
        ),
        "site.toml",
    )
    write("Kontti,Paikka,Lähtö,OOG\nK1,A.1.1.1,310326,Y\nK2,A.1.2.1,010426,\n", "export.csv")
    assert "hold a locked container were left out" in run("solve", "export.csv", *GIVEN).stdout
