"""Reading bays and plans. The layout is told from the content, never from the extension.

The names below load on first use, so that a module such as `text` brings no reader with it.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cpmpsat.formats.bay_file import BayFile
    from cpmpsat.formats.files import read_bay, read_plan, read_yard
    from cpmpsat.formats.text import naming

__all__ = ["BayFile", "naming", "read_bay", "read_plan", "read_yard"]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module(f"{__name__}.files"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
