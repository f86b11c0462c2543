"""Which columns say when a container leaves, and whether one that is left out could matter."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from contextlib import suppress

from cpmpsat.bay import InputError
from cpmpsat.formats.guess import time_parts, words
from cpmpsat.formats.guess.header import CLAIMS, Header, check_single, claim_of, counts_down
from cpmpsat.formats.options import ORDER_ROLES, TIME_PARTS, Options
from cpmpsat.formats.text import INTEGER, Line, as_number
from cpmpsat.formats.yards.departures import dense_ranks
from cpmpsat.formats.yards.priorities import Priorities, order_text
from cpmpsat.formats.yards.reading import Order, Part
from cpmpsat.formats.yards.table import Row
from cpmpsat.formats.yards.times import parse_time

CALENDAR = {"year", "month", "week", "day"}
CLOCKS = {"moment", "time", "hour"}
LARGEST_TURN = 99_999  # a larger "order" is the number of a customer's order
# The claims that each claim goes before with a mere note, even if they order a bay otherwise.
OUTRANKS = {
    "plain priority": {"plain priority", "priority", "group", "plain departure", "departure"},
    "priority": {"group"},
    "group": {"plain departure"},
}


class OrderGuess:
    """`lead` is enough to tell containers from other lines. `whole` then looks at their bays."""

    def __init__(
        self, header: Header, rows: list[Row], taken: Collection[int], options: Options
    ) -> None:
        self._header, self._options, self._rows = header, options, rows
        self._free = [i for i in header.free if i not in taken]
        self._claims = {i: claim for i in self._free if (claim := self._claim(i))}
        self._given = [(role, i) for role, i in header.given if role in ORDER_ROLES]
        self.notes: list[str] = []
        self.lead = self._given_parts() if self._given else self._best_claims()

    def _cells(self, column: int) -> list[str]:
        return [row.value(column) for row in self._rows]

    def _kind(self, column: int, claimed: bool = False) -> str | None:
        heading = self._header.headings[column]
        claimed = claimed or "departure" in (claim_of(heading) or "")
        return time_parts.kind_of(heading, self._cells(column), claimed)

    def _claim(self, column: int) -> str | None:
        """A heading that is not plain counts only if the cells bear it out."""
        heading = self._header.headings[column]
        claim = claim_of(heading)
        if claim is None or claim.startswith("plain") or words.english(heading) == "group":
            return claim
        kind = self._kind(column)
        if claim == "sequence":
            return claim if self._turns(column) else None
        if claim == "departure" and not _speaks_of_time(heading):
            worded = not all(map(INTEGER.fullmatch, filter(None, self._cells(column))))
            return claim if worded and kind in ("moment", "date", "time") else None
        return claim if kind else None

    def _turns(self, column: int) -> list[int]:
        """A column's small whole numbers, if most of its cells are such."""
        cells = list(filter(None, self._cells(column)))
        numbers = [x for x in map(as_number, cells) if type(x) is int]
        return numbers if 2 * len(numbers) > len(cells) and max(numbers) <= LARGEST_TURN else []

    def _given_parts(self) -> tuple[Part, ...]:
        parts = [
            Part(i, role if role in TIME_PARTS else self._kind(i, role != "priority") or "number")
            for role, i in self._given
        ]
        plain = all(role == "priority" for role, _ in self._given)
        if (
            plain
            and all(self._is_whole(i) for i, _ in parts)
            and all(x != "date" for _, x in parts)
        ):
            known = all(kind in CALENDAR for _, kind in parts)
            return tuple(Part(i, "number") for i, _ in (_by_weight(parts) if known else parts))
        kinds = [kind for _, kind in parts]
        if "number" in kinds and set(kinds) != {"number"}:  # they take the places that are left
            places = ["hour", "minute"] if "date" in kinds else ["year", "month", "day"]
            places = [place for place in places if place not in kinds]
            places = places if "date" in kinds else places[-kinds.count("number") :]
            parts = [Part(i, places.pop(0) if x == "number" and places else x) for i, x in parts]
        return tuple(parts)

    def _is_whole(self, column: int) -> bool:
        return all(map(INTEGER.fullmatch, filter(None, self._cells(column))))

    def _best_claims(self) -> tuple[Part, ...]:
        header, claims = self._header, dict(self._claims)
        for i in [i for i in claims if claims[i] == "group" and len(claims) > 1]:
            if not any(INTEGER.fullmatch(x) or parse_time(x) for x in set(self._cells(i))):
                del claims[i]
                self.notes.append(f"the column {header.name(i)} has no numbers, and was left out")
        claims = {i: claims[i] for i in claims if any(self._cells(i))} or claims
        if not claims:
            return ()
        best = min(claims.values(), key=CLAIMS.index)
        columns = [i for i in claims if claims[i] == best]
        if best == "plain priority":
            plain = words.PLAIN["priority"]
            columns = [min(columns, key=lambda i: plain.index(words.english(header.headings[i])))]
            check_single("priority", columns[0], header)
        parts = [Part(i, self._kind(i) or "number") for i in columns]
        if len(parts) > 1 and not _fit_together([kind for _, kind in parts]):
            raise self._rivalry(columns[:1], columns[1])
        return tuple(parts)

    def whole(self, bays: list[list[Row]], taken: Collection[int]) -> Order:
        """`bays` has the containers of each bay, and `taken` the columns that tell them apart."""
        self._rows = sorted((row for bay in bays for row in bay), key=lambda row: row.line.number)
        self._free = [i for i in self._free if i not in taken]
        parts = self._completed(self.lead, bays)
        order = self._settled(parts, self.notes)
        if not self._given:
            self._check_rivals(order, bays)
        if order.timed and "priority" in self._options.reverse:
            raise InputError("--reverse priority applies to numbers, and these are times")
        if not order.timed:
            reverse = counts_down("priority", parts[0].column, self._header, self._options)
            order = order._replace(reverse=reverse)
        self._describe(order)
        return order

    def _describe(self, order: Order) -> None:
        names = ", ".join(map(self._header.name, order.columns))
        if len(order.parts) > 1 and order.timed:
            self.notes.append(f"each departure is put together from {names}")
        elif len(order.parts) > 1:
            self.notes.append(f"the priorities are the ranks by {names}, compared in that order")
        elif not order.timed and time_parts.may_be_dates(self._cells(order.columns[0])):
            option = self._header.option("departure", order.columns[0])
            self.notes.append(f"the priorities were read as plain numbers; for dates give {option}")
        if order.windows:
            self.notes.append("each departure is a window, and its start counts")
        if order.reverse:
            self.notes.append("the priorities were negated, so that the largest leaves first")

    def _is_departure(self, column: int) -> bool:
        given = any(i == column and role != "priority" for role, i in self._given)
        return given or "departure" in self._claims.get(column, "")

    def _settled(self, parts: Iterable[Part], notes: list[str]) -> Order:
        parts = tuple(parts)
        kinds = [kind for _, kind in parts]
        if len(parts) == 1:
            column = parts[0].column
            timed = time_parts.are_times(self._cells(column), self._is_departure(column))
        else:
            dated = {"day", "date"} & set(kinds) or not {"year", "month"} & set(kinds)
            timed = "number" not in kinds and "week" not in kinds and bool(dated)
            parts = parts if "number" in kinds else tuple(_by_weight(parts))
            if timed and len({"date" if x == "moment" else x for x in kinds}) < len(kinds):
                raise InputError("--column gives one part of the departure twice")
        if not timed:
            return Order(parts)
        order = Order(parts, timed=True)
        windows = self._options.windows
        if windows is None:
            windows = time_parts.are_windows(self._lines(order))
        order = order._replace(windows=windows)
        orders = time_parts.date_orders(self._lines(order), self._options.date_order, notes)
        return order._replace(date_orders=orders)

    def _lines(self, order: Order) -> list[Line]:
        return [Line(row.line.number, order_text(row, order)) for row in self._rows]

    def _ranks(self, parts: Iterable[Part], bays: list[list[Row]]) -> list[list[int] | None]:
        """How these columns would order each bay, where they can."""
        ranks: list[list[int] | None] = [None] * len(bays)
        with suppress(InputError):
            order = self._settled(parts, [])
            priorities = Priorities(order._replace(date_orders=order.date_orders[:1]), self._rows)
            for b, rows in enumerate(bays):
                with suppress(InputError):
                    ranks[b] = dense_ranks(priorities.of(rows, []))
        return ranks

    def _completed(self, lead: tuple[Part, ...], bays: list[list[Row]]) -> tuple[Part, ...]:
        """Adds the parts of the time that plainly belong to it, and refuses those that may."""
        if all(x == "number" or x in CALENDAR for _, x in lead) and not self._is_departure(
            lead[0][0]
        ):
            return lead
        header, parts = self._header, lead
        if len(lead) == 1 and lead[0].kind == "number":
            parts = (Part(lead[0].column, "day"),)
        found = [
            Part(i, kind)
            for i in self._free
            if i not in dict(lead) and (kind := self._kind(i)) and kind in self._lacking(parts)
        ]
        if parts != lead:  # a number of no stated unit is not the day of any month
            found = [part for part in found if part.kind not in CALENDAR]
        foreign = [part for part in found if self._relation(part) == "foreign"]
        found = [part for part in found if part not in foreign]
        own = _useful(parts, [part for part in found if self._relation(part) == "own"])
        if own and not self._given and _fit_together([kind for _, kind in (*parts, *own)]):
            before, after = self._ranks(lead, bays), self._ranks((*parts, *own), bays)
            legible = all(new or not old for old, new in zip(before, after, strict=True))
            paired = {kind for _, kind in (*parts, *own)} == {"date", "time"}
            paired = paired and all(self._is_plainly_own(i) for i, _ in own)
            needed = before != after or paired or not self._is_whole(lead[0].column)
            if (legible and needed and any(after)) or (paired and not any(before + after)):
                lead = parts = (*parts, *own)
        left = [part for part in found if part.kind in self._lacking(parts) and part not in lead]
        for extra in ([*_useful(parts, left)], *([part] for part in left)):
            varied = [i for i, _ in extra if len(set(self._cells(i))) > 1]
            usable = extra == _useful(parts, extra) and len(dict(extra)) == len(
                {x for _, x in extra}
            )
            if varied and usable and self._ranks((*parts, *extra), bays) != self._ranks(lead, bays):
                whole = " ".join(
                    header.option("departure", i) for i, _ in _by_weight((*parts, *extra))
                )
                aside = " ".join(header.option("ignore", i) for i in varied)
                raise header.error(
                    f"the column {header.name(varied[0])} may hold a part of the departure, and "
                    f"the order depends on it; give {whole} if it does, or {aside} if not"
                )
        for i, kind in foreign:
            if (
                kind in self._lacking(parts)
                and kind in ("date", "time")
                and len(set(self._cells(i))) > 1
            ):
                self.notes.append(
                    f"the column {header.name(i)} was passed over; if it has the {kind} of "
                    f"departure, give {self._choice([*dict(lead), i], 'departure')}"
                )
        return lead

    def _lacking(self, parts: tuple[Part, ...]) -> set[str]:
        kinds = {kind for _, kind in parts}
        lacking = {"am-pm", "zone"} | ({"minute"} if "hour" in kinds else set())
        if not kinds & CLOCKS:
            lacking |= {"time", "hour", "minute"}
        if not kinds & {"moment", "date"}:
            lacking |= CALENDAR | (set() if kinds & CALENDAR else {"date"})
        for i, kind in parts:
            time = parse_time(next(filter(None, self._cells(i)), "")) if kind == "date" else None
            if time and time.kind == "a date without a year":
                lacking.add("year")
        return lacking - kinds

    def _relation(self, part: Part) -> str:
        """Is a part of a time the departure's "own", or "foreign" like an arrival, or "unknown"?"""
        heading = self._header.headings[part.column]
        if words.LEAVING.occur_in(heading) and claim_of(heading):
            return "own"
        if words.ARRIVING.occur_in(heading):
            return "foreign"
        spelled = part.kind == "am-pm" and len(max(self._cells(part.column))) > 1
        own = spelled or words.LEAVING.occur_in(heading) or _is_only_time(heading)
        return "own" if own else "unknown"

    def _is_plainly_own(self, column: int) -> bool:
        heading = self._header.headings[column]
        return _is_only_time(heading.lower().removeprefix("sailing"))

    def _check_rivals(self, order: Order, bays: list[list[Row]]) -> None:
        header, lead = self._header, self._claims[self.lead[0].column]
        constant = len({order_text(row, order) for row in self._rows}) == 1
        for i in self._free:
            claim = (
                None if i in order.columns else self._claims.get(i) or self._faint_claim(i, lead)
            )
            if claim is None or len(set(filter(None, self._cells(i)))) < 2:
                continue
            kind = self._kind(i)
            if kind is None or (kind not in ("number", "moment", "date") and order.timed):
                continue  # a part that the departure has already
            if claim in OUTRANKS.get(lead, ()) and not (constant and lead == "group"):
                self.notes.append(
                    f"the priorities are from the column {header.name(order.columns[0])}, "
                    f"and not from {header.name(i)}"
                )
                continue
            filled = [[row for row in rows if row.value(i)] for rows in bays]
            ours, theirs = self._ranks(order.parts, filled), self._ranks([Part(i, kind)], filled)
            coarser = kind == "date" and order.timed  # the same departures, without their hours
            if any(
                a and b and (_contradicts(a, b) if coarser else a != b)
                for a, b in zip(ours, theirs, strict=True)
            ):
                raise self._rivalry(order.columns, i)

    def _faint_claim(self, column: int, lead: str) -> str | None:
        """A bare "Seq" may be the order. Beside a group, so may any column of turns or times."""
        heading, turns = self._header.headings[column], self._turns(column)
        if "priority" in lead or not heading or words.WEIGHT.occur_in(heading):
            return None
        if turns and turns == list(range(turns[0], turns[0] + len(turns))):
            return None  # it numbers the lines
        if turns and all(x in words.SEQUENCE for x in words.bare(heading).split() or [""]):
            return None if re.search(r"(?i)order.*(no|nr|num|#)", heading) else "sequence"
        if lead != "group" or words.ARRIVING.occur_in(heading):
            return None
        if len(turns) > 3 and sorted(turns) == list(range(1, len(turns) + 1)):
            return "sequence"
        return "departure" if self._kind(column) in ("moment", "date") else None

    def _choice(self, columns: list[int], role: str = "") -> str:
        role = role or ("departure" if self._is_departure(columns[0]) else "priority")
        return " ".join(self._header.option(role, i) for i in columns)

    def _rivalry(self, columns: list[int], rival: int) -> InputError:
        header = self._header
        return header.error(
            f"both {header.name(columns[0])} and {header.name(rival)} may give the order in which "
            f"the containers leave; give {self._choice([rival])} or {self._choice(columns)}"
        )


