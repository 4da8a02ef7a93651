"""Runs the examples of a Markdown page, in order, in an empty folder.

A fenced block whose first line is a comment with a file name ("# mine.cfl", "/* main.c */") is
written to that file. Any other `cfl` block must load without an error. In a `console` block, each
"$ " line is run by the shell, and the lines after it are its output, messages included. There,
"..." stands for any text, and a last line "[exit N]" for a status other than 0.

With --update, outputs that differ are rewritten in the page, to be read before they are committed.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"(?:#|/\*) ([\w/]+\.\w+)(?: \*/)?\n")
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def output_of(command, folder):
    path = f"{Path(os.environ['COURANT']).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        cwd=folder,
        env={**os.environ, "PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    )
    return done.stdout + (f"[exit {done.returncode}]\n" if done.returncode else "")


def matches(expected, actual):
    pattern = re.escape(expected).replace(re.escape("...\n"), r"(?s:.*)\n")
    pattern = pattern.replace(re.escape("..."), ".*")
    same_status = re.findall(r"\[exit \d+\]", expected) == re.findall(r"\[exit \d+\]", actual)
    return same_status and re.fullmatch(pattern, actual)


class Page:
    def __init__(self, folder):
        self.folder = folder
        self.passed = self.failed = 0

    def expect(self, command, expected):
        actual = output_of(command, self.folder)
        if matches(expected, actual):
            self.passed += 1
            return f"$ {command}\n{expected}"
        self.failed += 1
        print(f"$ {command}\n--- expected\n{expected}--- but got\n{actual}")
        return f"$ {command}\n{actual}"

    def run_block(self, block):
        language, text = block.groups()
        name = FILE_NAME.match(text)
        if language == "console":
            text = COMMAND.sub(lambda command: self.expect(*command.groups()), text)
        elif name:
            path = self.folder / name[1]
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")
        elif language == "cfl":
            (self.folder / "block.cfl").write_text(text, encoding="utf-8")
            self.expect("courant list -f block.cfl >/dev/null", "")
        return f"```{language}\n{text}```"


def main():
    path = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        page = Page(Path(folder))
        updated = BLOCK.sub(page.run_block, path.read_text(encoding="utf-8"))
    if "--update" in sys.argv:
        path.write_text(updated, encoding="utf-8")
    print(f"{page.passed} passed, {page.failed} failed")
    return 1 if page.failed or not page.passed else 0


if __name__ == "__main__":
    sys.exit(main())
