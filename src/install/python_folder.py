"""Given a prefix and its folder of libraries, prints where Python packages belong under it."""
import os
import site
import sys
from pathlib import Path

prefix, libraries = (Path(os.path.abspath(path)) for path in sys.argv[1:])
top = prefix / (libraries.relative_to(prefix).parts[0] if prefix in libraries.parents else "lib")
version = "python{}.{}".format(*sys.version_info)
searched = [Path(folder) for folder in (*site.getsitepackages(), site.getusersitepackages())]
# Debian's own Python looks in these, even when another one runs this.
debian = [top / name / "dist-packages" for name in (version, "python3")]
found = [folder for folder in searched if top in folder.parents] + [*filter(Path.is_dir, debian)]
print(found[0] if found else top / version / "site-packages")
