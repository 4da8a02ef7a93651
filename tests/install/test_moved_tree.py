"""An installed tree works wherever it is put."""

import shutil
import unittest

from installing import BUILD, CMAKE, InstallCase


class MovedTree(InstallCase):
    def setUp(self):
        super().setUp()
        self.tree = self.install("first").rename(self.folder / "moved here")

    def test_the_command_runs_through_a_link(self):
        (self.folder / "link").symlink_to(self.tree / "bin/courant")
        self.assert_solves("./link")
        self.assertTrue((self.tree / "share/courant/schemes/limiters.cfl").is_file())

    def test_a_project_finds_it(self):
        self.configure_consumer("Unix Makefiles", f"-DCMAKE_PREFIX_PATH={self.tree}")
        self.assert_consumer_follows_its_import()

    def test_a_wrong_call_is_explained(self):
        self.write(
            """cmake_minimum_required(VERSION 3.21)
            project(wrong LANGUAGES NONE)
            find_package(courant REQUIRED)
            courant_add_kernel(kernel SCHEME flux_limited(mc) FORTRAN NAME a NAME b TYPE
                               TARGET gpu RHS)""",
            "CMakeLists.txt",
        )
        said = self.execute(CMAKE, "-B", "out", f"-DCMAKE_PREFIX_PATH={self.tree}", status=1).stderr
        for fault in ("quotes", "TYPE needs a value", "an EQUATION", "add C", "needs Fortran"):
            self.assertIn(fault, said)
        for fault in ("NAME is given twice", "TARGET is cpu or device", "RHS needs KERNEL_ONLY"):
            self.assertIn(fault, said)

    @unittest.skipUnless((BUILD / "modules/mpi.so").exists(), "this build has no MPI")
    def test_a_broken_or_missing_module_costs_only_its_feature(self):
        command = self.tree / "bin/courant"
        (module,) = self.tree.glob("lib*/**/courant/mpi.so")

        def complaint():
            self.execute(command, "run", "pulse_and_square")
            as_a_rank = {"OMPI_COMM_WORLD_SIZE": "2"}
            return self.away(command, "run", "pulse_and_square", env=as_a_rank, status=1).stderr

        # The module now asks for a library that no system has.
        module.write_bytes(module.read_bytes().replace(b"libmpi", b"libxyz"))
        self.assertRegex(complaint(), r"(?s)needs MPI: libxyz.*install the package \w*openmpi")
        shutil.rmtree(module.parent)
        self.assertRegex(complaint(), r"(?s)needs MPI.*install the package \w*openmpi")
