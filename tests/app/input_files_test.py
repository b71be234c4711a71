"""Files to start: plain, in archives and from pipes; and every way in which one can be bad."""

import gzip
import os
import random
import unittest

from program import ProgramTest, printing_program

RUN = ["run", "--headless", "--seconds", "1"]
HELLO = printing_program("HI THERE")


class Starting(ProgramTest):
    def starts(self, *arguments, **options):
        return self.achtbit("--headless", "--until", "hi there", *arguments, **options).stderr

    def test_files_that_lack_only_their_end(self):
        self.refused(["info", self.write("a.prg", printing_program("A")[:-1])], "cut off")
        packed = gzip.compress(printing_program("A"))
        self.assertNotIn("()", self.achtbit("info", self.write("a.gz", packed[:-4]), status=2).stderr)

    def test_program_listing_and_disk(self):
        self.starts(self.write("a.prg", HELLO))
        self.starts(self.write("no extension", HELLO))
        self.starts(self.write("a.bas", '10 print "hi ";"there"\r\n'))
        self.starts(self.disk("a.d64", hello=HELLO))

    def test_guesses_come_with_reasons(self):
        self.write("big.prg", b"\x01\x12\x10\x12" + HELLO[4:])
        self.assertRegex(self.starts("big.prg"), r"ram=\d+k: .*\$1201")
        self.assertNotIn("ram=", self.starts("big.prg", "-o", "ram=16k"))

    def test_no_autostart(self):
        screen = self.screen(self.write("a.prg", HELLO), "--no-autostart", "--type", "list\\n",
                             "--seconds", "4")
        self.assertIn('10 PRINT"HI THERE"', screen)
        self.assertNotIn("RUN", screen)

    def test_pipes(self):
        self.starts("-", stdin=HELLO)
        self.starts("/dev/stdin", stdin=gzip.compress(HELLO))

    def test_archives(self):
        self.write("a.prg", HELLO)
        self.write("readme.txt", "Type RUN.\n")
        self.starts(self.write("a.prg.gz", gzip.compress(HELLO)))
        for name, options in (("a.7z", ["cf", "a.7z", "--format=7zip"]), ("a.tgz", ["czf", "a.tgz"])):
            self.tool("cmake", "-E", "tar", *options, "readme.txt", "a.prg")
            self.starts(name)
        self.zip("a.bin", {"readme.txt": "Type RUN.\n", "game/": "", "game/spiel-ä.prg": HELLO})
        self.assertIn("chose a.bin/game/spiel-ä.prg", self.starts("a.bin"))

    def test_an_archive_is_never_unpacked_onto_the_disk(self):
        self.starts(self.zip("a.zip", {"../escaped.prg": HELLO}))
        self.assertEqual(sorted(os.listdir(self.root)), ["work"])
        self.assertEqual(self.names(), ["a.zip"])


class BadFiles(ProgramTest):
    def check(self, name, *words):
        for command in (RUN, ["info"]):
            with self.subTest(name=name, command=command[0]):
                self.refused(command + [name], name, *words)

    def test_missing_and_empty(self):
        self.check("absent.d64", "no such file")
        self.check(self.write("empty.prg", ""), "empty")
        os.symlink("loop", self.folder / "loop")
        self.check("loop", "symbolic links")

    def test_too_large(self):
        os.truncate(self.folder / self.write("huge.d64", ""), 1 << 32)
        self.check("huge.d64", "too large")
        self.check("/dev/zero", "too large")

    def test_cut_off(self):
        self.disk("whole.d64", hello=HELLO)
        self.headless("--seconds", "1", "--save-state", "whole.state")
        self.zip("whole.zip", {"a.d64": self.read("whole.d64")})
        self.write("whole.gz", gzip.compress(self.read("whole.d64")))
        self.tool("cmake", "-E", "tar", "cf", "whole.7z", "--format=7zip", "whole.d64")
        for kind in ("d64", "state", "zip", "gz", "7z"):
            whole = self.read(f"whole.{kind}")
            self.check(self.write(f"half.{kind}", whole[:len(whole) // 2]), "cut off")
        self.check(self.write("a.prg", b"\x01"))
        self.check(self.write("a.tap", b"C64-TAPE-RAW\x01"), "cut off")
        self.check(self.write("a.t64", b"C64 tape image file\0"), "cut off")
        self.check(self.write("a.crt", b"VIC20 CARTRIDGE \0\0\0\x40"), "cut off")
        self.check(self.write("a.p00", b"C64File\0NAME"), "cut off")

    def test_wrong_kind(self):
        self.headless("--seconds", "1", "--screenshot", "picture.png")
        self.check("picture.png")
        self.check(self.write("letter.txt", "Dear reader,\nthis is no program.\n"))
        self.check(self.write("noise.d64", random.Random(1).randbytes(100000)))
        self.refused(RUN + [self.write("bad.bas", '10 print\n20 print "€"\n')], "bad.bas", "line 2")

    def test_bad_archives(self):
        self.check(self.zip("none.zip", {}), "empty")
        self.check(self.zip("texts.zip", {"a.txt": "one", "b.txt": "two"}))
        self.check(self.zip("bomb.zip", {"a.prg": bytes(65 << 20)}), "too large")
        self.check(self.zip("crowd.zip", {f"{n}.prg": HELLO for n in range(4097)}), "4096 members")
        damaged = bytearray(self.read(self.zip("a.zip", {"a.prg": HELLO})))
        damaged[len(HELLO) // 2 + 35] ^= 0x10
        self.check(self.write("damaged.zip", damaged), "damaged")
        locked = bytearray(self.read("a.zip"))
        locked[6] |= 1
        locked[locked.rindex(b"PK\1\2") + 8] |= 1
        self.check(self.write("locked.zip", locked), "encrypted")

    def test_too_many_files(self):
        self.refused(RUN + [self.write("a.prg", HELLO)] * 17, "too many")

    def test_names_put_no_control_codes_on_the_terminal(self):
        name = "a\x1b[2J\x07\x9b\n\udcff"
        self.zip("a.zip", {name[:-1] + ".prg": HELLO, "readme": "text"})
        self.write(name + ".prg", HELLO)
        for arguments, status in ((RUN + [name], 2), (RUN + ["a.zip"], 0), (["--" + name], 2),
                                  (["info", name + ".prg", "a.zip"], 0),
                                  (["info", "--json", name + ".prg"], 0)):
            done = self.achtbit(*arguments, status=status)
            self.assertIn("a?[2J???", done.stdout + done.stderr)
            self.assertNotRegex(done.stdout + done.stderr, "[\0-\t\x0b-\x1f\x7f-\x9f]")


if __name__ == "__main__":
    unittest.main()
