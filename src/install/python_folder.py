"""Prints the folder under a prefix where this Python looks for packages, or would."""
import os
import site
import sys

prefix = os.path.abspath(sys.argv[1])
searched = [*site.getsitepackages(), site.getusersitepackages()]
usual = "lib/python{}.{}/site-packages".format(*sys.version_info)
print(next((folder for folder in searched if folder.startswith(os.path.join(prefix, "lib"))), usual))
