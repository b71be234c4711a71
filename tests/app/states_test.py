"""Saving and resuming, and the media that a state holds."""

import unittest

from program import ProgramTest, printing_program

COUNTER = "10 poke36878,8\n20 a=a+1:print a;rnd(1):poke36876,128+(a and 127):goto 20\n"
RESUME = ["--headless", "--seconds", "9", "a.state"]


class States(ProgramTest):
    def test_a_resumed_run_equals_an_unbroken_one(self):
        self.write("count.bas", COUNTER)
        whole = self.screen("count.bas", "--seconds", "6", "--screenshot", "whole.png")
        for moment in ("0.01", "3.337"):
            self.headless("count.bas", "--seconds", moment, "--save-state", "a.state")
            self.assertEqual(self.screen("a.state", "--seconds", "6", "--screenshot", "a.png"), whole)
            self.assertEqual(self.read("a.png"), self.read("whole.png"))

    def test_a_state_names_its_machine_and_may_be_renewed(self):
        self.headless("-o", "ram=8k", "--type", "a=6\\n", "--seconds", "5", "--save-state", "a.state")
        self.achtbit("a.state", "--headless", "--type", "a=a*7\\n", "--seconds", "7", "--save-state",
                     "a.state")
        screen = self.screen("a.state", "--type", "?a\\n", "--until", " 42")
        self.assertIn("11775 BYTES FREE", screen)

    def test_time_counts_from_power_on(self):
        self.headless("--seconds", "5", "--save-state", "a.state")
        self.assertAlmostEqual(self.stats(self.achtbit(*RESUME, "--stats"))["frames"], 200, delta=1)
        done = self.headless("a.state", "--seconds", "2", "--stats", "--print-screen")
        self.assertIn("past it", done.stderr)
        self.assertIn("READY.", done.stdout)
        self.assertEqual(self.stats(done)["frames"], 0)

    def test_what_is_asked_beside_a_state_has_to_agree(self):
        self.headless("-o", "ram=8k", "--seconds", "1", "--save-state", "a.state")
        self.achtbit(*RESUME, "-o", "ram=8k", "-o", "video=pal", "--firmware", "builtin")
        self.refused(RESUME + ["-o", "ram=3k"], "a.state", "ram=3k")
        self.refused(RESUME + ["-o", "video=ntsc"], "video=ntsc")
        self.refused(RESUME + ["--firmware", "original"], "firmware")
        self.refused(RESUME + ["a.state"], "only one state")
        self.refused(RESUME + [self.write("a.prg", printing_program("A"))], "a.prg", "only disks")
        self.refused(RESUME + ["--printer", "out"], "printer=text")
        self.refused(["info", self.write("cut", self.read("a.state")[:5])], "state is cut off")

    def test_a_damaged_state_is_refused(self):
        self.headless("--seconds", "1", "--save-state", "a.state")
        state = bytearray(self.read("a.state"))
        state[len(state) // 2] ^= 1
        self.write("a.state", state)
        self.refused(RESUME, "a.state", "damaged")


class Media(ProgramTest):
    SAVE = ["--type", '10 rem\\nsave"one",8\\n', "--seconds", "15"]

    def setUp(self):
        super().setUp()
        self.untouched = self.read(self.disk("a.d64", hello=printing_program("HI THERE")))
        self.headless("a.d64", "--no-autostart", "--seconds", "3", "--save-state", "a.state")

    def test_changes_stay_in_memory(self):
        done = self.headless("a.state", *self.SAVE, "--save-state", "b.state")
        self.assertEqual(done.stderr.count("stay in memory"), 1)
        self.assertEqual(self.read("a.d64"), self.untouched)
        self.assertEqual(self.names(), ["a.d64", "a.state", "b.state"])
        self.headless("b.state", "--type", 'load"$",8\\nlist\\n', "--until", '1    "one"')

    def test_an_image_beside_the_state_gets_them(self):
        self.assertEqual(self.headless("a.state", "a.d64", *self.SAVE).stderr, "")
        self.assertIn("one.prg", self.files_on("a.d64"))
        self.assertEqual(self.read("a.d64.orig"), self.untouched)

    def test_an_image_that_has_moved_on_is_not_set_back(self):
        self.disk("a.d64", later=printing_program("LATER"))
        self.assertIn("takes the place", self.headless("a.d64", "a.state", *self.SAVE).stderr)
        self.assertEqual(sorted(self.files_on("a.d64")), ["hello.prg", "later.prg", "one.prg"])

    def test_a_file_that_was_being_written_is_completed(self):
        self.write("log.bas", '10 open2,8,2,"log,s,w":for i=1 to 600:print#2,i:next:close2\n')
        for medium in ("a.d64", "folder"):
            (self.folder / "folder").mkdir(exist_ok=True)
            self.headless("log.bas", medium, "--seconds", "5", "--save-state", "b.state")
            self.headless("b.state", medium, "--seconds", "40")
        expected = b"".join(b" %d \r" % number for number in range(1, 601))
        self.assertEqual(self.files_on("a.d64")["log.seq"], expected)
        self.assertEqual(self.read("folder/log.seq"), expected)

    def test_a_folder_is_served_only_when_it_is_given_again(self):
        (self.folder / "disk").mkdir()
        self.headless("disk", "--seconds", "3", "--save-state", "b.state")
        self.headless("b.state", *self.SAVE)
        self.assertEqual(self.names("disk"), [])
        self.headless("b.state", "disk", *self.SAVE)
        self.assertEqual(self.names("disk"), ["one.prg"])


if __name__ == "__main__":
    unittest.main()
