"""VICE's VIC-20 test list, and the runner's own verdicts on a list of ours."""

import os
import pathlib
import subprocess
import sys
import tempfile
import unittest

RUNNER = pathlib.Path(__file__).resolve().parents[2] / "tools/run_testlist.py"
LIST = pathlib.Path(os.environ.get("ACHTBIT_SUITES", ""), "VICE-testprogs/testbench/vic20-testlist.in")


def run_list(path, firmware):
    command = [sys.executable, RUNNER, path, "--firmware", firmware]
    return subprocess.run(command, capture_output=True, text=True, check=False)


class TestList(unittest.TestCase):
    def test_the_runner_tells_the_results_apart(self):
        with tempfile.TemporaryDirectory() as name:
            folder = pathlib.Path(name)
            (folder / "good.bas").write_text("1 poke 37135,0\n")
            (folder / "bad.bas").write_text("1 poke 37135,255\n")
            (folder / "silent.bas").write_text("1 end\n")
            (folder / "vic20-list.in").write_text(
                "# a remark\n"
                ".,good.bas,exitcode,3000000,vic20-8k\n"
                ".,bad.bas,exitcode,3000000,expect:error\n"
                ".,bad.bas,exitcode,3000000\n"
                ".,silent.bas,exitcode,3000000\n"
                ".,good.bas,exitcode,3000000,plus60k\n"
                ".,good.bas,interactive,0\n"
            )
            run = run_list(folder / "vic20-list.in", "builtin")
        self.assertEqual(run.stdout.splitlines()[-1], "2 passed, 2 failed, 1 skipped")
        self.assertIn("silent.bas (exitcode): timeout", run.stdout)
        self.assertEqual(run.returncode, 1)

    @unittest.skipUnless(LIST.is_file() and os.environ.get("ACHTBIT_ROMS"), "needs suite and ROMs")
    def test_every_test_passes_on_the_original_roms(self):
        run = run_list(LIST, "original")
        self.assertEqual(run.returncode, 0, run.stdout)
        self.assertTrue(run.stdout.endswith(" 0 failed, 0 skipped\n"), run.stdout)


if __name__ == "__main__":
    unittest.main()
