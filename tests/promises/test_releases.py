"""What was written against a release keeps working. Adding to it passes; removing or renaming
fails. The recorded facts and project/ stand for users' files: never edit them to fit a change."""

import os
import shutil

import facts
from harness import COURANT, ROOT, CourantCase


class Promises(CourantCase):
    def assert_kept(self, name):
        promised, present = facts.promised(name), set(facts.SOURCES[name]())
        self.assertGreater(len(promised), 50)
        self.assertFalse([fact for fact in promised if fact not in present])

    def test_catalogue_names_and_parameters(self):
        self.assert_kept("catalogue")

    def test_flags(self):
        self.assert_kept("flags")

    def test_json_keys_and_types(self):
        self.assert_kept("json")

    def test_emitted_names_and_params(self):
        self.assert_kept("emitted")

    def test_a_project_in_c_and_fortran(self):
        cmake = os.environ.get("CMAKE", "cmake")
        settings = [f"-DCOURANT={COURANT}", f"-DFUNCTIONS={ROOT / 'cmake/add_kernel.cmake'}"]
        self.execute(cmake, "-S", facts.HERE / "project", "-B", ".", *settings)
        self.execute(cmake, "--build", ".")
        self.execute("./in_c")
        if shutil.which("gfortran"):
            self.execute("./in_fortran")
