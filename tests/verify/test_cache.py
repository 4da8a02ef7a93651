"""The kernel cache saves time, and never changes a result."""

import ctypes
import os
import shutil
import subprocess
import unittest
from concurrent.futures import ThreadPoolExecutor

from harness import COURANT, CourantCase


def obey_permissions():
    """Root gives up its right to write anywhere, for the program that it runs next."""
    drop_capability, dac_override = 24, 1
    ctypes.CDLL(None).prctl(drop_capability, dac_override, 0, 0, 0)


class Cache(CourantCase):
    def setUp(self):
        super().setUp()
        self.cache = self.folder / "home" / "courant"
        self.wrapper = self.folder / "counting-cc"
        self.write(f'#!/bin/sh\necho >>"{self.folder}/calls"\nexec gcc "$@"\n', self.wrapper.name)
        self.wrapper.chmod(0o755)
        self.write("", "calls")

    def run_cached(self, *arguments, status=0, preexec_fn=None, **env):
        env = {"XDG_CACHE_HOME": str(self.cache.parent), "COURANT_CC": str(self.wrapper)} | env
        options = {"env": env, "status": status, "preexec_fn": preexec_fn}
        done = self.courant("run", "pulse_and_square", *arguments, **options)
        if not arguments and status == 0:
            self.assertIn("L1 1.4515e-02", done.stdout)
        return done

    def compilations(self):
        return len((self.folder / "calls").read_text())

    def test_only_what_changes_the_object_compiles_again(self):
        self.run_cached()
        self.run_cached("--cells", 30, "--set", "c=-2", "--dt", 0.001)
        self.assertEqual(self.compilations(), 1)
        self.run_cached("-s", "flux_limited(minmod)")
        self.run_cached(COURANT_CFLAGS="-O1")
        self.wrapper.write_text(self.wrapper.read_text() + "# an upgrade\n")
        self.run_cached()
        self.assertEqual(self.compilations(), 4)

    def test_a_damaged_entry_is_replaced(self):
        self.run_cached("-s", "upwind")
        (other,) = self.cache.iterdir()
        self.run_cached()
        (entry,) = set(self.cache.iterdir()) - {other}
        whole = entry.read_bytes()
        altered = whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:]
        for damaged in (b"", whole[: len(whole) // 2], altered, other.read_bytes()):
            entry.write_bytes(damaged)
            before = self.compilations()
            self.run_cached()
            self.run_cached()
            self.assertEqual(self.compilations(), before + 1)

    def test_runs_may_race(self):
        with ThreadPoolExecutor(6) as pool:
            list(pool.map(lambda _: self.run_cached(), range(6)))
        self.assertEqual(len(list(self.cache.iterdir())), 1)

    def test_a_folder_that_others_can_write_is_not_used(self):
        self.run_cached()
        for count, folder in enumerate([self.cache, self.cache.parent], start=2):
            folder.chmod(0o777)
            self.assertIn("another user", self.run_cached().stderr)
            self.assertEqual(self.compilations(), count)
            folder.chmod(0o700)

    def test_a_cache_that_cannot_be_made_costs_only_time(self):
        self.write("a file where the folder should be", "home")
        self.assertEqual(self.run_cached().stderr, "")

    def test_a_read_only_cache_is_read(self):
        self.run_cached()
        self.cache.chmod(0o500)
        self.addCleanup(self.cache.chmod, 0o700)
        probe = ["sh", "-c", f'touch "{self.cache}/new" || echo refused']
        if not self.execute(*probe, preexec_fn=obey_permissions).stdout:
            self.skipTest("this user can write anywhere")
        self.run_cached(preexec_fn=obey_permissions)
        self.assertEqual(self.compilations(), 1)
        done = self.run_cached(preexec_fn=obey_permissions, COURANT_CFLAGS="-O1")
        self.assertEqual((done.stderr, len(os.listdir(self.cache))), ("", 1))

    def test_folders_that_forbid_running_code_cost_no_compilation(self):
        """The cache and TMPDIR are both on a file system that only these two runs can see."""
        self.cache.parent.mkdir()
        script = 'mount -t tmpfs -o noexec,mode=700 none "$TMPDIR" && "$@" && "$@"'
        private = ["unshare", "--mount", "sh", "-c", script, "sh"]
        env = dict.fromkeys(["XDG_CACHE_HOME", "TMPDIR"], str(self.cache.parent))
        trial = {"env": os.environ | env, "capture_output": True}
        if subprocess.run(["env", *private, "true"], check=False, **trial).returncode != 0:
            self.skipTest("this user cannot mount a file system")
        env["COURANT_CC"] = str(self.wrapper)
        done = self.execute(*private, COURANT, "run", "pulse_and_square", env=env)
        self.assertEqual(done.stdout.count("L1 1.4515e-02"), 2)
        self.assertEqual((done.stderr, self.compilations()), ("", 1))

    @unittest.skipUnless(os.environ.get("SANITIZED") == "1", "it needs the sanitized build")
    def test_a_sanitized_command_finds_faults_in_its_kernels(self):
        """The wrapper spoils the kernel's store. The next array is in the same allocation."""
        faults = {"AddressSanitizer": "40", "signed integer overflow": "(int)n * 0x7FFFFFFF"}
        for compiler in ("gcc", "clang"):
            for message, fault in faults.items():
                self.wrapper.write_text(
                    "#!/bin/sh\nfor word; do case $word in *.c)\n"
                    f"  sed -i 's/store(u_next + i/& + {fault}/' \"$word\"\n"
                    f'esac; done\nexec {compiler} "$@"\n'
                )
                self.assertIn(message, self.run_cached("-s", "upwind", status=1).stderr)

    def test_a_missing_compiler_is_named(self):
        done = self.run_cached(status=1, COURANT_CC="", CC="no-such-cc", PATH=str(self.folder))
        self.assertIn("'no-such-cc' was not found", done.stderr)

    def test_a_failing_compiler_leaves_nothing(self):
        done = self.run_cached(status=1, COURANT_CC=shutil.which("false"))
        self.assertIn("the C compiler", done.stderr)
        self.assertEqual(list(self.cache.iterdir()), [])
