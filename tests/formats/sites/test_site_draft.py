"""A draft is refused while it has gaps, and its proposals read the export rightly."""

import csv
import datetime
import io
import random
from pathlib import Path

import openpyxl
import pytest
from babel.dates import format_datetime
from site_files import EXPORT, SITE
from support import run

from cpmpsat.formats.sites import read_export

START = datetime.datetime(2027, 1, 25)


def yard():
    """Each container's number, block, bay, row, tier and departure."""
    draw = random.Random(1)
    slots = [
        (block, bay, row, tier)
        for block in ("A", "B")
        for bay in range(1, 24, 2)
        for row in range(1, 6)
        for tier in range(1, draw.randint(1, 5))
    ]
    draw.shuffle(slots)
    return [
        (f"DEMU{i:07}", *slot, START + datetime.timedelta(hours=draw.randrange(300)))
        for i, slot in enumerate(slots)
    ]


YARD = yard()


def saved(header, rows, delimiter=",", encoding="utf-8", before="", after=""):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows([*header, *rows])
    Path("export.csv").write_bytes((before + text.getvalue() + after).encode(encoding))
    return "export.csv"


def taken(export, *options):
    """The export under its draft, with every proposal taken."""
    text = run("site", export, *options).stdout
    Path("site.toml").write_text(text.replace("FILL IN: ", ""), "utf-8")
    return read_export(export, "site.toml")


def assert_is_the_yard(export):
    found = [(x.id, *x.slot, x.departure) for x in export.terminal.containers]
    assert found == [(*x[:5], f"{x[5]:%Y-%m-%d %H:%M}") for x in YARD]


def test_a_draft_lists_the_values_and_is_refused_until_it_is_filled():
    assert "gaps marked FILL IN" in run("site", EXPORT, "-o", "site.toml").stderr
    text = Path("site.toml").read_text()
    assert '"OOG": "N" (101), "Y" (1)' in text and 'size.40 = ["42G1", "45G1"]' in text
    refusal = run("site", EXPORT, "--site", "site.toml", expect=2).stderr
    assert 'blocks.height has a gap to fill: "FILL IN: 4"' in refusal
    assert '"FILL IN: OOG"' in refusal and "\\n" not in refusal
    assert "exists" in run("site", EXPORT, "-o", "site.toml", expect=2).stderr


def test_the_draft_of_the_example_becomes_its_site_file():
    text = run("site", EXPORT).stdout.replace("FILL IN: ", "")
    for old, new in [
        ('# { column = "OOG", yes = ["Y"]', '{ column = "OOG", yes = ["Y"]'),
        ('# { column = "Weight Class", order = ["H", "L", "M"]', "{ ?"),
        ("{ ?", '{ column = "Weight Class", order = ["H", "M", "L"]'),
        ('  "OOG",\n', ""),
        ('  "Weight Class",\n', ""),
        ('names = ["M"]', 'names = ["M"]\nskip = true'),
    ]:
        assert old in text
        text = text.replace(old, new)
    Path("site.toml").write_text(text)
    drafted, meant = (read_export(EXPORT, site).terminal for site in ("site.toml", SITE))
    assert (drafted.containers, drafted.blocks) == (meant.containers, meant.blocks)


@pytest.mark.parametrize(
    "code",
    [
        "{0}-{1}-{2}-{3}",
        "Y-CT1-{0}.{1:03}.{2:02}.{3}",
        "{0}{1:02}{2}{3}",
        "{0}{1:03}{2:02}{3}",
        "{0}{1:02}/{2}/{3}",
        "{0} {2:02} {1:02} {3}",
        "T4/{0}{1:02}{2}.{3}",
    ],
)
def test_a_position_code_is_found_under_any_heading(code):
    rows = [(x[0], code.format(*x[1:5]), x[5], 9000 + 7 * i) for i, x in enumerate(YARD)]
    assert_is_the_yard(taken(saved([("Namba", "Mahali", "Kuondoka", "Uzito")], rows)))


