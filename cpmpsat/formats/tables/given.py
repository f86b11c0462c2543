"""What the user has said about how a file is read. What is not set here is left to `guess`."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

# The parts of a departure that is spread over several columns, the weightiest first.
TIME_PARTS = ("year", "month", "week", "day", "date", "time", "hour", "minute", "am-pm", "zone")
ORDER_ROLES = ("priority", "departure", *TIME_PARTS)
SINGLE_ROLES = ("stack", "tier", "id", "position", "size", "height")
ROLES = (*SINGLE_ROLES, "block", "bay", *ORDER_ROLES, "ignore")


class Options(SimpleNamespace):
    """An attribute for each of `formats.options.ReadingOptions`, in the form of its check."""

    @property
    def describes_a_list(self) -> bool:
        return bool(self.columns) or self.position is not None

    @property
    def width(self) -> int | None:
        """How many rows --rows gives, if it does not name them."""
        return self.rows if isinstance(self.rows, int) else None

    @property
    def row_names(self) -> tuple[str, ...] | None:
        return self.rows if isinstance(self.rows, tuple) else None

    def skips(self, line: int) -> bool:
        return any(line in lines for lines in self.skip_lines)

    def but(self, **changes: Any) -> Options:
        return Options(**vars(self) | changes)
