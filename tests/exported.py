"""The files of exports/: the options under which each is read, and the stacks that it then gives.

A file with a `cause` is refused under its `given` options. The options that settle it are in the
message, unless it must be read `by` others. Files that no option reads have no stacks.
"""

import shlex
from typing import NamedTuple


class Export(NamedTuple):
    stacks: list | None
    given: str = "--height 3"
    cause: str = ""
    by: str = ""

    @property
    def options(self):
        return shlex.split(self.given)


BY_HOUR = [[1, 4], [3, 2]]
TIED = [[1, 2], [3], []]
CODED = "--position Y-DEMO-{block:1}{bay:2}{stack:2}.{tier}"
EXPORTED = {
    "second-key.csv": Export(
        TIED, "--height 3 --rows 3 --column departure=ETD --column priority=WtClass"
    ),
    "second-key-as-hour.csv": Export(
        TIED, "--height 3 --rows 3 --column departure=ETD --column 'priority=POD Seq'"
    ),
    "height-column.csv": Export([[1, 2], [3, 3]], cause="the column 'Max Tiers' has 2"),
    "departed-units.csv": Export(
        [[1, 2], [], []],
        "--height 3 --rows 3",
        "line 4: the container 'DEMU1000003' has 'Departed'",
    ),
    "filtered.xlsx": Export([[1], [2], [7]], cause="line 3 is hidden"),
    "overheight.csv": Export([[1, 2], [3]], cause="'DEMU1000003' has 'Overheight 80cm'"),
    "row-and-column.csv": Export(
        [[1, 3]], "--height 3 --select 1", "the column 'column' may tell bays apart"
    ),
    "prefixed-headings.csv": Export([[1, 3]], "--height 3 --select 34"),
    "time-as-fraction.xlsx": Export([[1, 3], [2, 4], [5]]),
    "time-on-dummy-date.xlsx": Export([[1, 4], [2, 5], [3]]),
    "flag-beats-date.csv": Export([[1, 3], [4, 2]], cause="both 'Priority' and 'ETD'"),
    "size-nominal.csv": Export([[1]], cause="line 2: this is a 40-foot container"),
    "size-48-foot.csv": Export([[4], [2]], "", "line 4: the size 'M5G1' is not known"),
    "even-bays-overlap.csv": Export(
        [[1, 3], [2]], "--select A/02", "bay A/04 may also take up row 2"
    ),
    "odd-and-even-bays.csv": Export(
        [[1, 3], [2]], "--select A/01", "bay A/02 may also take up row 2"
    ),
    "two-sizes-one-row.csv": Export(
        [[1, 2], []], "--height 3 --rows 3 --select A/01", "also takes up row 3"
    ),
    "null-date.csv": Export([[1, 3], [2]], "--height 3 --rows 2", "line 3: '1900-01-01 00:00'"),
    "ddmmyyhhmm.csv": Export(None, "", "line 5: '0104260600' may be a date"),
    "half-converted.xlsx": Export(None, cause="swapped day and month"),
    "epoch-1904.xlsx": Export([[1, 3], [2, 4], [5]]),
    "formula-zero.xlsx": Export(None, cause="a formula with no saved value"),
    "row-before-bay.csv": Export(
        [[1, 3], [4, 2]], "--height 3 --select A/03", "no column for the stack"
    ),
    "row-is-the-bay.csv": Export(
        [[1, 5], [2]],
        "--select A/11",
        "if 'Row' is the bay",
        "--column bay=Row --column stack=Column",
    ),
    "packed-in-a-code.csv": Export(
        [[1, 3], [2], [2]], "--select A/12", "--position PATTERN", CODED
    ),
    "no-departure.csv": Export([[1, 3], [2]], cause="line 3: the departure is missing"),
    "gbk.csv": Export([[1, 3], [4, 2]], cause="give --encoding gb18030"),
    "ids-left-out.csv": Export(
        [[1, 2], [3]],
        cause="if the row comes first",
        by="--position {block}-{bay}-{stack}-{tier} --column 'departure=Ngày tàu chạy'",
    ),
    "records.json": Export(None, cause="save a list of records as CSV"),
    "drawn.txt": Export(None, cause="draws slots in brackets"),
    "stray-cell.xlsx": Export(None, cause="the cell XFD240 lies far"),
    "grid-typo.csv": Export(None, cause="line 3: each entry must be a whole number, not 'x5'"),
    "one-full-bay.csv": Export([[1, 2], [3, 3]], "--height 2 --rows 2 --select 1"),
    "a-m.csv": Export(BY_HOUR),
    "13h.csv": Export(BY_HOUR),
    "korean-noon.csv": Export(BY_HOUR),
    "weekday.tsv": Export([[1, 3], [4, 2]]),
    "leading-zero.xlsx": Export(
        [[1, 2], [3, 4], [5]], "--height 3 --position {bay:2}{stack:2}{tier:2}"
    ),
    "stack-words.csv": Export([[1, 3], [2, 5, 4], [6]], "--height 4"),
    "bare-stack-numbers.bay": Export([[1, 3], [2, 5, 4], [6]], ""),
    "from-zero.csv": Export([[0], [1, 2], [3]]),
    "grid-floats.csv": Export([[2, 7, 4], [5, 1, 8], [3, 6]], "--height 4"),
    "sparse-sheets.xlsx": Export([[1, 2], [3]], cause="D999999 lies far", by="--sheet 1"),
    "names-for-a-spreadsheet.csv": Export([[1, 2], [3]], "--select 1/03"),
}