@pytest.mark.parametrize(
    ("pattern", "language"),
    [
        ("dd.MM.yyyy HH:mm", "de"),
        ("M/d/yy h:mm a", "en"),
        ("dd-MMM-yy HHmm", "en"),
        ("yyyyMMddHHmm", "en"),
        ("yyyy-MM-dd'T'HH:mm:ss", "en"),
        ("HH:mm dd/MM/yyyy", "vi"),
        ("d MMM yyyy h:mm a", "es"),
        ("EEE d MMMM yyyy HH'h'mm", "fr"),
        ("d MMMM yyyy HH:mm", "ru"),
        ("yyyy年M月d日 HH:mm", "ja"),
        ("yyyy/M/d ah:mm", "zh"),
        ("yyyy. M. d. a h:mm", "ko"),
        ("dd.MM.yyyy HH:mm-HH:59", "de"),
    ],
)
def test_a_time_is_found_in_any_language(pattern, language):
    rows = [(*x[:5], format_datetime(x[5], pattern, locale=language)) for x in YARD]
    assert_is_the_yard(taken(saved(["abcdef"], rows)))


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Behälter Block Bucht Reihe Lage Tag Zeit", "cp1252"),
        ("Номер Зона Секция Линия Высота День Час", "cp1251"),
        ("箱号 箱区 贝位 排 层 日期 时间", "gbk"),
    ],
)
def test_the_form_of_a_file_is_found(header, encoding):
    rows = [(*x[:5], f"{x[5]:%d.%m.%Y}", f"{x[5]:%H:%M}") for x in YARD]
    file = saved([header.split()], rows, ";", encoding, "Report, 24.01.2027\n\n", "Total: 232\n")
    assert_is_the_yard(taken(file))
    assert f'encoding = "FILL IN: {encoding}"' in run("site", file).stdout


def test_a_workbook_with_no_headings():
    book = openpyxl.Workbook()
    book.active.append(["legend", "none"])
    sheet = book.create_sheet("Yard")
    for row in YARD:
        sheet.append([*row[:3], row[3] - 1, row[4] - 1, row[5]])
    book.save("export.xlsx")
    assert_is_the_yard(taken("export.xlsx"))


def test_bays_that_overlap_are_found_without_a_size():
    rows = [(x[0], x[1], x[2] + (x[3] > 3 and x[2] % 4 == 1), *x[3:]) for x in YARD]
    rows = [x for x in rows if x[3] <= 3 or x[2] % 2 == 0]
    export = taken(saved([("Unit", "Block", "Bay", "Row", "Tier", "ETD")], rows))
    assert {(x.slot.bay % 2, x.long) for x in export.terminal.containers} == {(0, True), (1, False)}


def test_what_is_doubtful_is_a_gap():
    rows = [
        (*x[:5], f"{x[5].hour % 12 + 1:02}/01/2027" if i else "TBA") for i, x in enumerate(YARD)
    ]
    text = run("site", saved([("Unit", "Block", "Bay", "Row", "Tier", "Gate")], rows)).stdout
    assert 'departure.columns = ["FILL IN: Gate"]' in text and 'tier = "Tier"' in text
    assert 'departure.format = ["FILL IN: %d/%m/%Y"]' in text and '"FILL IN: TBA"' in text


def test_the_user_may_give_roles_and_the_pattern():
    rows = [(x[0], f"{x[4]}{x[3]}{x[2]:02}{x[1]}", START, x[5]) for x in YARD]
    options = "--position", "{tier:1}{row:1}{bay:2}{block}", "--column", "departure=D"
    assert_is_the_yard(taken(saved(["abcd"], rows), *options))
    assert "no column 'e'" in run("site", "export.csv", "--column", "id=e", expect=2).stderr


def test_no_cell_can_write_an_entry():
    hostile = 'x"\n[crane]\nrow_pitch = 9 # \x1b[31m\\'
    rows = [(*x, hostile) for x in YARD]
    export = taken(saved([("Unit", "Block", "Bay", "Row", "Tier", "ETD", hostile)], rows))
    assert_is_the_yard(export)
    assert export.site.blocks["A"].crane.row_pitch != 9
    assert "\x1b" not in Path("site.toml").read_text()


def test_a_finished_site_file_is_tried():
    text = run("site", EXPORT, "--site", SITE).stdout
    assert "B      RTG2      4       4     3          23       23       0" in text
    assert "Bay B/10, row 2: a container floats" in text
