"""C64 and C128 cartridges as files: guessing the machine, and writing an EasyFlash back."""

import os
import struct
import unittest

from program import ProgramTest

ROMS = os.environ.get("ACHTBIT_ROMS", "")
BANK = 0x2000


def store(address, value):
    return bytes([0xA9, value, 0x8D]) + struct.pack("<H", address)


def ultimax_rom(code):
    return code.ljust(BANK - 4, b"\xff") + b"\x00\xe0\x00\xe0"


def crt(hardware, rom):
    header = b"C64 CARTRIDGE   " + struct.pack(">IHHBB", 64, 0x100, hardware, 1, 0)
    chip = b"CHIP" + struct.pack(">IHHHH", 16 + BANK, 2, 0, 0xE000, BANK)
    return header.ljust(64, b"\0") + chip + rom


# Halves the flash's first byte, and ends the run with the result.
HALVING = ultimax_rom(store(0x8555, 0xAA) + store(0x82AA, 0x55) + store(0x8555, 0xA0)
                      + b"\xad\x00\x80\x4a\x8d\x00\x80\xad\x00\x80\x8d\xff\xd7")


class Describing(ProgramTest):
    def test_the_hardware_has_a_name(self):
        self.assertIn("Magic Desk", self.achtbit("info", self.write("a.crt", crt(19, HALVING))).stdout)

    def test_a_signature_names_the_machine_of_a_raw_image(self):
        for machine, start in (("c64", b"....\xc3\xc2\xcd80"), ("c128", b".......CBM")):
            name = self.write("game.bin", start.ljust(BANK, b"\0"))
            self.assertIn(f"for the {machine}", self.achtbit("info", name).stdout)


@unittest.skipUnless(os.path.isdir(ROMS), "needs the original ROMs")
class Running(ProgramTest):
    def run_image(self, *arguments, status):
        return self.achtbit("run", "--headless", "--roms", ROMS, "--debug-cart", "--cycles", "9999",
                            *arguments, status=status)

    def test_flash_reaches_the_image_and_the_first_one_is_kept(self):
        self.write("a.crt", crt(32, HALVING))
        self.run_image("a.crt", status=0x7F)
        self.run_image("a.crt", status=0x3F)
        self.assertEqual(self.read("a.crt.orig"), crt(32, HALVING))

    def test_a_read_only_image_stays_as_it_is(self):
        self.write("a.crt", crt(32, HALVING))
        self.assertIn("stay in memory", self.run_image("a.crt", "--read-only", status=0x7F).stderr)
        self.assertEqual(self.read("a.crt"), crt(32, HALVING))

    def test_saving_a_state_leaves_a_rom_alone(self):
        self.write("a.crt", crt(0, ultimax_rom(store(0xD7FF, 0))))
        self.run_image("a.crt", "--save-state", "a.state", status=0)
        self.assertEqual(self.names(), ["a.crt", "a.state"])

    def test_unknown_hardware_is_refused(self):
        self.write("a.crt", crt(3, HALVING))
        self.assertIn("type 3 (Final Cartridge III)", self.run_image("a.crt", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
