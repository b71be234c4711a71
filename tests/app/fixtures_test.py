"""States of every released format version go on where they were saved.

Each was taken on the built-in firmware, in the middle of a BASIC program that has a file open on its
disk. Once a format is released, its files never change: `fixtures_test.py --make N` adds those of
version N.
"""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from program import ACHTBIT, ProgramTest

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
LOOP = """
20 for i=1 to 400:gosub 60:print#{0},a$:next
30 {1}
40 for i=1 to 400:input#{0},a$:s=s+val(a$):next
50 print"sum";s:end
60 a$=str$(int(sqr(i*i)+.5)):return
"""
PROGRAMS = {
    "vic20": '10 open 2,8,2,"n,s,w"' + LOOP.format(2, 'close 2:open 2,8,2,"n,s,r"'),
    "cpc464": '10 openout"n"' + LOOP.format(9, 'closeout:openin"n"'),
    "cpc6128": '10 openout"n"' + LOOP.format(9, 'closeout:openin"n"'),
}


class Fixtures(ProgramTest):
    def test_each_state_runs_to_its_result(self):
        states = sorted(FIXTURES.glob("*.state"))
        self.assertGreaterEqual(len(states), len(PROGRAMS))
        for state in states:
            with self.subTest(state.name):
                resume = [self.write("a.state", state.read_bytes()), "--headless", "--print-screen"]
                self.assertNotIn("80200", self.achtbit(*resume, "--seconds", "1").stdout)
                self.achtbit(*resume, "--until", "sum 80200", "--seconds", "200")


def make(version):
    for machine, program in PROGRAMS.items():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "a.bas").write_text(program)
            media = ["a.bas"]
            if machine == "vic20":
                subprocess.run(["cc1541", "-q", "a.d64"], cwd=folder, check=True)
                media.append("a.d64")
            subprocess.run([ACHTBIT, "-m", machine, "--firmware", "builtin", "--headless", *media,
                            "--seconds", "14",
                            "--save-state", FIXTURES / f"{version}-{machine}.state"], cwd=folder, check=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--make"]:
        make(sys.argv[2])
    else:
        unittest.main()
