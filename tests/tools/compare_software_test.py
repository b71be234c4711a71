"""The verdicts of compare_software.py, on listings that are meant to earn each of them."""

import contextlib
import io
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import compare_software
from software_cases import as_cpc_file, companions, unwrap

HAS_ROMS = subprocess.run([os.environ["ACHTBIT_RUN_STEPS"]], stdin=subprocess.DEVNULL,
                          capture_output=True, check=False).returncode == 0

# Prints 40 bytes of the lower ROM, in which the firmwares have nothing in common.
ROM_DUMP = """1 MODE 1:FOR i=0 TO 14:READ b:POKE 20000+i,b:NEXT:CALL 20000
2 DATA &cd,6,&b9, &21,0,&10, &11,0,&50, 1,40,0, &ed,&b0, &c9
3 FOR i=0 TO 39:PRINT PEEK(&5000+i):NEXT
"""


class Comparison(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def wrapped(self, name, text):
        return self.write(name, f'cpcBasic.addItem("", function () {{ /*\n{text}\n*/ }});\n')

    def test_a_wrapped_program_takes_the_files_that_it_names(self):
        program = self.wrapped("game.js", '1 RANDOMIZE TIME\n2 LOAD"level\n"+n$')
        level = self.wrapped("level1.dat.js", "CPCBasic;B;16384;2;0;base64,AQI=")
        self.wrapped("other.js", "1 END")
        self.assertEqual(companions(program), [program, level])
        self.assertEqual(as_cpc_file(unwrap(program), True),
                         b'1 RANDOMIZE 1\r\n2 LOAD"level\n"+n$\r\n\x1a')
        file = as_cpc_file(unwrap(level), False)
        self.assertEqual((file[18], file[21:23], file[128:]), (2, b"\0\x40", b"\1\2"))

    def verdict(self, listing, status):
        with contextlib.redirect_stdout(io.StringIO()) as output:
            self.assertEqual(compare_software.main([str(self.write("a.bas", listing)), "--sheets",
                                                    str(self.folder)]), status, output.getvalue())
        return output.getvalue()

    @unittest.skipUnless(HAS_ROMS, "needs the original ROMs")
    def test_verdicts(self):
        self.assertIn("1 same", self.verdict('1 MODE 0:DRAW 99,99\n2 INPUT a$:PRINT a$:GOTO 2', 0))
        self.assertIn("1 left out", self.verdict("1 MODE 0:NEXT", 1))
        self.assertFalse((self.folder / "sheet1.png").exists())
        self.assertIn("1 differs", self.verdict(ROM_DUMP, 1))
        self.assertTrue((self.folder / "sheet1.png").exists())
        # A low jump into the middle of a routine.
        call = "1 MODE 0:POKE 20000,&cf:POKE 20001,&3d:POKE 20002,&9c:CALL 20000"
        self.assertRegex(self.verdict(call, 1), "unsupported .*1C3D")


if __name__ == "__main__":
    unittest.main()
