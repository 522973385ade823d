"""Runs one unittest module in a scratch folder, and adds its counts to $TERRALUT_TALLY."""
import faulthandler
import os
import sys
import tempfile
import unittest
from pathlib import Path

faulthandler.enable()
faulthandler.dump_traceback_later(600, exit=True)
os.environ.pop("LD_PRELOAD", None)  # it is for this process alone
if "TERRALUT_DATA" in os.environ:
    os.environ["TERRALUT_DATA"] = os.path.abspath(os.environ["TERRALUT_DATA"])
name = Path(sys.argv[1]).stem
print(f"Running suite(s): {name}", flush=True)
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    result = unittest.TextTestRunner(sys.stdout, verbosity=0).run(
        unittest.defaultTestLoader.loadTestsFromName(name))
for test, reason in result.skipped:
    print(f"skipped {test.id()}: {reason}")
failed = len({getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors})
skipped = len(result.skipped)
with open(os.environ.get("TERRALUT_TALLY", os.devnull), "a") as tally:
    print(max(result.testsRun - failed - skipped, 0), failed, skipped, file=tally)
sys.exit(failed > 0 or result.testsRun == 0)
