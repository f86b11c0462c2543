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


def opened(page, *flags):
    page = Path(page).absolute()
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    plain = ["--headless", "--no-sandbox", "--disable-gpu", "--user-data-dir=profile", *offline]
    command = [CHROMIUM, *plain, *flags, page.as_uri()]
    # Chromium puts a socket in the temporary folder, whose path must be short.
    return subprocess.run(
        command, capture_output=True, text=True, timeout=120, env={"HOME": str(page.parent)}
    ).stdout


def driven(text, driver):
    """What a script at the end of the page leaves in its body, as JSON."""
    Path("driven.html").write_text(text.replace("</body>", driver + "</body>"))
    dom = opened("driven.html", "--dump-dom")
    return json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom)[1]))


def printed_pages(page):
    opened(page, "--print-to-pdf=printed.pdf")
    return len(re.findall(rb"/Type /Page\b", Path("printed.pdf").read_bytes()))
