"""Runs under mpirun and under Slurm, whose environment stands in for it."""

import json
import os
import re
import signal
import subprocess

import netCDF4
from harness import COURANT, MPI, CourantCase

MPIRUN = ["mpirun", "--oversubscribe", "--quiet", "-n"]
BATCH = {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "4", "SLURM_PROCID": "0"}
STEP = {**BATCH, "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4"}


class Launchers(CourantCase):
    def test_processes_that_mpi_does_not_connect_are_refused(self):
        for env, launcher in (
            ({"PMI_SIZE": "4", "PMI_RANK": "1"}, "mpiexec"),
            ({"SLURM_NTASKS": "4"}, "srun"),
            (STEP, "srun"),
            ({**STEP, "SLURM_PROCID": "3"}, "srun"),
        ):
            with self.subTest(env=env):
                done = self.courant("run", "sod", "-o", "u.csv", env={**MPI, **env}, status=1)
                self.assertIn(f"{launcher} started 4 processes", done.stderr)
                self.assertFalse((self.folder / "u.csv").exists())

    def test_one_process_in_a_job_of_many_tasks_runs(self):
        for env in (
            BATCH,
            {**BATCH, "SLURM_STEP_ID": "4294967290"},
            {**STEP, "SLURM_STEP_NUM_TASKS": "1"},
            {**STEP, "SLURM_NTASKS": "1", "SLURM_PROCID": "3"},
            {**STEP, "SLURM_PTY_PORT": "1"},
            {**STEP, "PMI_SIZE": "1"},
            {**STEP, "OMPI_COMM_WORLD_SIZE": "1"},
        ):
            with self.subTest(env=env):
                done = self.courant("run", "sod", "--json", env=env)
                self.assertEqual((json.loads(done.stdout)["ranks"], done.stderr), (1, ""))

    def test_the_ranks_of_a_machine_share_its_memory_though_the_launcher_is_silent(self):
        def gigabytes(*launcher):
            command = [*launcher, COURANT, "run", "sod", "--cells", 1e11]
            return re.search(r"need (\S+) GB", self.execute(*command, env=MPI, status=1).stderr)[1]

        self.assertEqual(
            gigabytes(*MPIRUN, 2, "env", "-u", "OMPI_COMM_WORLD_LOCAL_SIZE"), gigabytes()
        )

    def test_sigusr1_to_mpirun_leaves_a_restart_file(self):
        """The warning about this scheme is printed just before the first step."""
        endless = ["sine_wave", "-s", "lie(upwind, upwind)", "--until", "1e7", "-o", "u.nc"]
        with subprocess.Popen(
            [*MPIRUN, "2", COURANT, "run", *endless],
            cwd=self.folder,
            env={**os.environ, **MPI},
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            self.assertTrue(any("warning" in line for line in process.stderr))
            process.send_signal(signal.SIGUSR1)
            self.assertIn("courant run --restart 'u.nc'", process.stderr.read())
        self.assertEqual([path.name for path in self.folder.iterdir()], ["u.nc"])
        with netCDF4.Dataset(self.folder / "u.nc") as dataset:
            until = float(dataset["time"][:]) + 1
        done = self.courant("run", "--restart", "u.nc", "--until", until, "--json")
        self.assertEqual(json.loads(done.stdout)["t"], until)
