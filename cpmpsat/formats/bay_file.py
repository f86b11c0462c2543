"""From a file to its bays."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpmpsat.bay import Bay, InputError, checked_stacks, whole_number
from cpmpsat.formats.bays.height import choose_height
from cpmpsat.formats.bays.listing import Account, Listing
from cpmpsat.formats.layouts import read_listings
from cpmpsat.formats.options import ReadingOptions, checked_options
from cpmpsat.formats.tables.given import Options
from cpmpsat.formats.tables.guess.padding import check_padding
from cpmpsat.formats.text import (
    NOT_UTF8,
    NotABay,
    decode,
    pointing_to_encoding,
    read_bytes,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

MAX_YARD_FILE = 16 << 20
MAX_RETRIED = 2 << 20  # bytes of a file that is tried in each of the code pages
CODE_PAGES = ("gb18030", "big5", "cp932", "cp949", "cp1250", "cp1251", "cp1253", "cp1254", "cp850")
ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class BayFile:
    """The bays that a file lists, under the options of `read_bay`. `notes` hold for all of them."""

    def __init__(self, path: Path, **given: Unpack[ReadingOptions]) -> None:
        self._options = options = checked_options(given)
        self._height_from = path.name, options.height, options.extra_tiers
        self.notes: list[str] = []
        sheet, self.listings = _read(path, options, self.notes)
        self.account: Account | None = self.listings[0].account
        if self.account is not None:
            self.account = self.account | {"sheet": self.account.get("sheet", sheet)}
            self.notes += self.account.pop("notes", ())
        self._is_list = self.account is not None and self.account["layout"] == "yard-list"
        self.notes += self._unused(sheet)

    def _unused(self, sheet: str | None) -> list[str]:
        options = self._options
        flags = {
            "--sheet": options.sheet and not sheet,
            "--hidden": options.hidden is not None and not sheet,
            "--labels": options.labels and self._is_list,
        }
        if not self._is_list:
            flags |= {"--column": options.columns, "--position": options.position}
            flags |= {"--overlap": options.overlap, "--last": options.last}
            flags |= {"--size": options.size, "--reverse priority": "priority" in options.reverse}
            flags |= {"--reverse tier": "tier" in options.reverse and self.account is None}
        unused = [flag for flag, given in flags.items() if given]
        for flag in (flag for flag in unused if flag.startswith(("--reverse", "--last"))):
            raise InputError(f"{flag} does not apply to this file's layout")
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
        if tiers > (listing.height.limit or tiers) and not isinstance(self._options.height, str):
            raise InputError(f"the height is {tiers} from {source}, but {listing.height.beyond}")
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
        account = self.account
        if self._options.site is not None:  # each of its bays has an account of its own
            account = {k: x for k, x in (listing.account or {}).items() if k != "notes"}
            source = "the site file"
        return Bay(stacks, tiers, label=label, height_source=source, reading=account, **described)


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


def _read(path: Path, options: Options, notes: list[str]) -> tuple[str | None, list[Listing]]:
    """The name of the sheet, if one was chosen, and the bays."""
    if options.site is not None:
        from cpmpsat.formats.sites.bays import site_listings

        if not (listings := site_listings(path, options.site)):
            raise InputError("the export has no container in the yard")
        return None, listings
    data = read_bytes(path, MAX_YARD_FILE)
    if data.startswith(OLD_OFFICE):
        raise NotABay("this is an old or a locked Office file; save it as plain .xlsx or CSV")
    if data.startswith(ZIP):
        from cpmpsat.formats.sheets import read_workbook

        return read_workbook(data, MAX_YARD_FILE, options, notes)
    return None, _read_text(data, options, notes)


def _read_text(data: bytes, options: Options, notes: list[str]) -> list[Listing]:
    """If it cannot be read as Windows-1252, the error names the encodings in which it can."""
    text = decode(data, options.encoding, notes)
    with pointing_to_encoding(notes):
        try:
            return read_listings(text, options)
        except InputError as error:
            retried = NOT_UTF8 in notes and len(data) <= MAX_RETRIED
            if not (fitting := [x for x in CODE_PAGES if retried and _fits(data, x, options)]):
                raise
            kind = type(error)
    choices = " or ".join(f"--encoding {name}" for name in fitting)
    raise kind(f"the file is not UTF-8, and makes no sense as Windows-1252; give {choices}")


def _fits(data: bytes, encoding: str, options: Options) -> bool:
    try:
        return not all(x.fault for x in read_listings(decode(data, encoding, []), options))
    except InputError:
        return False
