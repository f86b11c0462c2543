"""What goes with the static checker: the notices of the libraries in it, and a kit to relink it.

The texts are those of the build machine's Debian packages, so they fit what was really linked.
"""

from __future__ import annotations

import re
import tarfile
from pathlib import Path
from typing import NamedTuple

from steps import ROOT, Failure, answer

NOTICES, KIT = "cpmpsat-verified-NOTICES.txt", "cpmpsat-verified-relink.tgz"
SHARE = Path("/usr/share")
LICENCE = re.compile(r"/usr/share/common-licenses/([\w.-]*\w)")

# Each part, a command that prints a place, and a file of the part from there.
PARTS = (
    ("The GNU C Library (glibc)", ("gcc", "-print-file-name=libc.a"), ""),
    ("GCC's support library (libgcc)", ("gcc", "-print-file-name=libgcc_eh.a"), ""),
    ("OCaml's runtime and libraries", ("ocamlfind", "query", "stdlib"), "libasmrun.a"),
    ("Coq's runtime, integers and arrays", ("ocamlfind", "query", "coq-core.vm"), "coqrun.a"),
    ("Parts of Coq's standard library, turned into OCaml", ("coqc", "-where"), "theories/Init"),
)


class Package(NamedTuple):
    name: str
    version: str
    source: str  # as `apt-get source` takes it


def linked_packages() -> dict[str, Package]:
    """The package of each part."""
    return {part: _package(Path(answer(*query) or "") / file) for part, query, file in PARTS}


def _package(path: Path) -> Package:
    owner = (answer("dpkg-query", "--search", str(path.resolve())) or "").partition(": ")[0]
    fields = "--showformat=${Version} ${source:Package}=${source:Version}"
    if not owner or not (about := answer("dpkg-query", "--show", fields, owner)):
        raise Failure(f"no Debian package has {path}, so its licence cannot go with the checker")
    return Package(owner.partition(":")[0], *about.split())


def write_notices(packages: dict[str, Package], path: Path) -> None:
    parts = "\n".join(
        f"{part}\n    Package: {name} {version}\n    Its sources: apt-get source {source}"
        for part, (name, version, source) in packages.items()
    )
    sections = [(ROOT / "release" / "notices.txt").read_text().format(parts=parts, kit=KIT)]
    owners: dict[str, list[str]] = {}  # by the text, which several packages may have
    for name in dict.fromkeys(package.name for package in packages.values()):
        owners.setdefault((SHARE / "doc" / name / "copyright").read_text("utf-8"), []).append(name)
    for text, names in owners.items():
        sections.append(_section(f"The copyright file of {' and '.join(names)}", text))
    for name in sorted(set(LICENCE.findall("\n".join(owners)))):
        text = (SHARE / "common-licenses" / name).read_text("utf-8")
        sections.append(_section(f"The licence that those files call {name}", text))
    path.write_text("\n\n".join(sections), "utf-8")


def _section(title: str, text: str) -> str:
    return f"{'=' * 79}\n{title}\n{'=' * 79}\n\n{text}"


def write_kit(compiled: Path, path: Path) -> None:
    """`compiled` is the folder in which the checker was compiled from OCaml."""
    sources = (file for file in sorted(compiled.iterdir()) if file.suffix in (".ml", ".mli", ".c"))

    def nobodys(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        return member

    with tarfile.open(path, "w:gz") as kit:
        for file in (ROOT / "release" / "relink.sh", *sources):
            kit.add(file, f"{path.stem}/{file.name}", filter=nobodys)
