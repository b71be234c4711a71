"""VICE's C64 and C128 test lists: a sample, or all of them with ACHTBIT_LONG_TESTS."""

import os
import pathlib
import re
import subprocess
import sys
import unittest

RUNNER = pathlib.Path(__file__).resolve().parents[2] / "tools/run_testlist.py"
LISTS = pathlib.Path(os.environ.get("ACHTBIT_SUITES", ""), "VICE-testprogs/testbench")
LONG = unittest.skipUnless(os.environ.get("ACHTBIT_LONG_TESTS"), "needs ACHTBIT_LONG_TESTS")

C64_SAMPLE = (
    r"^selftest|Lorenz.*/(irq|nmi|imr|icr01|cia1tab)(new)?\.prg"
    r"|dd0dtest|reload0a|cia1-sdr-icr-(4485-)?3\.prg|tod/alarm\.prg|irqnmi/"
    r"|reutiming2/(b|e4|g3)\.prg|rmwtrigger-ram|quickreu-test5\.prg"
)
C128_SAMPLE = r"^selftest|ram0001/|mmuswap-0[01]|c64modez80-0[01]|timing-change0"


@unittest.skipUnless(LISTS.is_dir() and os.environ.get("ACHTBIT_ROMS"), "needs suite and ROMs")
class TestLists(unittest.TestCase):
    def run_list(self, machine, *words):
        command = [sys.executable, RUNNER, LISTS / f"{machine}-testlist.in", *words]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def assert_all_pass(self, machine, *words):
        run = self.run_list(machine, *words)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)

    def assert_shares(self, run, least_shares):
        """Of the exit-code tests and of the picture tests."""
        counts = re.search(r"^all +(\d+) of (\d+) +(\d+) of (\d+)", run.stdout, re.MULTILINE)
        self.assertTrue(counts, run.stdout + run.stderr)
        numbers = [int(number) for number in counts.groups()]
        for passed, ran, least in zip(numbers[::2], numbers[1::2], least_shares):
            self.assertGreaterEqual(passed / ran, least, run.stdout)

    def test_a_sample_of_the_c64_list(self):
        self.assert_all_pass("c64", "--only", C64_SAMPLE, "-o", "vicii=new")

    def test_a_sample_of_the_c64_list_on_the_c128(self):
        self.assert_all_pass("c64", "--machine", "c128", "--only", "irqnmi/|quickreu-test1.prg")

    def test_a_sample_of_the_c128_list(self):
        self.assert_all_pass("c128", "--only", C128_SAMPLE)

    @LONG
    def test_all_of_lorenz_the_cias_and_the_interrupts(self):
        self.assert_all_pass("c64", "--only", "Lorenz|^CIA/|^interrupts/")

    @LONG
    def test_the_whole_c64_list(self):
        self.assert_shares(self.run_list("c64"), (0.92, 0.85))

    @LONG
    def test_the_whole_c128_list(self):
        self.assert_shares(self.run_list("c128"), (0.99, 35 / 41))


if __name__ == "__main__":
    unittest.main()
