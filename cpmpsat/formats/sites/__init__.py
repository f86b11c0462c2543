"""A terminal's export, read as its site file says. Nothing is guessed. See docs/sites.md.

`site_file` reads the description, and `export` reads an export under it. `draft` proposes a
description, which its user must complete.
"""

from cpmpsat.formats.sites.export import Export, read_export
from cpmpsat.formats.sites.site_file import read_site

__all__ = ["Export", "read_export", "read_site"]
