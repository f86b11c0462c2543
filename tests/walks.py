"""Runs the commands that a page of the manual shows, as a reader would, in one shell."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import ROOT
from verified_support import PROGRAM

BLOCK = re.compile(r"(?:<!-- needs (\S+) -->\n)?```(console|sh)\n(.*?)```", re.S)
END = "@@ exit status "


def commands_of(text):
    """Each command, with the program that it needs, and its output if the page shows one."""
    for needs, kind, block in BLOCK.findall(text):
        if kind == "console":
            for command, output in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", block):
                yield command, needs, output
        else:  # installing and testing are what the test's own run has done
            for command in re.findall(r"(?m)(?:^|&& )(cpmpsat .*)", block):
                yield command, needs, None


def search_path():
    return os.pathsep.join(
        [str(Path(sys.executable).parent), str(PROGRAM.parent), os.environ["PATH"]]
    )


def outputs(commands):
    """The output and the exit status of each, in a folder that has the example files."""
    for name in ("examples", "instances", "certificates"):
        shutil.copytree(ROOT / name, name)
    script = "".join(f"{command}\necho {END}$?\n" for command in commands)
    settings = {
        "PATH": search_path(),
        "PYTHONUNBUFFERED": "1",
        "COLUMNS": "120",
        "LC_ALL": "C.UTF-8",
    }
    text = subprocess.check_output(
        ["sh", "-c", script], stderr=subprocess.STDOUT, text=True, env=os.environ | settings
    )
    parts = re.split(rf"{END}(\d+)\n", text)
    return list(zip(parts[:-1:2], map(int, parts[1::2]), strict=True))
