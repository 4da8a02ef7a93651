"""Dependencies point one way, and only the command talks to the terminal."""

import re
import unittest

from harness import ROOT

LAYERS = ["runtime", "compiler", "library", "drivers"]
TALKS = re.compile(
    r"\b(printf|vprintf|puts|putchar|perror|g_print|g_printerr|g_warning|g_message|exit|_exit"
    r"|signal|sigaction|raise|getopt|getopt_long)\(|\b(stdin|stdout|stderr|argv)\b"
)
# It sets up a child process that tries a file, and that must crash or end in silence.
IN_A_CHILD = ROOT / "compiler/support/child.c"


def sources(layer):
    return sorted((ROOT / layer).rglob("*.[chyl]"))


def code_of(path):
    return re.sub(
        r"""/\*.*?\*/|'(\\.|[^'\\])'|"(\\.|[^"\\\n])*\"""", "", path.read_text(), flags=re.S
    )


class Layers(unittest.TestCase):
    def test_no_layer_includes_a_higher_one(self):
        for k, layer in enumerate(LAYERS):
            self.assertGreater(len(sources(layer)), 10)
            for path in sources(layer):
                folders = set(re.findall(r'#\s*include "(?:\.\./)*(\w+)/', path.read_text()))
                self.assertFalse(folders & set(LAYERS[k + 1 :]), path)

    def test_only_the_drivers_print_exit_or_handle_signals(self):
        self.assertRegex(code_of(ROOT / "drivers/main.c"), TALKS)
        for layer in LAYERS[:-1]:
            for path in set(sources(layer)) - {IN_A_CHILD}:
                found = TALKS.search(code_of(path))
                self.assertIsNone(found, path)

    def test_only_the_runtime_names_its_engine(self):
        engine = re.compile(r"(\b|_)engine\b")
        self.assertRegex(code_of(ROOT / "runtime/stepping/solver.c"), engine)
        for path in sources("library") + sources("drivers"):
            self.assertIsNone(engine.search(code_of(path)), path)
