"""The CPC's files from the command line. What runs a CPC does so on both firmwares."""

import os
import struct
import unittest

from program import ProgramTest, printing_program

ROMS = os.environ.get("ACHTBIT_ROMS", "")
PRINT_OK = bytes([0x3E, 79, 0xCD, 0x5A, 0xBB, 0x3E, 75, 0xCD, 0x5A, 0xBB, 0x18, 0xFE])


def amsdos(body, kind=2, entry=0x4000):
    header = bytearray(128)
    header[18] = kind
    struct.pack_into("<HxHH", header, 21, 0x4000, len(body), entry)
    struct.pack_into("<H", header, 64, len(body))
    struct.pack_into("<H", header, 67, sum(header))
    return bytes(header) + body


def basic(text=b""):
    return amsdos(text + bytes(2), kind=0, entry=0)


def disc(files, boot=False):
    """Files of up to 1K. A name that ends with * is hidden, and one like 3:NAME is a user's."""
    directory, blocks = b"", b""
    for block, (name, content) in enumerate(files.items(), 2):
        user, _, rest = name.rstrip("*").rpartition(":")
        stem, _, extension = rest.partition(".")
        entry = bytearray([int(user or 0)]) + f"{stem:8}{extension:3}".encode()
        entry[10] |= 0x80 * name.endswith("*")
        directory += (entry + bytes([0, 0, 0, -(-len(content) // 128), block])).ljust(32, b"\0")
        blocks += content.ljust(1024, b"\x1a")
    data = bytes(range(256)) * 36 * boot + directory.ljust(2048, b"\xe5") + blocks
    data = data.ljust(40 * 4608, b"\xe5")
    image = (b"MV - CPC".ljust(48) + b"\x28\x01\x00\x13").ljust(256, b"\0")
    for track in range(40):
        header = b"Track-Info\r\n".ljust(16, b"\0") + bytes([track, 0, 0, 0, 2, 9, 0x4E, 0xE5])
        for sector in range(9):
            header += bytes([track, 0, (0x41 if boot else 0xC1) + sector, 2, 0, 0, 0, 0])
        image += header.ljust(256, b"\0") + data[track * 4608:][:4608]
    return image


def expansion_rom():
    """Its command |OK prints OK."""
    start = b"\x01\0\0\0\x0e\xc0\xc3\x0c\xc0\xc3\x20\xc0\x37\xc9" + b"R\xcdO\xcb\0"
    return (start.ljust(32, b"\0") + PRINT_OK).ljust(16384, b"\0")


class Plans(ProgramTest):
    def plan(self, name, content):
        return self.json("info", self.write(name, content))[0]["start"]

    def test_the_file_that_starts_a_disc(self):
        code, data = amsdos(PRINT_OK), amsdos(b"data", entry=0)
        for files, command in [
            ({"A.SCR": data, "low": code, "B.BIN": code}, 'RUN"B.BIN"'),
            ({"A.BAS": basic(), "DISC.BIN*": code}, 'RUN"DISC.BIN"'),
            ({"A.BAS*": basic(), "B.BIN": code}, 'RUN"B.BIN"'),
            ({"1:A": basic(), "B.BIN": code}, 'RUN"B.BIN"'),
            ({"A": basic(), "-B.BIN": code}, 'RUN"-B.BIN"'),
            ({"A.BAS": basic(), "B.BAS": basic(b'\xca"!a"')}, 'RUN"B.BAS"'),
            ({"A.BAS": basic(), "GAME.BIN": code}, 'RUN"GAME.BIN"'),
            ({"A.001": code, "B.BIN": code, "C.BAS": b"10 END\r\n"}, 'RUN"C.BAS"'),
            ({"A.SCR": data, "KEYS.CCP": b"1 N S\r\n"}, "CAT"),
        ]:
            with self.subTest(files=list(files)):
                self.assertIn(command, self.plan("game 2.dsk", disc(files))["reasons"][0])

    def test_cpm(self):
        for files, command in [({}, "|CPM"), ({"A.BAS": basic(), "C.EMS": b"x"}, "|CPM"),
                               ({"A.BAS": basic(), "B.COM": b"x", "C.COM": b"x"}, "|CPM"),
                               ({"A.BAS": basic()}, "RUN")]:
            self.assertIn(command, self.plan("a.dsk", disc(files, boot=True))["reasons"][0])

    def test_info_lists_a_disc(self):
        info = self.json("info", self.write("x", disc({"A.BIN": amsdos(b"abc"), "2:B*": basic()})))[0]
        self.assertEqual((info["details"]["file_system"], info["details"]["blocks_free"]),
                         ("data", 176))
        self.assertEqual([(entry["name"], entry["type"], entry["size"]) for entry in info["entries"]],
                         [("A.BIN", "binary", 3), ("2:B", "(basic)", 2)])

    def test_a_listings_keywords_tell_its_machine(self):
        for line in ["mode 1", "a=1:CLS", "if a then locate 1,1", "a$=inkey$"]:
            self.assertEqual(self.plan("a.bas", f"10 {line}\n")["machine"], "cpc6128", line)
        for line in ["mode=1", "pen(2)=1:ink1=2", 'print"a:cls"', "rem:cls", "data a,inkey$",
                     "print mode"]:
            self.assertEqual(self.plan("a.bas", f"10 {line}\n")["machine"], "vic20", line)

    def test_roms_find_their_slots(self):
        self.assertIn("rom6", self.plan("a", expansion_rom())["reasons"][0])
        self.assertIn("lowerrom", self.plan("a", b"\1\x89\x7f\xed\x49".ljust(16384))["reasons"][0])

    def test_bad_files_are_refused_with_the_cause(self):
        run = ["--headless", "--seconds", "1"]
        self.write("good.dsk", disc({}))
        for name, content, words in [
            ("a.dsk", disc({})[:20000], "track 4"),
            ("a.dsk", b"\1\2\3", "signature"),
            ("a.cdt", b"ZXTape!\x1a\1\0\x22\x10\0\0\xff\0", "block 2"),
            ("a.sna", b"MV - SNA", "cut off"),
            ("a.bin", amsdos(PRINT_OK)[:-1], "cut off"),
            ("a.bin", amsdos(b"data", entry=0), "not a program"),
            ("a.bas", '10 cls\n20 print"\u20ac"\n', "line 20"),
            ("a.bas", "10 cls:" + "a" * 250, "255"),
        ]:
            self.refused(run + [self.write(name, content)], name, words)
        self.refused(run + ["good.dsk"] * 3, "two drives")
        self.refused(run + ["good.dsk", "-m", "vic20"], "VIC-20", "CPC disc")
        self.refused(run + ["good.dsk", "-m", "cpc464", "-o", "drives=0"], "drives=1")
        self.refused(run + [self.write("a.prg", printing_program("A")), "-m", "cpc464"], "Commodore")
        self.refused(run + ["-m", "vic20", "--save-state", "a.sna"], "a.sna", "snapshot")
        self.refused(["basic", "run", "-m", "cpc464", "a.prg"], "a.prg")

    def test_an_archives_second_disc_gets_a_drive(self):
        self.zip("a.zip", {"b.dsk": disc({}), "a.dsk": disc({"A": basic()}), "c.dsk": disc({})})
        infos = self.json("info", "a.zip")
        self.assertEqual([info["file"] for info in infos], ["a.zip/a.dsk", "a.zip/b.dsk"])
        self.assertEqual(infos[0]["start"]["options"], {"drives": "2"})


class Runs(ProgramTest):
    """With no ROMs in sight, the built-in firmware starts."""

    def see(self, text, *arguments):
        return self.achtbit("--headless", "--until", text, "--print-screen", *arguments)

    def test_discs_files_and_roms_start(self):
        self.write("a.dsk", disc({"3:A{.X": amsdos(PRINT_OK)}))
        self.assertIn("drives=1", self.see("OK", "a.dsk", "-m", "cpc464").stderr)
        self.see("OK", self.write("my code.bin", amsdos(PRINT_OK)))
        self.write("a.bas", '20 run"b:mycode"\n10 print"\u00a3";6*7\n')
        for text in ["\u00a3 42", "OK"]:
            self.see(text, "my code.bin", "a.bas", "a.dsk")
        screen = self.achtbit("--headless", "--seconds", "4", "--print-screen", "--type", "|ok\\n",
                              self.write("a.rom", expansion_rom())).stdout
        self.assertIn("\nOK", screen)

    def test_the_default_machine_suits_the_request(self):
        self.see(" 42", "--type", "mode 2:?6*7\\n", "--save-state", "a.sna")
        self.assertEqual(self.json("info", "a.sna")[0]["machine"], "cpc6128")
        self.see("11775 BYTES", "-o", "ram=8k")
        self.assertEqual(self.achtbit("basic", "run", self.write("a", "1 ?1")).stdout, " 1 \n")
        self.assertEqual(self.achtbit("basic", "run", self.write("a", "1 ?hex$(10)")).stdout, "A\n")

    def test_the_example_draws_until_a_key(self):
        example = os.path.join(os.path.dirname(__file__), "../../examples/harmonograph.bas")
        screen = self.achtbit("--headless", "--print-screen", "--seconds", "100", "--save-state",
                              "a.state", os.path.abspath(example)).stdout
        self.assertGreater(screen.count("\u2592"), 150)
        self.see("Ready", "a.state", "--type", "x")

    def test_a_tape_gives_back_what_was_saved(self):
        for name in ["new.cdt", "new.wav"]:
            self.see(" 42", "-m", "cpc464", "--tape", name, "--seconds", "90", "--type",
                     '1 print 6*7\\nspeed write 1\\nsave"!a\\nnew\\nrun"!\\n')
            self.assertEqual(self.read(name)[:4], b"RIFF" if name == "new.wav" else b"ZXTa")
            self.assertIn("cpc464", self.see(" 42", name).stderr)
        self.see(" 42", "new.cdt", "-m", "cpc6128")
        self.achtbit("--headless", "new.cdt", "--seconds", "9", "--save-state", "a.state")
        self.see(" 42", "a.state")

    def test_several_blocks_and_a_file_behind_the_head(self):
        self.see(" 78", "-m", "cpc464", "--tape", "a.cdt", "--seconds", "200", "--type",
                 'speed write 1:memory 9999:poke 12100,77:save"!a",b,10000,2200:poke 12100,0:'
                 'save"!b",b,0,1:load"!a":print peek(12100)+1\\n')
        self.assertEqual([entry["size"] for entry in self.json("info", "a.cdt")[0]["entries"]],
                         [2200, 1])

    def test_typing_waits_through_the_gaps_of_a_tape(self):
        self.see("print 1234567+1\n 1234568", "-m", "cpc464", "--tape", "a.cdt", "--seconds", "90",
                 "--type", 'save"!a",b,0,3000:list\\nprint 1234567+1\\n')

    def test_snapshots_and_screenshots(self):
        self.see(" 2", "-m", "cpc464", "-o", "drives=1", "--type", "a=21:?1+1\\n",
                 "--save-state", "a.sna", "--screenshot", "a.png")
        self.assertEqual(self.read("a.sna")[:8], b"MV - SNA")
        self.assertEqual(struct.unpack(">2I", self.read("a.png")[16:24]), (768, 544))
        done = self.see(" 42", "a.sna", "--type", "?2*a\\n", "--save-state", "a.sna")
        self.assertIn("drives=1", done.stderr)

    def kill_while_saving(self, name, old, *arguments):
        """Whenever the file is looked at, and after the kill, it is whole."""
        self.write(name, old)
        process = self.start("--headless", "--seconds", "100000", *arguments)
        seen = {old}

        def has_changed_thrice():
            seen.add(self.read(name))
            return len(seen) > 3

        self.wait_for(has_changed_thrice)
        process.kill()
        process.wait()
        self.assertEqual(self.read(name + ".orig"), old)
        return [self.json("info", self.write("copy", image))[0] for image in seen | {self.read(name)}]

    def test_a_kill_during_a_save_to_disc(self):
        old = disc({"KEEP": basic()})
        program = '1 a=a+1:poke 20000,a and 255:save"a",b,20000,9000:goto 1\\nrun\\n'
        for info in self.kill_while_saving("a.dsk", old, "a.dsk", "--no-autostart", "--type", program):
            self.assertEqual((info["size"], info["entries"][0]["name"]), (len(old), "KEEP"))
            self.assertNotIn("damaged_files", info["details"])

    def test_a_kill_during_a_save_to_tape(self):
        program = '1 save"!a",b,0,10:goto 1\\nrun\\n'
        for info in self.kill_while_saving("a.cdt", b"ZXTape!\x1a\1\0", "--tape", "a.cdt",
                                           "--type", program):
            self.assertEqual({entry["size"] for entry in info["entries"]} - {10}, set())


class RunsOnOriginalRoms(Runs):
    def setUp(self):
        super().setUp()
        self.environment["ACHTBIT_ROMS"] = ROMS
        if not all(rom["found"] for rom in self.json("roms", "list") if "cpc" in rom["machine"]):
            self.skipTest("the CPC's ROMs are missing")

    def test_joined_roms_are_imported_as_their_halves(self):
        names = [rom["name"] for rom in self.json("roms", "import", ROMS) if "464" in rom["name"]]
        self.assertEqual(sorted(names), ["cpc464-basic", "cpc464-firmware"])
        del self.environment["ACHTBIT_ROMS"]
        self.see("BASIC 1.0", "-m", "cpc464")


if __name__ == "__main__":
    unittest.main()
