"""Small bays in each layout, and the ways in which people save files."""

import re
import shlex
from pathlib import Path

from support import ROOT, run, run_json

from cpmpsat import Bay, read_bay

BAYS = ROOT / "tests" / "bays"
EXPORTS = ROOT / "tests" / "exports"  # made up, in the manner of planners' files
WIDE_BAY = Bay([[2, 7, 4], [5, 1, 8], [3, 6], []], 4)  # the bay of most files in BAYS
BAY = Bay([[2, 3], [1, 4, 5], [6, 7]], 4)
ROWS = [(s, t, p) for s, stack in enumerate(BAY.stacks, 1) for t, p in enumerate(stack, 1)]
LAYOUTS = {
    "count": "3 7\n2 2 3\n3 1 4 5\n2 6 7\n",
    "keyed": "Label: é\nWidth: 3\nContainers: 7\nStack 1: 2 3\nStack 2: 1 4 5\nStack 3: 6 7\n",
    "json": '{"stacks": [[2, 3],\n[1, 4, 5], [6, 7]]}\n',
    "csv": "id,stack,tier,priority\n" + "".join(f"é{p},{s},{t},{p}\n" for s, t, p in ROWS[::-1]),
}
SAVINGS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "upper case": lambda text: text.upper().encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "  \n\n")).encode(),
    "comments": lambda text: ("# a comment\n" + text + "# another").encode(),
    "no last newline": lambda text: text.strip().encode(),
}
STACKS = [[2, 7, 4], [5, 1, 8], [3, 6]]
SLOTS = [(s, t, p) for s, stack in enumerate(STACKS, 1) for t, p in enumerate(stack, 1)]
USUAL = "Container,Row,Tier,Priority"


def write(content, name="bay"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def noted(text, **options):
    """The bay, and its notes as one text."""
    notes = []
    return read_bay(write(text), notes=notes, **options), "\n".join(notes)


def advised(path, *given):
    """The message that refuses a file, and the first options that it says to give."""
    message = run("show", path, *given, expect=2).stderr
    option = r"--[a-z-]+(?:[ =](?!--|to |or |if )(?:'[^']*'|[^\s;]*[^\s;,]))?"
    return message, shlex.split(re.search(rf"give ((?:{option} ?)+)", message)[1])


def shown_stacks(path, *given):
    return run_json("show", path, *given)["stacks"]


def table(header=USUAL, line="DEMO{s}{t},{s},{t},{p}", after=(), title="Height: 4", **columns):
    """Each of `columns` makes a further field of the line from the priority."""
    lines = [
        line.format(s=s, t=t, p=p, **{name: cell(p) for name, cell in columns.items()})
        for s, t, p in SLOTS
    ]
    return write("\n".join([title, *[header] * bool(header), *lines, *after]))


def settled(path, *given):
    """The stacks, under the options that the refusal names."""
    return shown_stacks(path, *given, *advised(path, *given)[1])
