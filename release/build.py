"""Builds manylinux wheels with the verified checker inside, that checker as one static file with
its notices, and the sdist. It publishes nothing. docs/install.md says what it needs."""

from __future__ import annotations

import argparse
import os
import platform
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from notices import KIT, NOTICES, linked_packages, write_kit, write_notices
from steps import ROOT, Failure, answer, step

PROGRAM = "cpmpsat-verified"
COQ = "8.16"
STABLE_ABI = (3, 12)  # the first Python for which nanobind can keep to it
TOOLS = ["pip>=23.1", "build>=1", "auditwheel>=6.4", "patchelf>=0.14"]
ADVICE = "docs/install.md says how to install what the build needs"
DESCRIBE = """import os, sys, sysconfig
headers = os.path.isfile(os.path.join(sysconfig.get_path("include"), "Python.h"))
usual = sys.implementation.name == "cpython" and not sys.abiflags
print(sys.version_info[0], sys.version_info[1], int(usual), int(headers), sys.executable)"""


def require_tools() -> None:
    if sys.platform != "linux" or platform.libc_ver()[0] != "glibc":
        raise Failure("a manylinux wheel can only be built on Linux with glibc")
    programs = ("coqc", "coqdep", "ocamlfind", "make", "gcc", "g++", "dpkg-query")
    missing = [name for name in programs if not shutil.which(name)]
    if "ocamlfind" not in missing and not answer("ocamlfind", "query", "coq-core.kernel"):
        missing.append("the OCaml library coq-core")
    if not find_spec("ensurepip"):
        missing.append("Python's ensurepip")
    if missing:
        raise Failure(f"not found: {', '.join(missing)} ({ADVICE})")
    version = (answer("coqc", "--print-version") or "unknown").split()[0]
    if not version.startswith(f"{COQ}."):
        raise Failure(f"the proofs need Coq {COQ}, and the version of coqc is {version} ({ADVICE})")


def interpreters(names: list[str]) -> dict[tuple[int, int], str]:
    """A Python for each wheel, by the oldest version that the wheel serves."""
    chosen: dict[tuple[int, int], str] = {}
    for name in names:
        fields = (answer(name, "-I", "-c", DESCRIBE) or "").split(maxsplit=4)
        if len(fields) != 5 or not all(field.isdigit() for field in fields[:4]):
            raise Failure(f"{name} cannot be run as Python 3")
        major, minor, usual, headers = map(int, fields[:4])
        if (major, minor) < (3, 10) or not usual:
            raise Failure(f"{name} is not an ordinary CPython of version 3.10 or later")
        if not headers:
            raise Failure(f"{name} has no Python.h ({ADVICE})")
        chosen.setdefault(min((major, minor), STABLE_ABI), fields[4])
    return chosen


def require_room(out: Path) -> None:
    if os.path.lexists(out) and (not out.is_dir() or any(out.iterdir())):
        raise Failure(f"{out} is there already; remove it, or name another folder with --out")
    parent = next(path for path in (out, *out.absolute().parents) if os.path.lexists(path))
    if not parent.is_dir() or not os.access(parent, os.W_OK | os.X_OK):
        raise Failure(f"{out} cannot be written: {parent} is not a folder that you may write to")


def build(pythons: dict[tuple[int, int], str], jobs: int, work: Path) -> Path:
    """Returns a folder in `work` that holds the finished files and nothing else."""
    made, tools = work / "made", work / "tools" / "bin"
    made.mkdir()
    packages = linked_packages()
    make = ["make", "-C", str(ROOT / "verified"), f"-j{jobs}"]
    step("Checking the proofs and building the verified checker", *make, "all", "static")
    step("Auditing the proofs", *make, "audit")
    shutil.copy(ROOT / "verified" / "build" / "static" / PROGRAM, made)
    write_notices(packages, made / NOTICES)
    write_kit(ROOT / "verified" / "build" / "ocaml", made / KIT)

    step("Making an environment for the build tools", sys.executable, "-m", "venv", tools.parent)
    step("Installing the build tools", tools / "pip", "install", *TOOLS)
    step("Packing the sources", tools / "pyproject-build", "--sdist", "--outdir", made, ROOT)
    (sdist,) = made.glob("*.tar.gz")

    for version, python in pythons.items():
        stable = version == STABLE_ABI
        raw = work / "cp{}{}".format(*version)
        step(
            "Compiling the wheel for Python {}.{}".format(*version) + " and later" * stable,
            *(tools / "pip", "--python", python, "wheel", "--no-deps", "--no-cache-dir"),
            *("--wheel-dir", raw, sdist),
            f"--config-settings=cmake.define.CPMPSAT_VERIFIED_PROGRAM={made / PROGRAM}",
            f"--config-settings=cmake.define.CPMPSAT_VERIFIED_NOTICES={made / NOTICES}",
            f"--config-settings=cmake.define.CPMPSAT_VERIFIED_KIT={made / KIT}",
            "--config-settings=cmake.define.CPMPSAT_PORTABLE=ON",
            CXX="g++",
            CMAKE_BUILD_PARALLEL_LEVEL=str(jobs),
            SKBUILD_WHEEL_PY_API=raw.name if stable else "",
        )
        # auditwheel gives it the oldest manylinux tag that its symbols allow.
        step(
            "Repairing it with auditwheel",
            *(tools / "auditwheel", "repair", "--wheel-dir", made, next(raw.iterdir())),
            PATH=os.pathsep.join([str(tools), *os.get_exec_path()]),
        )
    return made


def deliver(made: Path, out: Path) -> None:
    require_room(out)  # again, since the build takes minutes
    shutil.copytree(made, out, dirs_exist_ok=True)
    for path in sorted(out.iterdir()):
        print(f"Wrote {path}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="release/build.py", description=__doc__)
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("dist"),
        metavar="FOLDER",
        help="The folder for the files, which must be new or empty. The default is dist.",
    )
    parser.add_argument(
        "--python",
        action="append",
        help="A Python to build a wheel for, such as python3.12. Repeat the option for several. "
        "The default is the Python that runs this command.",
    )
    parser.add_argument(
        "--jobs",
        type=int,
        default=os.cpu_count() or 1,
        metavar="N",
        help="How many files are compiled at once. The default is the number of cores.",
    )
    options = parser.parse_args()
    try:
        if options.jobs < 1:
            raise Failure("--jobs must be 1 or more")
        require_room(options.out)
        require_tools()
        pythons = interpreters(options.python or [sys.executable])
        with tempfile.TemporaryDirectory(prefix="cpmpsat-") as work:
            deliver(build(pythons, options.jobs, Path(work)), options.out)
    except (Failure, OSError) as error:
        sys.exit(f"{parser.prog}: error: {error}")
    except KeyboardInterrupt:
        print(f"{parser.prog}: interrupted", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    main()
