"""Headless runs: flags, ends, exit statuses and outputs."""

import os
import signal
import subprocess
import unittest
import wave

from PIL import Image

from program import PATIENCE, ProgramTest, machine_code, printing_program

PAL_CYCLES = 1108405
JAM = 0x02


def reports(value):
    return machine_code([0xA9, value, 0x8D, 0x0F, 0x91, 0x60])  # LDA #value, STA $910F, RTS


class Usage(ProgramTest):
    def test_version_and_help(self):
        self.assertRegex(self.achtbit("--version").stdout, r"^achtbit \d+\.\d+\.\d+\n$")
        for flag in ("--machine --option --firmware --roms --terminal --headless --type --until "
                     "--seconds --cycles --print-screen --screenshot --wav --printer --save-state "
                     "--debug-cart --read-only --no-autostart --turbo-basic --warp --stats").split():
            self.assertIn(flag, self.achtbit("--help").stdout)
        self.assertIn("roms import", self.achtbit("roms", "--help").stdout)
        self.assertNotIn("--until", self.achtbit("basic", "run", "-h").stdout)

    def test_bad_usage_names_the_cause(self):
        run = ["run", "--headless", "--seconds", "1", "-m", "vic20"]
        for arguments, *words in [
            (["run", "--headless"], "--seconds", "--cycles", "--until"),
            (["run", "--headless", "--debug-cart"], "needs an end"),
            ([], "neither a display nor a terminal"),
            (["--terminal"], "no terminal"),
            (run + ["--frobnicate"], "--frobnicate"),
            (run + ["--json"], "--json", "for this command"),
            (run + ["--terminal"], "not both"),
            (run + ["--cycles", "5"], "not both"),
            (run + ["--warp=1"], "takes no value"),
            (run + ["--until"], "--until needs a value"),
            (run + ["--until="], "--until needs a value"),
            (run + ["-m", "zx81"], "zx81", "vic20"),
            (run + ["-o", "ram"], "KEY=VALUE"),
            (run + ["-o", "ram=5k"], "5k", "24k"),
            (run + ["-o", "colour=red"], "colour"),
            (run + ["--firmware", "best"], "best", "builtin"),
            (run + ["--type", "5€"], "--type", "U+20AC"),
            (["frobnicate"], "unknown command"),
            (["roms"], "roms list", "roms import"),
            (["basic", "frobnicate", "x"], "unknown command"),
            (["machines", "vic20"], "too many"),
            (["info"], "a file is needed"),
        ]:
            with self.subTest(arguments):
                self.refused(arguments, *words)

    def test_bad_numbers(self):
        for number in ("", "-1", "ten", "1s", "nan", "inf", "0x10", "1e999", " 1", "."):
            with self.subTest(number):
                self.refused(["--headless", "--seconds", number], "--seconds")
                self.refused(["--headless", "--cycles", number], "--cycles")
        self.refused(["--headless", "--cycles", "1.5"], "whole number")
        self.refused(["--headless", "--cycles", "9" * 20], "whole number")

    def test_spellings(self):
        self.write("-odd.prg", printing_program("ODD ONE"))
        done = self.achtbit("-mvic20", "--option=video=ntsc", "--until=odd one", "--print-screen",
                            "--", "-odd.prg")
        self.assertIn("ODD ONE", done.stdout)


