"""`basic run`, `info` and `machines`."""

import signal
import unittest

from program import PATIENCE, ProgramTest, printing_program

BASIC = ["basic", "run", "-m", "vic20"]


class BasicRun(ProgramTest):
    def basic(self, listing, *arguments, **options):
        return self.achtbit(*BASIC, self.write("a.bas", listing), *arguments, **options)

    def test_stdout_gets_only_what_the_program_prints(self):
        done = self.basic('10 input n\n20 print "twice";2*n\n', stdin="21\n")
        self.assertEqual((done.stdout, done.stderr), ("? \nTWICE 42 \n", ""))

    def test_tokenised_and_zipped_programs(self):
        self.zip("a.zip", {"a.prg": printing_program("HI")})
        self.assertEqual(self.achtbit(*BASIC, "a.zip").stdout, "HI\n")

    def test_failures_give_status_1(self):
        done = self.basic('10 print "before"\n20 print 1/0\n', status=1)
        self.assertEqual(done.stdout.strip(), "BEFORE")
        self.assertRegex(done.stderr, "a.bas: .*DIVISION BY ZERO.* 20")
        self.assertIn("input", self.basic("10 input a\n", status=1).stderr)
        done = self.basic("10 goto 10\n", "--seconds", "5", "--stats", status=1)
        self.assertIn("time limit", done.stderr)
        stats = self.stats(done)
        self.assertAlmostEqual(stats["frames"] / stats["emulated_seconds"], 50, delta=1)
        self.assertAlmostEqual(stats["samples"] / stats["emulated_seconds"], 44100, delta=50)

    def test_bad_files_give_status_2(self):
        self.refused(BASIC, "a file is needed")
        self.refused(BASIC + ["absent.bas"], "absent.bas", "no such file")
        self.refused(BASIC + ["."], "folder")
        self.refused(BASIC + [self.write("empty.bas", "")], "empty.bas")
        self.refused(BASIC + [self.write("prose.bas", "no line numbers\n")], "prose.bas")
        self.refused(BASIC + [self.write("a.bas", "10 end\n"), "absent.d64"], "absent.d64")
        self.refused(BASIC + ["a.bas", "-o", "ram=1k"], "1k")
        self.refused(BASIC + ["a.bas", "--printer", "a.bas"], "overwrite")

    def test_options(self):
        self.assertLess(int(self.basic("10 print fre(0)\n", "-o", "ram=0").stdout), 3584)
        self.assertGreater(int(self.basic("10 print fre(0)\n").stdout), 28000)

    def test_turbo_basic(self):
        loop = "10 for i=1 to 3000:next:print ti\n"
        self.assertLess(int(self.basic(loop, "--turbo-basic", "--firmware", "builtin").stdout),
                        int(self.basic(loop).stdout) - 100)

    def test_media_and_printer(self):
        self.disk("a.d64")
        done = self.basic('10 open2,8,2,"note,s,w":print#2,"kept":close2\n'
                          '20 open4,4:print#4,"paper":close4\n', "a.d64", "--printer", "out")
        self.assertEqual(done.stdout, "")
        self.assertEqual(self.files_on("a.d64"), {"note.seq": b"KEPT\r"})
        self.assertEqual(self.read("out"), b"PAPER\n")

    def test_a_closed_pipe_ends_it_quietly(self):
        process = self.start(*BASIC, self.write("a.bas", '10 print "y":goto 10\n'))
        self.assertEqual(process.stdout.readline(), b"Y\n")
        process.stdout.close()
        self.assertEqual(process.wait(PATIENCE), -signal.SIGPIPE)
        self.assertEqual(process.stderr.read(), b"")

    def test_a_signal_ends_the_wait_for_input(self):
        process = self.start(*BASIC, self.write("a.bas", "10 input a\n"), stdin=-1)
        self.assertEqual(process.stdout.read(2), b"? ")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(PATIENCE), -signal.SIGINT)


class Reports(ProgramTest):
    def test_info(self):
        program = printing_program("HI")
        files = [self.write("a.prg", program), self.disk("a.d64", hello=program)]
        first, second = self.json("info", *files)
        self.assertEqual((first["file"], first["format"], first["size"]),
                         ("a.prg", "prg", len(program)))
        self.assertEqual(first["details"]["load_address"], 0x1001)
        self.assertEqual(first["start"]["machine"], "vic20")
        self.assertEqual(second["entries"], [{"name": "HELLO", "type": "prg", "size": len(program),
                                              "blocks": 1, "load_address": 0x1001}])
        text = self.achtbit("info", *files).stdout
        self.assertRegex(text, r'(?s)^a.prg: .*\$1001.*a.d64: 1541 disk image.*"HELLO"')

    def test_info_goes_on_after_a_bad_file(self):
        self.headless("--seconds", "1", "--save-state", "a.state")
        [state] = self.json("info", "absent", "a.state", status=2)
        self.assertEqual((state["format"], state["machine"]), ("state", "vic20"))

    def test_the_default_machine_needs_no_rom(self):
        self.achtbit("--headless", "--until", "ready")

    def test_every_listed_option_is_accepted(self):
        machines = self.json("machines")
        self.assertEqual(sum(machine["default"] for machine in machines), 1)
        for machine in machines:
            self.assertIn(machine["title"], self.achtbit("machines").stdout)
            for option in machine["options"] if machine["builtin_firmware"] else []:
                self.assertEqual(option["default"], option["values"][0])
                for value in option["values"]:
                    arguments = ["-m", machine["name"], "-o", f"{option['key']}={value}",
                                 "--headless", "--cycles", "1000"]
                    if value in ("1541", "1571", "1581"):
                        self.assertIn("original ROMs", self.achtbit(*arguments, status=2).stderr)
                    else:
                        self.achtbit(*arguments)


if __name__ == "__main__":
    unittest.main()
