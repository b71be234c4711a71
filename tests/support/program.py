"""Drives the program from outside, in a scratch folder with no ROMs, no display and its own home."""

import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
import zipfile
from pathlib import Path

ACHTBIT = os.path.abspath(os.environ["ACHTBIT"])
PATIENCE = 120  # host seconds; only a test that fails waits that long

LOAD_AT_1001 = b"\x01\x10"
SYS_4109 = b"\x0b\x10\x0a\x00\x9e4109\x00\x00\x00"  # 10 SYS4109, which is the next byte


def machine_code(code):
    """A program file that runs the 6502 code."""
    return LOAD_AT_1001 + SYS_4109 + bytes(code)


def printing_program(text):
    """A program file: 10 PRINT"text"."""
    line = b"\x0a\x00\x99\"" + text.encode() + b"\"\x00"
    return LOAD_AT_1001 + (0x1003 + len(line)).to_bytes(2, "little") + line + b"\x00\x00"


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.root = Path(scratch.name).resolve()
        self.folder = self.root / "work"
        self.data = self.root / "data" / "achtbit"
        self.folder.mkdir()
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(self.root / "home"),
            "XDG_DATA_HOME": str(self.data.parent),
            "TMPDIR": str(self.root),
        }

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def names(self, folder="."):
        return sorted(os.listdir(self.folder / folder))

    def tool(self, *command):
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True)

    def zip(self, name, members):
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for member, content in members.items():
                archive.writestr(member, content)
        return name

    def disk(self, name, **files):
        command = ["cc1541", "-n", "test"]
        for file, content in files.items():
            (self.root / file).write_bytes(content)
            command += ["-f", file, "-w", str(self.root / file)]
        self.tool(*command, name)
        return name

    def files_on(self, disk):
        """The disk's files as cbmconvert reads them, by their host names."""
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(["cbmconvert", "-N", "-d", str(self.folder / disk)], cwd=folder,
                           check=True, capture_output=True)
            return {path.name: path.read_bytes() for path in Path(folder).iterdir()}

    def achtbit(self, *arguments, status=0, stdin=b"", **options):
        done = subprocess.run([ACHTBIT, *arguments], cwd=self.folder, env=self.environment,
                              input=stdin.encode() if isinstance(stdin, str) else stdin,
                              capture_output=True, timeout=PATIENCE, check=False, **options)
        done.stdout = done.stdout.decode()
        done.stderr = done.stderr.decode()
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        self.assertNotIn("Sanitizer", done.stderr)
        self.assertNotIn("runtime error", done.stderr)
        return done

    def headless(self, *arguments, **options):
        return self.achtbit("run", "-m", "vic20", "--headless", *arguments, **options)

    def screen(self, *arguments, **options):
        return self.headless("--print-screen", *arguments, **options).stdout

    def json(self, *arguments, **options):
        return json.loads(self.achtbit(*arguments, "--json", **options).stdout)

    def stats(self, done):
        return json.loads(done.stderr.splitlines()[-1])

    def refused(self, arguments, *words):
        """Status 2, no results, and a message with all of the words."""
        done = self.achtbit(*arguments, status=2)
        self.assertEqual(done.stdout, "")
        for word in words:
            self.assertIn(word.lower(), done.stderr.lower())

    def start(self, *arguments, **options):
        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                   "stderr": subprocess.PIPE, "preexec_fn": default_signals, **options}
        process = subprocess.Popen([ACHTBIT, *arguments], cwd=self.folder, env=self.environment,
                                   **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertLess(time.monotonic(), deadline, "it never happened")
            time.sleep(0.01)

    def wait_for_content(self, name, part):
        self.wait_for(lambda: (self.folder / name).exists() and part in self.read(name))


def default_signals():
    """Whatever started the tests may have had these ignored."""
    for number in (signal.SIGINT, signal.SIGHUP, signal.SIGQUIT, signal.SIGTSTP):
        signal.signal(number, signal.SIG_DFL)
