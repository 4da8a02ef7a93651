"""What the tests of an installed or fetched courant share."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from harness import ROOT, CourantCase

CMAKE = os.environ["CMAKE"]
BUILD = Path(os.environ["BUILD"])


def hiding_the_checkout():
    """Words that run a command in a private view, in which the sources and the build are empty."""
    script = 'mount -t tmpfs none "$1" && mount -t tmpfs none "$2" && shift 2 && exec "$@"'
    words = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh", BUILD, ROOT]
    trial = [*words, "test", "!", "-e", ROOT / "schemes"]
    if shutil.which("unshare") and subprocess.run(trial, cwd="/", check=False).returncode == 0:
        return words
    print("This system allows no mount namespace, so the checkout stays in view.", file=sys.stderr)
    return []


HIDDEN = hiding_the_checkout()


class InstallCase(CourantCase):
    def away(self, *command, env=None, **options):
        """Runs a command with the checkout out of reach, and a kernel cache of its own."""
        env = {"XDG_CACHE_HOME": str(self.folder / "cache"), **(env or {})}
        return self.execute(*HIDDEN, *command, env=env, **options)

    def install(self, prefix):
        self.execute(CMAKE, "--install", BUILD, "--prefix", self.folder / prefix)
        return self.folder / prefix

    def assert_solves(self, command):
        """The figure is Clawpack's."""
        self.assertIn("L1 1.4515e-02", self.away(command, "run", "pulse_and_square").stdout)

    def configure_consumer(self, generator, *settings):
        shutil.copytree(Path(__file__).parent / "consumer", self.folder / "my project")
        self.away(CMAKE, "-S", "my project", "-B", "my build", "-G", generator, *settings)

    def build_consumer(self):
        """Whether the kernel was emitted, and the speed that the program then finds."""
        log = self.away(CMAKE, "--build", "my build", "--parallel", 2).stdout
        return "Emitting the kernel wind" in log, float(self.away("my build/speed").stdout)

    def assert_consumer_follows_its_import(self):
        """The speed is c = 2, as the project fixes it, times the gain in the imported file."""
        self.assertEqual(self.build_consumer(), (True, 6))
        self.assertEqual(self.build_consumer(), (False, 6))
        time.sleep(0.05)
        self.write("function gain(u) = 5 * u\n", "my project/parts/gain.cfl")
        self.assertEqual(self.build_consumer(), (True, 10))
