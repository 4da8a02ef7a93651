"""Finds a headless browser that can open a page in a temporary folder. One that is confined, as
Ubuntu's snap of Chromium is, cannot."""

import functools
import shutil
import subprocess
import tempfile
from pathlib import Path

NAMES = ["chromium", "chromium-browser", "google-chrome"]
FLAGS = """--headless --no-sandbox --disable-gpu --allow-file-access-from-files --dump-dom
    --disable-background-networking --user-data-dir=profile"""


def opens_a_page(command):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page = Path(folder) / "page.html"
        page.write_text("<script>document.write(6 * 7, ' opened')</script>")
        try:
            done = subprocess.run(
                [*command, page.as_uri()], cwd=folder, capture_output=True, timeout=120, check=False
            )
        except subprocess.TimeoutExpired:
            return False
        return b"42 opened" in done.stdout


@functools.cache
def browser():
    """The words that print a page, whose address follows them, after its scripts ran; or None."""
    commands = ([name, *FLAGS.split()] for name in NAMES if shutil.which(name))
    return next(filter(opens_a_page, commands), None)
