"""Builds the C library with the project's Makefile, and puts it inside the package."""
import os
import re
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"^VERSION := (.+)$", (ROOT / "Makefile").read_text(), re.MULTILINE)[0]


class BuildWithLibrary(build_py):
    def run(self) -> None:
        library = f"build/libterralut.so.{VERSION}"
        subprocess.run(["make", f"-j{os.cpu_count() or 1}", library], cwd=ROOT, check=True)
        super().run()
        self.copy_file(str(ROOT / library), f"{self.build_lib}/terralut/libterralut.so.1")


class ForThisPlatform(Distribution):
    def has_ext_modules(self) -> bool:
        return True


setup(version=VERSION, distclass=ForThisPlatform, cmdclass={"build_py": BuildWithLibrary},
      options={"build": {"build_base": str(ROOT / "build" / "python")}})
