"""The search for ROMs and their import, with stand-ins that have the originals' checksums."""

import os
import unittest
import zlib

from program import ProgramTest

RUN = ["-m", "vic20", "--headless", "--seconds", "1", "--debug-cart"]
STAND_IN_RAN = 99
BUILT_IN_RAN = 1  # it never writes to the debug cartridge


def stand_in(size, crc32):
    """As a KERNAL, it reports STAND_IN_RAN. Its first four bytes bring the checksum about."""
    code = bytes([0xA9, STAND_IN_RAN, 0x8D, 0x0F, 0x91])
    body = code.ljust(size - 8, b"\0") + b"\x04\xe0\0\0"
    register = crc32 ^ 0xFFFFFFFF
    for byte in reversed(bytes(4) + body):
        for _ in range(8):
            register = (register ^ 0xEDB88320) << 1 | 1 if register >> 31 else register << 1
        register ^= byte
    image = (register ^ 0xFFFFFFFF).to_bytes(4, "little") + body
    assert zlib.crc32(image) == crc32
    return image


class Roms(ProgramTest):
    def setUp(self):
        super().setUp()
        self.known = [rom for rom in self.json("roms", "list") if rom["machine"] == "vic20"]
        self.images = {rom["name"]: stand_in(rom["size"], int(rom["crc32"], 16))
                       for rom in self.known}

    def write_roms(self, folder, but=None):
        for number, (name, image) in enumerate(self.images.items()):
            if name != but:
                self.write(f"{folder}/any name {number}", image)
        return folder

    def test_without_roms_the_built_in_firmware_runs_without_ado(self):
        self.assertEqual(self.headless("--until", "ready.").stderr, "")
        self.assertFalse(any(rom["found"] for rom in self.known))
        self.assertIn("missing", self.achtbit("roms", "list").stdout)

    def test_a_complete_set_wins(self):
        self.write_roms("roms/deep/down")
        self.achtbit(*RUN, "--roms", "roms", status=STAND_IN_RAN)
        self.achtbit(*RUN, "--roms", "roms", "--firmware", "builtin", status=BUILT_IN_RAN)
        self.environment["ACHTBIT_ROMS"] = "roms"
        self.achtbit(*RUN, status=STAND_IN_RAN)
        self.write("other/nothing", "")
        self.achtbit(*RUN, "--roms", "other", status=BUILT_IN_RAN)

    def test_zips_links_and_clutter(self):
        self.write("roms/same size", bytes(8192))
        self.write("roms/broken.zip", b"PK\3\4 and no more")
        self.zip("set", {"notes": "text", **self.images})
        os.symlink("../set", self.folder / "roms/linked")
        os.symlink(".", self.folder / "roms/loop")
        os.mkfifo(self.folder / "roms/a pipe")
        self.achtbit(*RUN, "--roms", "roms", status=STAND_IN_RAN)
        self.achtbit(*RUN, "--roms", "set", status=STAND_IN_RAN)

    def test_the_depth_is_bounded(self):
        self.write_roms("roms" + "/deeper" * 8)
        self.achtbit(*RUN, "--roms", "roms/deeper", status=STAND_IN_RAN)
        self.achtbit(*RUN, "--roms", "roms", status=BUILT_IN_RAN)

    def test_an_incomplete_set(self):
        self.write_roms("roms", but="vic20-kernal-pal")
        done = self.achtbit(*RUN, "--roms", "roms", status=BUILT_IN_RAN)
        self.assertRegex(done.stderr, "built-in firmware runs.*PAL KERNAL.*sought in roms")
        self.assertNotIn("BASIC", done.stderr)
        self.refused(RUN + ["--roms", "roms", "--firmware", "original"], "PAL KERNAL",
                     str(self.data / "roms"), "roms import")
        self.achtbit(*RUN, "--roms", "roms", "-o", "video=ntsc", status=STAND_IN_RAN)

    def test_a_missing_folder(self):
        self.refused(RUN + ["--roms", "absent"], "absent", "no such file")
        self.environment["ACHTBIT_ROMS"] = "absent"
        self.assertIn("ACHTBIT_ROMS", self.headless("--seconds", "1").stderr)
        self.assertEqual(self.headless("--seconds", "1", "--firmware", "builtin").stderr, "")

    def test_a_state_needs_the_roms_that_it_was_saved_with(self):
        self.achtbit(*RUN, "--roms", self.write_roms("roms"), "--save-state", "a.state",
                     status=STAND_IN_RAN)
        self.refused(RUN + ["a.state"], "a.state", "original ROMs", "PAL KERNAL")

    def test_the_cpc_6128_is_the_default_once_it_can_start(self):
        for rom in self.json("roms", "list"):
            self.write(f"all/{rom['name']}", stand_in(rom["size"], int(rom["crc32"], 16)))
        self.achtbit("--headless", "--cycles", "0", "--roms", "all", "--save-state", "a.state")
        self.assertEqual(self.json("info", "a.state")[0]["machine"], "cpc6128")

    def test_import(self):
        imported = self.json("roms", "import", self.zip("set.zip", self.images),
                             self.write_roms("copies"))
        self.assertEqual(sorted(rom["name"] for rom in imported), sorted(self.images))
        for name, image in self.images.items():
            self.assertEqual((self.data / "roms" / f"{name}.bin").read_bytes(), image)
        self.achtbit(*RUN, status=STAND_IN_RAN)
        found = [rom["name"] for rom in self.json("roms", "list") if rom["found"]]
        self.assertEqual(found, list(self.images))

    def test_import_goes_below_the_home_by_default(self):
        del self.environment["XDG_DATA_HOME"]
        self.achtbit("roms", "import", self.write("one", self.images["vic20-kernal-pal"]))
        self.assertTrue((self.root / "home/.local/share/achtbit/roms/vic20-kernal-pal.bin").exists())

    def test_import_of_nothing(self):
        self.refused(["roms", "import", "absent"], "absent", "no such file")
        self.refused(["roms", "import", self.write("wrong", bytes(8192))], "no known ROM")
        self.assertFalse(self.data.exists())


if __name__ == "__main__":
    unittest.main()
