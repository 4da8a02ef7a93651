"""The .deb asks for the right packages, and what it holds works when unpacked."""

import os
import re
import shutil
import unittest

from installing import BUILD, InstallCase


@unittest.skipUnless(shutil.which("dpkg"), "this system does not use .deb packages")
class Deb(InstallCase):
    def test_package(self):
        self.execute(
            os.environ["CPACK"], "--config", BUILD / "CPackConfig.cmake", "-B", self.folder
        )
        (deb,) = self.folder.glob("courant_*.deb")
        self.execute("dpkg-deb", "--extract", deb, "root")
        usr = self.folder / "root/usr"
        depends, recommends, suggests = (
            self.execute("dpkg-deb", "--field", deb, field).stdout
            for field in ("Depends", "Recommends", "Suggests")
        )

        # Debian names a library's package after the library.
        headers = self.execute("objdump", "-p", usr / "bin/courant").stdout
        libraries = set(re.findall(r"NEEDED +(lib[a-z]+)", headers))
        self.assertIn("libflint", libraries)
        for library in libraries - {"libm", "libdl", "libpthread"}:
            self.assertIn(library, depends)
        self.assertIn("c-compiler", depends)
        self.assertNotRegex(depends, "openmpi|mpich|netcdf|gnuplot")
        self.assertIn("gnuplot-nox", recommends)
        modules = {path.name for path in usr.glob("lib/**/courant/*.so")}
        self.assertEqual("libnetcdf" in recommends, "netcdf.so" in modules)
        self.assertEqual(bool(re.search(r"lib\w*mpi", suggests)), "mpi.so" in modules)

        for path in ("doc/courant/copyright", "man/man1/courant.1.gz", "courant/schemes/yee.cfl"):
            self.assertTrue((usr / "share" / path).is_file(), path)
        self.assertTrue((usr / "include/libcourant.h").is_file())
        for name in ("libcourant.so", "pkgconfig/courant.pc"):
            (path,) = usr.glob(f"lib/**/{name}")
            self.assertTrue(path.is_file(), name)
        self.assert_solves(usr / "bin/courant")
        self.configure_consumer("Ninja", f"-DCMAKE_PREFIX_PATH={usr}")
        self.assert_consumer_follows_its_import()
