"""The progress bar appears on a terminal, and nowhere else."""

import os
import pty
import subprocess

from harness import COURANT, CourantCase

ENDLESS = [COURANT, "run", "sine_wave", "--until", "1e7"]


class Terminal(CourantCase):
    def test_a_long_run_shows_a_bar(self):
        ours, theirs = pty.openpty()
        env = {**os.environ, "TERM": "xterm"}
        with subprocess.Popen(ENDLESS, stderr=theirs, stdout=subprocess.PIPE, env=env) as run:
            os.close(theirs)
            shown = os.read(ours, 200).decode()
            run.kill()
        os.close(ours)
        self.assertRegex(shown, r"^\r\[[#.]{30}\] +\d+%")

    def test_a_pipe_gets_none(self):
        with self.assertRaises(subprocess.TimeoutExpired) as stopped:
            subprocess.run(ENDLESS, capture_output=True, timeout=2, check=False)
        self.assertFalse(stopped.exception.stderr)
