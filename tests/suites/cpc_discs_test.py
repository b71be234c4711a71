"""CP/M and AMSDOS on the original ROMs, judged by cpmtools; and Sugarbox's protected media."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from program import ProgramTest

ROMS = os.environ.get("ACHTBIT_ROMS", "")
SUITES = Path(os.environ.get("ACHTBIT_SUITES", ""))
CPM_PLUS = SUITES / "chips-test/webpage/cpc/6128sp_1.dsk"
CPM_2_2 = SUITES / "chips-test/webpage/cpc/6128sp_4.dsk"
SUGARBOX = SUITES / "CPCCore/UnitTests"
RUNNER = Path(__file__).resolve().parents[2] / "tools/run_protected_discs.py"
UNFORMATTED = (b"EXTENDED".ljust(48) + b"\x28\x01").ljust(256, b"\0")
TEXT = b"".join(b"line %d\r\n" % number for number in range(2000))


@unittest.skipUnless(ROMS and shutil.which("cpmcp") and shutil.which("dskform"),
                     "needs ROMs, cpmtools and libdsk-utils")
class Discs(ProgramTest):
    def cpc(self, *arguments):
        return self.achtbit("--roms", ROMS, "--headless", "--print-screen", *arguments).stdout

    def resume(self, keys, until):
        return self.cpc("state", "a.dsk", "b.dsk", "--type", keys, "--until", until,
                        "--save-state", "state")

    def boot(self, system):
        self.write("a.dsk", system.read_bytes())
        return self.cpc("a.dsk", "b.dsk", "--until", "A>", "--save-state", "state")

    def cpmcp(self, kind, source, target):
        self.tool("cpmcp", "-f", "cpcdata", "-T", kind, "b.dsk", source, target)

    def disc_with_text(self, kind):
        self.tool("dskform", "-type", kind, "-format", "cpcdata", "b.dsk")
        self.cpmcp(kind, self.write("text", TEXT + b"\x1a"), "0:in.txt")

    def text_of(self, kind, name):
        self.cpmcp(kind, f"0:{name}", "got")
        return self.read("got").partition(b"\x1a")[0]

    def test_amsdos_copies_a_file_in_both_formats(self):
        program = ('openin"in.txt":openout"out.txt":while not eof:line input#9,a$:print#9,a$:wend:'
                   'closeout:print"copied";6*7\\n')
        for kind in "dsk", "edsk":
            with self.subTest(kind):
                self.disc_with_text(kind)
                self.cpc("b.dsk", "--no-autostart", "--type", program, "--until", "copied 42",
                         "--seconds", "200")
                self.assertEqual(self.text_of(kind, "out.txt"), TEXT)

    def test_a_state_taken_while_the_disc_is_read_changes_nothing(self):
        self.disc_with_text("dsk")
        start = ["b.dsk", "--no-autostart", "--type", "cat\\n"]
        self.assertIn("IN      .TXT", self.cpc(*start, "--seconds", "6", "--save-state", "whole"))
        self.cpc(*start, "--seconds", "2", "--save-state", "state")
        for step in range(1, 41):
            self.cpc("state", "--seconds", str(2 + step / 19), "--save-state", "state")
        self.cpc("state", "--seconds", "6", "--save-state", "state")
        self.assertEqual(self.read("state"), self.read("whole"))

    @unittest.skipUnless(CPM_2_2.is_file(), "needs the system discs")
    def test_cpm_2_2_copies_a_file(self):
        self.disc_with_text("dsk")
        self.assertIn("CP/M 2.2", self.boot(CPM_2_2))
        self.cpc("state", "a.dsk", "b.dsk", "--type", "pip b:out.txt=b:in.txt\\n", "--seconds", "60")
        self.assertEqual(self.text_of("dsk", "out.txt"), TEXT)

    @unittest.skipUnless(CPM_PLUS.is_file(), "needs the system discs")
    def test_cpm_plus_formats_a_blank_disc_and_saves_on_it(self):
        self.write("b.dsk", UNFORMATTED)
        self.assertIn("CP/M Plus", self.boot(CPM_PLUS))
        self.resume("disckit3\\n", "Exit from program")
        self.resume("{f4}", "Exit menu")
        self.resume("{f6}", "Format B:")
        self.resume("{f5}", "Any other key")
        self.resume("y", "Format completed")
        self.boot(CPM_PLUS)
        self.cpc("state", "a.dsk", "b.dsk", "--type", "pip b:out.txt=con:\\nsaved{ctrl+z}",
                 "--seconds", "40")
        self.assertEqual(self.text_of("edsk", "out.txt"), b"saved")


@unittest.skipUnless(ROMS and (SUGARBOX / "Test_Dumps.cpp").is_file(), "needs suite and ROMs")
class ProtectedDiscs(unittest.TestCase):
    def test_one_disc_for_each_quirk_of_the_controller(self):
        names = ["CosaNostra", "DarkSceptre", "EverySecondCount", "Exit", "Chicago90", "IK_plus",
                 "Reussir4Operations"]
        run = subprocess.run([sys.executable, RUNNER, SUGARBOX, *names], capture_output=True,
                             text=True, check=False)
        self.assertIn("7 of 7 show", run.stdout, run.stderr)

    @unittest.skipUnless(os.environ.get("ACHTBIT_LONG_TESTS"), "needs ACHTBIT_LONG_TESTS")
    def test_nine_in_ten_discs_and_tapes_load(self):
        subprocess.run([sys.executable, RUNNER, SUGARBOX], check=True)
        run_tapes = Path(os.environ["ACHTBIT_RUN_STEPS"]).with_name("run_tapes")
        with tempfile.TemporaryDirectory() as pictures:
            run = subprocess.run([run_tapes, SUGARBOX, pictures], capture_output=True, text=True,
                                 check=False)
        loaded, _, tried = run.stdout.splitlines()[-1].split()[:3]
        self.assertGreaterEqual(int(loaded), 0.9 * max(int(tried), 1), run.stdout)


if __name__ == "__main__":
    unittest.main()
