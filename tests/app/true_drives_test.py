"""What a guest saves through a true drive, as other programs read it."""

import os
import unittest

from program import ProgramTest, printing_program

ROMS = os.environ.get("ACHTBIT_ROMS", "")
SAVE = '10 rem\\n20 save"one",8:print"do";"ne"\\nrun\\n'

# In the drive: motor on, half a track inwards, a wait, and some ones written there.
HALF_TRACK_WRITER = bytes.fromhex("78 ad001c 0904 8d001c ee001c a000 ca d0fd 88 d0fa"
                                  "a9ce 8d0c1c ca d0fd a9ee 8d0c1c 4c2203".replace(" ", ""))


class TrueDrives(ProgramTest):
    def setUp(self):
        super().setUp()
        found = self.json("roms", "list", "--roms", ROMS) if ROMS else []
        names = {rom["name"] for rom in found if rom["found"]}
        if not {"vic20-kernal-pal", "dos1541-ii", "dos1571", "dos1581"} <= names:
            self.skipTest("needs the ROMs of the VIC-20 and the drives")

    def run_typing(self, disk, text, *more):
        return self.headless("--roms", ROMS, "--no-autostart", disk, "--type", text, *more)

    def test_a_save_is_whole_though_the_run_ends_before_the_drive(self):
        for name in ("a.d64", "a.d71", "a.d81"):
            self.disk(name, hello=printing_program("HI"))
            size = len(self.read(name))
            self.run_typing(name, SAVE, "--until", "done")
            self.assertEqual(sorted(self.files_on(name)), ["hello.prg", "one.prg"])
            self.assertEqual(len(self.read(name)), size)

    def test_a_disk_starts_by_itself_and_stays_untouched(self):
        self.disk("a.d64", hello=printing_program("HI THERE"))
        self.headless("--roms", ROMS, "-o", "drive8=1541", "a.d64", "--until", "hi there")
        self.assertEqual(self.names(), ["a.d64"])

    def test_a_half_track_is_kept_beside_the_image(self):
        untouched = self.read(self.disk("a.d64", hello=printing_program("HI")))
        self.write("a.d64.g64", "not ours")
        lines = ['1 open1,8,15,"i"']
        lines += [f'{2 + at} print#1,"m-w"chr$({at})chr$(3)chr$(1)chr$({byte})'
                  for at, byte in enumerate(HALF_TRACK_WRITER)]
        lines += ['99 print#1,"m-e"chr$(0)chr$(3);:print"do";"ne"']
        self.write("half.bas", "\n".join(lines) + "\n")
        done = self.headless("--roms", ROMS, "half.bas", "a.d64", "--until", "done")
        self.assertRegex(done.stderr, "1 GCR track .*kept as .*a.d64.2.g64")
        self.assertEqual(self.read("a.d64"), untouched)
        self.assertEqual(self.read("a.d64.g64"), b"not ours")
        self.headless("--roms", ROMS, "a.d64.2.g64", "--until", "hi")


if __name__ == "__main__":
    unittest.main()
