"""SHAKER's shortest module, the judge's verdicts on lines of ours, and the script player."""

import os
import pathlib
import subprocess
import sys
import tempfile
import unittest

import run_shaker

SUITES = os.environ.get("ACHTBIT_SUITES", "")
FOLDER = pathlib.Path(SUITES, "CLK/OSBindings/Mac/Clock SignalTests/Shaker")
AVAILABLE = FOLDER.is_dir() and os.environ.get("ACHTBIT_ROMS")


class Judge(unittest.TestCase):
    def test_each_way_of_stating_a_value_is_judged(self):
        for line, expected in [
            ("A:#0031 (exp:#0031), B=#5F (Exp xE)", [True, False]),
            ("A:#0502 usec (Exp:#0D02) WRONG!", [False]),
            ("A:#0004 (#0004 expected) B:#0060 (#0080 exp)", [True, False]),
            ("A=#01F4 (CRTC 0.3.4:3F2/CRTC 1.2:1F4)", [True]),
            ("A:#58 (CRTC 3+4:#58/ OTHERS:#59)", [False]),
            ("A:#44 (#40 0/16 or #44)", [True]),
            ("A:#C5,#C2 (C2/C2 or C5/C5 or C2/C5)", [False]),
            ("BIT 0 : OK", [True]),
            ("RES: #1F :WRONG!", [False]),
            ("A=#1234, SYNC MUST BE WRONG.", []),
        ]:
            with self.subTest(line):
                self.assertEqual(list(run_shaker.verdicts(line, "1")), expected)

    def test_screens_are_counted_once_and_a_script_must_end(self):
        tally = run_shaker.Tally()
        screens = "== 0001\nA : OK\n" * 2 + "== 0002\nA : OK\nB :WRONG\n== 0003\npicture\n"
        run_shaker.judge(screens, "0", "A-0", tally)
        self.assertEqual(tally, run_shaker.Tally(1, 0, 3, 2, 1, 3, ["A-0 0002: B :WRONG"]))


@unittest.skipUnless(AVAILABLE, "needs SHAKER and the original ROMs")
class Scripts(unittest.TestCase):
    def test_module_e_agrees_on_every_type(self):
        command = [sys.executable, run_shaker.__file__, FOLDER, "--modules", "E"]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        self.assertEqual(run.stdout.count("; 4 of 4 judged screens"), 5, run.stdout)

    def test_an_unknown_command_is_reported_with_its_line(self):
        with tempfile.NamedTemporaryFile("w") as script:
            script.write("; a remark\nwait 10\ntape_play\n")
            script.flush()
            command = [os.environ["ACHTBIT_RUN_CSL"], script.name, FOLDER]
            run = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(run.returncode, 2)
        self.assertIn(':3: unknown command "tape_play"', run.stderr)


if __name__ == "__main__":
    unittest.main()