def _contradicts(ours: list[int], theirs: list[int]) -> bool:
    pairs = sorted(set(zip(ours, theirs, strict=True)))
    return [b for _, b in pairs] != sorted(b for _, b in pairs) or len(dict(pairs)) < len(pairs)


def _speaks_of_time(heading: str) -> bool:
    return any(known.occur_in(heading) for known in words.TIME_WORDS.values())


def _is_only_time(heading: str) -> bool:
    parts = [x for x in words.bare(heading).split() if x not in words.TIME_FILLERS]
    known = words.TIME_WORDS.values()
    return bool(parts) and all(x in ("am", "pm") or any(x in kind for kind in known) for x in parts)


def _by_weight(parts: Iterable[Part]) -> list[Part]:
    return sorted(parts, key=lambda x: TIME_PARTS.index(x.kind if x.kind in TIME_PARTS else "date"))


def _fit_together(kinds: list[str]) -> bool:
    """Are these the parts of one time, each once?"""
    whole = {"date" if kind == "moment" else kind for kind in kinds}
    doubled = ({"date", "day"}, {"time", "hour"}, {"moment", "time"}, {"moment", "hour"})
    twice = len(whole) < len(kinds) or any(pair <= {*kinds, *whole} for pair in doubled)
    return "number" not in kinds and not twice


def _useful(have: tuple[Part, ...], found: list[Part]) -> list[Part]:
    """Without the parts that others make needless, or that mean nothing alone."""
    kinds = {kind for _, kind in (*have, *found)}
    needless = (
        {"month", "week", "day"} if "date" in kinds else {"week"} if "month" in kinds else set()
    )
    if "date" in {kind for _, kind in found}:
        needless.add("year")
    needless |= {"hour", "minute"} if "time" in kinds else set() if "hour" in kinds else {"minute"}
    needless |= set() if kinds & CLOCKS else {"am-pm", "zone"}
    return [part for part in found if part.kind not in needless]
