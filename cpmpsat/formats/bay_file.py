"""From a file to its bays."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpmpsat.bay import Bay, InputError, checked_stacks, excerpt, whole_number
from cpmpsat.formats.bays.height import choose_height
from cpmpsat.formats.bays.listing import Account, Listing
from cpmpsat.formats.layouts import read_listings
from cpmpsat.formats.options import ReadingOptions, checked_options
from cpmpsat.formats.tables.given import Options, pasteable
from cpmpsat.formats.tables.guess.padding import check_padding
from cpmpsat.formats.text import NotABay, decode, pointing_to_encoding, read_bytes

if TYPE_CHECKING:
    from typing_extensions import Unpack

MAX_YARD_FILE = 16 << 20
MOST_SHEETS = 50  # that are searched for a bay
ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class BayFile:
    """The bays that a file lists, under the options of `read_bay`. `notes` hold for all of them."""

    def __init__(self, path: Path, **given: Unpack[ReadingOptions]) -> None:
        self._options = options = checked_options(given)
        self._height_from = path.name, options.height, options.extra_tiers
        self.notes: list[str] = []
        data, sheet = read_bytes(path, MAX_YARD_FILE), None
        if data.startswith(OLD_OFFICE):
            raise NotABay("this is an old or a locked Office file; save it as plain .xlsx or CSV")
        if data.startswith(ZIP):
            sheet, self.listings = _read_workbook(data, options, self.notes)
        else:
            text = decode(data, options.encoding, self.notes)
            with pointing_to_encoding(self.notes):
                self.listings = read_listings(text, options)
        self.account: Account | None = self.listings[0].account
        if self.account is not None:
            self.account = self.account | {"sheet": sheet}
            self.notes += self.account.pop("notes", ())
        self._is_list = self.account is not None and self.account["layout"] == "yard-list"
        self.notes += self._unused(sheet)

    def _unused(self, sheet: str | None) -> list[str]:
        options = self._options
        flags = {
            "--sheet": options.sheet and not sheet,
            "--labels": options.labels and self._is_list,
        }
        if not self._is_list:
            flags |= {"--column": options.columns, "--position": options.position}
            flags |= {"--size": options.size, "--reverse priority": "priority" in options.reverse}
            flags |= {"--reverse tier": "tier" in options.reverse and self.account is None}
        unused = [flag for flag, given in flags.items() if given]
        if any(flag.startswith("--reverse") for flag in unused):
            raise InputError(f"{unused[-1]} does not apply to this file's layout")
        return [f"{', '.join(unused)} does not apply to this file, and was not used"] * bool(unused)

    def name(self, listing: Listing) -> str:
        """A file's only bay needs none."""
        return listing.name if len(self.listings) > 1 else ""

    def bay(self, listing: Listing, notes: list[str]) -> Bay:
        notes += listing.notes
        if listing.fault:
            raise listing.fault
        stacks, label = listing.stacks, listing.label
        checked_stacks(stacks)
        tiers, source = choose_height(stacks, listing.height, *self._height_from, notes)
        tiers = whole_number(tiers, "the height")
        for s, (stack, line) in enumerate(zip(stacks, listing.lines, strict=False)):
            if len(stack) > tiers > 0:
                raise InputError(
                    f"line {line}: stack {listing.rows[s] if listing.rows else s + 1} has "
                    f"{len(stack)} containers, above the height {tiers} from {source}"
                )
        if not listing.counted and self._options.empty is None:
            check_padding(stacks, tiers, notes)
        if self.name(listing):
            label = f"{label}, bay {listing.name}" if label else listing.name
        described = {"ids": listing.ids, "times": listing.times, "rows": listing.rows}
        if not self._is_list:
            stacks, described = _widened(stacks, described, self._options)
        return Bay(
            stacks, tiers, label=label, height_source=source, reading=self.account, **described
        )


def _widened(
    stacks: list[list[int]], described: dict[str, Any], options: Options
) -> tuple[list[list[int]], dict[str, Any]]:
    """Where a layout lists its stacks one by one, --rows names them, and adds empty ones."""
    width = len(options.row_names or ()) or options.width or len(stacks)
    if width < len(stacks):
        raise InputError(f"--rows says {width} stacks, but the file lists {len(stacks)}")
    more: list[list[int]] = [[] for _ in range(width - len(stacks))]
    if more and described["rows"] and not options.row_names:
        raise InputError("this file names its stacks, so --rows must name the further ones too")
    ids = described["ids"] + more if isinstance(described["ids"], list) else described["ids"]
    return stacks + more, described | {"ids": ids, "rows": options.row_names or described["rows"]}


def _read_workbook(data: bytes, options: Options, notes: list[str]) -> tuple[str, list[Listing]]:
    """The user's sheet, or else the only visible one that holds bays."""
    from cpmpsat.formats.tables.workbook import Workbook

    book = Workbook(data, MAX_YARD_FILE)
    sheets = book.visible if options.sheet is None else [book.named(options.sheet)]
    outcomes: dict[str, list[Listing] | InputError] = {}
    for sheet in sheets if len(sheets) <= MOST_SHEETS else ():
        if (text := book.text(sheet)).strip(',"\n') or len(sheets) == 1:
            try:
                outcomes[sheet] = read_listings(text, options.but(delimiter=","))
            except InputError as error:
                error.args = (f"sheet {excerpt(sheet)}: {error}",)
                outcomes[sheet] = error
    # A faulty bay, or a table of slots under unknown headings, may be the sheet that is meant.
    likely = [x for x, y in outcomes.items() if not isinstance(y, NotABay) or y.has_slots]
    likely = likely or list(outcomes)
    if len(likely) != 1:
        choices = " or ".join(pasteable("--sheet", name) for name in (likely or book.sheets)[:20])
        raise InputError(f"the workbook has no single sheet of containers; give {choices}")
    if isinstance(outcome := outcomes[likely[0]], InputError):
        raise outcome
    if options.sheet is None and (others := [x for x in outcomes if x != likely[0]]):
        notes.append(
            f"these sheets hold no bay, and were left out: {', '.join(map(excerpt, others))}"
        )
    return likely[0], outcome