class Ends(ProgramTest):
    def test_seconds_may_be_fractional(self):
        stats = self.stats(self.headless("--seconds", "2.5", "--stats"))
        self.assertEqual(list(stats), ["emulated_seconds", "cpu_seconds", "frames", "samples"])
        self.assertAlmostEqual(stats["emulated_seconds"], 2.5, places=3)
        self.assertAlmostEqual(stats["frames"], 125, delta=1)
        self.assertAlmostEqual(stats["samples"], 2.5 * 44100, delta=50)

    def test_cycles(self):
        for cycles in (0, 1000, PAL_CYCLES):
            stats = self.stats(self.headless("--cycles", str(cycles), "--stats"))
            self.assertAlmostEqual(stats["emulated_seconds"] * PAL_CYCLES, cycles, delta=10)

    def test_until_ignores_case_and_stops_at_once(self):
        done = self.headless("--until", "ReAdY.", "--stats", "--print-screen")
        self.assertIn("3583 BYTES FREE", done.stdout)
        self.assertLess(self.stats(done)["emulated_seconds"], 3)

    def test_until_gives_up_and_the_outputs_are_still_made(self):
        done = self.headless("--until", "never", "--seconds", "3", "--stats", "--print-screen",
                             "--screenshot", "a.png", "--save-state", "a.state", status=1)
        self.assertIn('"never" was not on the screen', done.stderr)
        self.assertIn("READY.", done.stdout)
        self.assertAlmostEqual(self.stats(done)["emulated_seconds"], 3, places=3)
        self.assertEqual(self.names(), ["a.png", "a.state"])

    def test_until_waits_a_minute_by_default(self):
        done = self.headless("--until", "never", "--stats", status=1)
        self.assertAlmostEqual(self.stats(done)["emulated_seconds"], 60, places=3)

    def test_the_echo_of_typing_does_not_end_the_run(self):
        screen = self.screen("--type", 'print "done";6*7\\n', "--type", "rem the end", "--until",
                             "done")
        self.assertIn("DONE 42", screen)
        self.assertIn("REM THE END", screen)

    def test_debug_cart(self):
        for value in (0, 42, 255):
            self.headless(self.write("t.prg", reports(value)), "--debug-cart", "--seconds", "10",
                          status=value)
        self.headless("t.prg", "--seconds", "4")
        self.assertIn("no result", self.headless("--debug-cart", "--seconds", "1", status=1).stderr)

    def test_an_unsupported_rom_entry_fails(self):
        self.write("t.prg", machine_code([0x4C, 0x01, 0xE4]))
        done = self.headless("t.prg", "--seconds", "10", "--stats", status=1)
        self.assertRegex(done.stderr, r"\$E401.*roms import")
        self.assertLess(self.stats(done)["emulated_seconds"], 5)

    def test_a_jam_is_reported_once_and_the_run_goes_on(self):
        done = self.headless(self.write("t.prg", machine_code([JAM])), "--seconds", "5", "--stats")
        self.assertEqual(done.stderr.count("locked up"), 1)
        self.assertAlmostEqual(self.stats(done)["emulated_seconds"], 5, places=3)

    def test_a_signal_ends_the_run_with_its_outputs(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            process = self.start("-m", "vic20", "--headless", "--seconds", "1e9", "--print-screen",
                                 "--printer", f"{number}.txt", "--screenshot", f"{number}.png",
                                 "--type", 'open4,4:print#4,"up":close4\\n')
            self.wait_for_content(f"{number}.txt", b"UP")
            process.send_signal(number)
            self.assertIn(b"READY.", process.communicate(timeout=PATIENCE)[0])
            self.assertEqual(process.returncode, -number)
            Image.open(self.folder / f"{number}.png").verify()


class Typing(ProgramTest):
    def test_texts_are_joined_and_escapes_understood(self):
        screen = self.screen("--type", "a=2\\nprint a", "--type", "*21\n", "--type", "{f1}rem",
                             "--until", " 42")
        self.assertIn("PRINT A*21\n 42", screen)

    def test_a_doubled_backslash_is_no_return(self):
        screen = self.screen("--type", "rem\\\\no", "--seconds", "4")
        self.assertIn("REM£NO", screen)

    def test_it_reaches_a_program_that_autostart_has_started(self):
        self.write("ask.bas", '10 input n\n20 print n*n;"squared"\n')
        self.assertIn("144 SQUARED", self.screen("ask.bas", "--type", "12\\n", "--until", "squared"))

    def test_text_left_untyped_is_reported(self):
        self.assertIn("--type", self.headless("--type", "x" * 500, "--seconds", "2").stderr)


class Outputs(ProgramTest):
    def test_print_screen_has_a_line_for_each_row(self):
        self.assertEqual(len(self.screen("--until", "ready.").splitlines()), 23)

    def test_screenshot(self):
        for video in ("pal", "ntsc"):
            self.headless("-o", f"video={video}", "--type", "poke36879,10\\n", "--seconds", "4",
                          "--screenshot", f"{video}.png")
        with Image.open(self.folder / "pal.png") as pal, Image.open(self.folder / "ntsc.png") as ntsc:
            self.assertGreater(pal.height, ntsc.height)
            red, green, blue = pal.getpixel((2, 2))
            self.assertGreater(red, 2 * max(green, blue))
            self.assertEqual(pal.getpixel((pal.width // 2, pal.height * 3 // 4)), (0, 0, 0))

    def test_wav_holds_every_sample_and_the_right_pitch(self):
        done = self.headless("--type", "poke36878,15:poke36876,235\\n", "--seconds", "5", "--wav",
                             "a.wav", "--stats")
        with wave.open(str(self.folder / "a.wav")) as sound:
            self.assertEqual(sound.getparams()[:4], (1, 2, 44100, self.stats(done)["samples"]))
            second = memoryview(sound.readframes(sound.getnframes())).cast("h")[-44100:]
        middle = sum(second) / len(second)
        rises = sum(a < middle <= b for a, b in zip(second, second[1:]))
        self.assertAlmostEqual(rises, PAL_CYCLES / 64 / (255 - 235), delta=2)

    def test_the_same_run_gives_the_same_bytes(self):
        for name in "ab":
            self.headless("--type", "poke36878,9:poke36877,200:?rnd(0)\\n", "--seconds", "4",
                          "--wav", f"{name}.wav", "--screenshot", f"{name}.png", "--save-state",
                          f"{name}.state")
        for kind in ("wav", "png", "state"):
            self.assertEqual(self.read(f"a.{kind}"), self.read(f"b.{kind}"))

    def test_printer(self):
        arguments = ["--type", 'open4,4:print#4,"hello":close4\\n', "--seconds", "5", "--printer"]
        self.headless(*arguments, self.write("p.txt", "what was here before"))
        self.assertEqual(self.read("p.txt"), b"HELLO\n")
        self.headless(*arguments, "p.txt", "-o", "printer=raw")
        self.assertEqual(self.read("p.txt"), b"HELLO\r")

    def test_the_printer_may_share_a_redirected_stdout(self):
        with open(self.folder / self.write("log", "before\n"), "ab") as log:
            process = self.start("-m", "vic20", "--headless", "--seconds", "5", "--print-screen",
                                 "--type", 'open4,4:print#4,"hello":close4\n', "--printer",
                                 "/dev/stdout", stdout=log)
        self.assertEqual(process.wait(PATIENCE), 0)
        self.assertRegex(self.read("log"), b"(?s)^before\nHELLO\n.*READY")

    def test_unwritable_paths_are_refused_before_anything_is_touched(self):
        self.write("folder/file", "")
        os.chmod(self.folder / self.write("locked", "kept"), 0o444)
        self.write("earlier.txt", "kept")
        for flag in ("--screenshot", "--wav", "--printer", "--save-state", "--serial"):
            other = "--serial" if flag == "--printer" else "--printer"
            for path, cause in (("no/where", "no such file"), ("folder", "folder"),
                                ("locked", "read-only")):
                with self.subTest(flag=flag, path=path):
                    self.refused(["-m", "vic20", "--headless", "--seconds", "1e9", other,
                                  "earlier.txt", flag, path], path, cause)
        self.assertEqual((self.read("locked"), self.read("earlier.txt")), (b"kept", b"kept"))
        self.assertEqual(self.names(), ["earlier.txt", "folder", "locked"])

    def test_no_output_overwrites_an_input_or_another(self):
        run = ["--headless", "--seconds", "1", self.write("a.prg", printing_program("A"))]
        self.refused(run + ["--save-state", "./a.prg"], "overwrite")
        self.refused(run + ["--wav", "out", "--screenshot", "./out"], "share")
        self.assertEqual(self.read("a.prg"), printing_program("A"))
        self.headless("--seconds", "1", "--printer", os.devnull, "--screenshot", os.devnull)

    @unittest.skipUnless(os.path.exists("/dev/full"), "needs /dev/full")
    def test_an_output_that_fails_late_gives_status_1(self):
        done = self.headless("--seconds", "1", "--screenshot", "/dev/full", "--stats", status=1)
        self.assertIn("No space left", done.stderr)
        self.assertIn("frames", self.stats(done))
        with open("/dev/full", "wb") as full:
            process = self.start("--headless", "--seconds", "1", "--print-screen", stdout=full)
        self.assertIn(b"standard output", process.communicate(timeout=PATIENCE)[1])
        self.assertEqual(process.returncode, 1)


class Serial(ProgramTest):
    ECHO = ('10 open 2,2,0,chr$(6):for i=1 to 3\n20 get#2,a$:if a$="" goto 20\n'
            '30 b$=b$+chr$(asc(a$)+1):next:print#2,b$;\n40 goto 40\n')

    def test_files(self):
        self.headless(self.write("echo.bas", self.ECHO), "--seconds", "8", "--serial", "out",
                      "--serial-input", self.write("in", "HAL"))
        self.assertEqual(self.read("out"), b"IBM")
        self.refused(["-m", "vic20", "--headless", "--seconds", "1", "--serial-input", "absent"],
                     "absent")

    def test_pseudo_terminal(self):
        process = self.start(self.write("echo.bas", self.ECHO), "-m", "vic20", "--headless",
                             "--seconds", "1e9", "--serial", "pty")
        line = next(line for line in process.stderr if b"serial line is at" in line)
        descriptor = os.open(line.split()[-1], os.O_RDWR | os.O_NOCTTY)
        self.addCleanup(os.close, descriptor)
        os.write(descriptor, b"HAL")
        answer = subprocess.run(["head", "-c", "3"], stdin=descriptor, capture_output=True,
                                timeout=PATIENCE, check=True)
        self.assertEqual(answer.stdout, b"IBM")


if __name__ == "__main__":
    unittest.main()
