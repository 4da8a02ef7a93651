"""The scripts that prepare a machine for the tests, on systems that stand-ins imitate."""

import os
import sys
from pathlib import Path

from harness import ROOT, CourantCase

# What `apt-cache policy chromium` prints once the lists of packages are there.
DEBIAN = "chromium:\n  Installed: (none)\n  Candidate: 120.0-1\n"
UBUNTU = "chromium:\n  Installed: (none)\n  Candidate: (none)\n"


class Scripts(CourantCase):
    def stand_in(self, name, script):
        (self.folder / self.write(f"#!/bin/sh\n{script}\n", name)).chmod(0o755)

    def installed_by_each_run(self, policy):
        """The calls of apt-get in two runs, on a new system that has no lists of packages yet."""
        self.write(policy, "policy")
        self.stand_in("sudo", 'exec "$@"')
        self.stand_in("apt-get", 'echo "$@" | tee -a history >>calls')
        self.stand_in("apt-cache", "grep -qs update history && cat policy")
        self.stand_in(
            "dpkg-query",
            'case $4 in chromium) grep -q "Candidate: 1" policy || exit 1; esac\n'
            'grep -qswF "$4" history && echo install ok installed',
        )
        env = {"PATH": f"{self.folder}:{os.environ['PATH']}"}
        for _ in range(2):
            self.write("", "calls")
            self.execute(ROOT / "scripts/install-packages", "test", env=env)
            yield (self.folder / "calls").read_text().split()

    def test_debian_gets_its_browser_once(self):
        first, second = self.installed_by_each_run(DEBIAN)
        self.assertLessEqual({"chromium", "gfortran"}, set(first))
        self.assertEqual(second, [])

    def test_ubuntu_is_spared_the_stub_of_a_browser(self):
        first, second = self.installed_by_each_run(UBUNTU)
        self.assertIn("gfortran", first)
        self.assertNotIn("chromium", " ".join(first))
        self.assertEqual(second, [])

    def test_a_browser_that_cannot_open_the_page_is_passed_over(self):
        self.stand_in("chromium", "echo '<body>ERR_FILE_NOT_FOUND</body>'")
        self.stand_in("chromium-browser", "echo 'It requires the snap.' >&2; exit 1")
        code = "from browser import browser; print(browser())"
        env = {"PATH": str(self.folder), "PYTHONPATH": str(Path(__file__).parent)}
        self.assertEqual(self.execute(sys.executable, "-c", code, env=env).stdout, "None\n")
        self.stand_in("google-chrome", "echo '<body>42 opened</body>'")
        self.assertIn("google-chrome", self.execute(sys.executable, "-c", code, env=env).stdout)

    def test_the_cache_is_trusted_in_another_users_checkout(self):
        checkout = self.folder / "checkout"
        checkout.mkdir(mode=0o755)
        wanted = (checkout / "build" / "cache").resolve()

        def chosen():
            return self.execute(ROOT / "scripts/test-cache", wanted).stdout.strip()

        def complaints(cache):
            env = {"XDG_CACHE_HOME": str(cache)}
            return self.courant("run", "pulse_and_square", "-s", "upwind", env=env).stderr

        self.assertEqual(chosen(), str(wanted))
        if os.geteuid() == 0:
            os.chown(checkout, 1001, 1001)
        else:
            checkout.chmod(0o777)
        self.assertIn("another user", complaints(wanted))
        self.addCleanup(self.execute, "rm", "-r", chosen())
        self.assertEqual(complaints(chosen()), "")
