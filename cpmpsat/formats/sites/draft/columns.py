"""An export's columns, with what their headings and their cells show."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from cpmpsat.formats.sites.draft.entries import some
from cpmpsat.formats.sites.faults import cited
from cpmpsat.formats.sites.table import Table
from cpmpsat.formats.text import fold, natural

FEW = 20  # values of a column of codes
MOST = 0.9  # of a column's cells; real files have a few strays

# Only plain words. Any other heading is left to the user, who sees its cells.
WORDS = {
    "id": "container unit cntr conteneur contenedor contentor kontener контейнер 箱号 컨테이너",
    "block": "block blok bloc bloque bloco blocco блок 箱区 ブロック 블록",
    "bay": "bay bucht baie travee bahia baia секция 贝 贝位 ベイ 베이",
    "row": "row stack reihe rij rangee fila rzad ряд 排 排号 列 열",
    "tier": "tier level lage ebene laag niveau nivel livello poziom ярус 层 层号 段 단",
    "departure": "etd departure appointment appt pickup abfahrt abholung vertrek depart salida "
    "saida partenza отправление 离港时间 出港 출항",
    "priority": "priority prio prioritat prioriteit priorite prioridad prioridade приоритет 优先级",
}
NUMBERING = {"id", "no", "nr", "nbr", "number", "nummer", "numero"}


@dataclass(frozen=True)
class Column:
    name: str
    cells: list[str]

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(self.cells)

    @cached_property
    def values(self) -> list[str]:
        """Those that are not blank, in their natural order."""
        return sorted(filter(None, self.counts), key=natural)

    def share(self, expression: str) -> float:
        """Of the cells that are not blank, the part that is like this."""
        fits = re.compile(expression).fullmatch
        filled = len(self.cells) - self.counts[""]
        return sum(self.counts[value] for value in self.values if fits(value)) / max(1, filled)

    @property
    def distinct(self) -> bool:
        """Has it mostly a value of its own on each line?"""
        return len(self.values) > (len(self.cells) - self.counts[""]) / 2

    def says(self, role: str, anywhere: bool = False) -> bool:
        """Is its heading's last word one for this role? "Yard Bay No" is a bay."""
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.name)
        words = [x for x in re.findall(r"[^\W\d_]+", fold(spaced)) if x not in NUMBERING]
        return not set(fold(WORDS[role]).split()).isdisjoint(words if anywhere else words[-1:])

    def found(self) -> str:
        blank = f"; {self.counts['']:,} blank" * ("" in self.counts)
        if not self.values:
            return "always blank"
        if len(self.values) <= FEW:
            return ", ".join(f"{cited(x)} ({self.counts[x]:,})" for x in self.values) + blank
        examples = [self.values[i * (len(self.values) - 1) // 3] for i in range(4)]
        return f"{len(self.values):,} values, such as {some(examples)}{blank}"


def columns_of(table: Table) -> list[Column]:
    """Without those that have neither a heading nor a value."""
    columns = [
        Column(heading, ["".join(row.cells[i : i + 1]) for row in table.rows])
        for i, heading in enumerate(table.headings)
    ]
    return [x for i, x in enumerate(columns, 1) if x.values or x.name != f"column {i}"]
