"""The terminal over a pseudo-terminal, and the window on SDL's dummy drivers."""

import fcntl
import os
import re
import select
import signal
import struct
import termios
import unittest

from program import PATIENCE, ProgramTest, default_signals, printing_program

CONTROL_SEQUENCE = re.compile(rb"\x1b\[([?\d;]*)([a-zA-Z])")
ALTERNATE_SCREEN_OFF = b"\x1b[?1049l"
F12 = b"\x1b[24~"
SHIFT_F12 = b"\x1b[24;2~"


def render(codes):
    """The text that a terminal would show."""
    cells = {}
    row = column = 1
    parts = CONTROL_SEQUENCE.split(codes)
    for parameters, command, text in zip(parts[1::3], parts[2::3], parts[3::3]):
        if command == b"H":
            row, column = map(int, parameters.split(b";"))
        elif command in b"JK":
            cells = {at: cell for at, cell in cells.items() if command == b"K" and at[0] != row}
        for character in text.decode(errors="replace"):
            cells[row, column] = character
            column += 1
    return "\n".join("".join(cells.get((y, x), " ") for x in range(1, 121)).rstrip()
                     for y in range(1, 41))


class Terminal(ProgramTest):
    def open(self, *arguments):
        self.near, self.far = os.openpty()
        self.addCleanup(os.close, self.near)
        self.addCleanup(os.close, self.far)
        self.resize(80, 30)
        self.modes = termios.tcgetattr(self.far)
        self.codes = b""

        def own_job():
            default_signals()
            os.setpgid(0, 0)

        self.process = self.start("-m", "vic20", *arguments, stdin=self.far, stdout=self.far,
                                  preexec_fn=own_job)
        self.see("READY.")

    def resize(self, columns, rows):
        fcntl.ioctl(self.near, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def receive(self):
        while select.select([self.near], [], [], 0)[0]:
            self.codes += os.read(self.near, 65536)
        return self.codes

    def see(self, pattern):
        self.wait_for(lambda: self.assertIsNone(self.process.poll()) or
                      re.search(pattern, render(self.receive())))

    def send(self, keys):
        os.write(self.near, keys)

    def assert_given_back(self):
        self.wait_for(lambda: self.receive().endswith(ALTERNATE_SCREEN_OFF))
        self.assertEqual(termios.tcgetattr(self.far), self.modes)

    def assert_ends(self, status):
        self.wait_for(lambda: self.receive() and self.process.poll() is not None)
        self.assertEqual(self.process.returncode, status)
        self.assert_given_back()

    def test_it_stands_in_for_the_window_and_takes_keys(self):
        self.open()
        self.see("Ctrl-C quit")
        self.send('print"£";6*8\x7f7\r'.encode())
        self.see("£ 42")
        self.send(b"\x1b[H\x1b[B\x1b[C\x1b[Cxyz\x1b[D\x1b[Dq")
        self.see("XQZ")
        self.assertIn(b"\x1b[48;5;", self.codes)
        self.send(b"\x03")
        self.assert_ends(0)

    def test_true_colour_and_the_control_key(self):
        self.environment["COLORTERM"] = "truecolor"
        self.open("--terminal", "--warp")
        self.send(b"\t1black")
        self.see("BLACK")
        self.assertIn(b"\x1b[38;2;0;0;0m", self.codes)

    def test_paste_stop_and_quick_states(self):
        self.open()
        self.send(b'\x1b[200~10 print "{clr}run";"ning"\r\n20 goto 20\nrun\n\x1b[201~')
        self.see("RUNNING")
        self.send(F12)
        self.see("saved")
        self.send(b"\x1b")
        self.see("BREAK IN 20")
        self.send(SHIFT_F12)
        self.wait_for(lambda: "BREAK" not in render(self.receive()))
        self.send(b"\x11")
        self.assert_ends(0)
        self.assertIn(b"loaded " + bytes(self.data / "states"), self.process.stderr.read())

    def test_resize(self):
        self.open()
        self.resize(22, 10)
        self.process.send_signal(signal.SIGWINCH)
        self.see("(?m)^READY.")
        self.send(b"\r" * 12 + b"low down")
        self.see("(?m)^LOW DOWN.*\nCtrl-C")

    def test_every_way_out_gives_the_terminal_back(self):
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
            self.open("--warp")
            self.process.send_signal(number)
            self.assert_ends(-number)
        self.open("--until", "the end")
        self.send(b"the end")
        self.assert_ends(0)

    def test_suspension(self):
        self.open()
        for suspend in (lambda: self.send(b"\x1a"), lambda: self.process.send_signal(signal.SIGTSTP)):
            suspend()
            self.assert_given_back()
            self.assertTrue(os.WIFSTOPPED(os.waitpid(self.process.pid, os.WUNTRACED)[1]))
            self.codes = b""
            self.process.send_signal(signal.SIGCONT)
            self.see("READY.")
            self.assertNotEqual(termios.tcgetattr(self.far), self.modes)


class Window(ProgramTest):
    def setUp(self):
        super().setUp()
        # SDL's drivers keep memory to the end.
        self.environment.update(SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy",
                                SDL_FRAMEBUFFER_ACCELERATION="0", ASAN_OPTIONS="detect_leaks=0")

    def test_it_gives_the_same_bytes_as_a_headless_run(self):
        run = [self.write("a.prg", printing_program("HI")), "--seconds", "2.5", "--type", "?ti\\n"]
        done = self.achtbit(*run, "--screenshot", "window.png", "--wav", "window.wav")
        self.assertNotIn("there is no", done.stderr)
        self.headless(*run, "--screenshot", "headless.png", "--wav", "headless.wav")
        self.assertEqual(self.read("window.png"), self.read("headless.png"))
        self.assertEqual(self.read("window.wav"), self.read("headless.wav"))

    def test_sound_reaches_the_device(self):
        self.environment.update(SDL_AUDIODRIVER="disk", SDL_DISKAUDIOFILE="heard")
        process = self.start("-m", "vic20", "--type", "poke36878,15:poke36876,235\\n")
        self.wait_for(lambda: "heard" in self.names() and len(set(self.read("heard")[-4000:])) > 50)
        process.terminate()
        self.assertEqual(process.wait(PATIENCE), -signal.SIGTERM)

    def test_it_runs_without_a_sound_device(self):
        self.environment["SDL_AUDIODRIVER"] = "absent"
        done = self.achtbit("-m", "vic20", "--warp", "--until", "ready.", "--mouse", "paddles")
        self.assertIn("there is no sound", done.stderr)

    def test_without_a_display_an_end_makes_it_headless(self):
        self.environment["SDL_VIDEODRIVER"] = "absent"
        self.assertIn("there is no window", self.achtbit("--seconds", "1").stderr)
        self.refused([], "neither a display nor a terminal")


if __name__ == "__main__":
    unittest.main()
