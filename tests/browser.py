"""Runs a page in Chromium, with no network."""

import html
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HOSTILE = "</script><img src=x onerror=\"document.title='ran'\">$data\x1b[31m"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

needs_browser = pytest.mark.skipif(CHROMIUM is None, reason="put Chromium on PATH to try the page")


def driven(text, driver):
    """What a script at the end of the page leaves in its body, as JSON."""
    page = Path("driven.html").absolute()
    page.write_text(text.replace("</body>", driver + "</body>"))
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--user-data-dir=profile", *offline]
    command = [CHROMIUM, *flags, "--dump-dom", page.as_uri()]
    # Chromium puts a socket in the temporary folder, whose path must be short.
    dom = subprocess.run(
        command, capture_output=True, text=True, timeout=120, env={"HOME": str(page.parent)}
    )
    return json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom.stdout)[1]))
