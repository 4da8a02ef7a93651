"""A project fetches courant from a git repository, and gets the command and nothing else."""

import json
import shutil

from harness import ROOT
from installing import CMAKE, InstallCase

NEEDED = ["cmake", "compiler", "drivers", "library", "runtime", "schemes", "share"]


class FetchContent(InstallCase):
    def commit_the_working_tree(self):
        origin = self.folder / "origin"
        for name in NEEDED:
            shutil.copytree(ROOT / name, origin / name)
        shutil.copy(ROOT / "CMakeLists.txt", origin)
        git = ["git", "-C", origin, "-c", "user.name=test", "-c", "user.email="]
        for words in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Copy the sources"]):
            self.execute(*git, *words, env={"GIT_CONFIG_GLOBAL": "/dev/null"})
        return origin

    def test_consumer(self):
        """Without OpenMP, so this is also the build that has no optional part."""
        origin = self.commit_the_working_tree()
        self.configure_consumer(
            "Ninja",
            f"-DURL={origin.as_uri()}",
            "-DCMAKE_BUILD_TYPE=Debug",
            "-DCMAKE_C_FLAGS_DEBUG=-O0",
            "-DCMAKE_DISABLE_FIND_PACKAGE_OpenMP=ON",
            "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
            "-DCOURANT_WERROR=ON",
        )
        # In two parts, so that neither comes near a command's time limit on a busy machine.
        self.away(CMAKE, "--build", "my build", "--parallel", 2, "--target", "courant_compiler")
        self.assert_consumer_follows_its_import()

        build = self.folder / "my build"
        commands = json.loads((build / "compile_commands.json").read_text())
        (own,) = (entry["command"] for entry in commands if entry["file"].endswith("/speed.c"))
        self.assertNotRegex(own, r" -(W|f|D|std)")
        self.assertNotIn("add_test", "".join(p.read_text() for p in build.rglob("CTestTestfile*")))
        self.assertNotRegex((build / "CMakeCache.txt").read_text(), r"(?m)^(CPACK|MPI|GLIB)_")
        self.assertFalse(list(build.rglob("libcourant.so*")))
        self.execute(CMAKE, "--install", build, "--prefix", "installed")
        self.assertFalse((self.folder / "installed").exists())

        shutil.rmtree(origin)
        shutil.rmtree(build / "_deps/courant-src")
        self.assert_solves(build / "_deps/courant-build/courant")
