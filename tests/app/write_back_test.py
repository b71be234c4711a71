"""What the guest saves: images, their backups and rescue, blank tapes, and folders."""

import os
import resource
import signal
import unittest

from program import PATIENCE, ProgramTest, printing_program

HELLO = printing_program("HI THERE")


def saving(name):
    return ["--no-autostart", "--type", f'10 rem\\nsave"{name}",8\\n', "--seconds", "10"]


class Images(ProgramTest):
    def setUp(self):
        super().setUp()
        self.untouched = self.read(self.disk("a.d64", hello=HELLO))

    def assert_untouched(self):
        self.assertEqual(self.read("a.d64"), self.untouched)
        self.assertNotIn("a.d64.orig", self.names())

    def test_reading_changes_nothing(self):
        before = os.stat(self.folder / "a.d64")
        self.headless("a.d64", "--until", "hi there")
        self.assert_untouched()
        self.assertEqual(os.stat(self.folder / "a.d64").st_mtime_ns, before.st_mtime_ns)

    def test_the_first_write_leaves_the_untouched_image(self):
        os.chmod(self.folder / "a.d64", 0o640)
        self.headless("a.d64", *saving("one"))
        self.headless("a.d64", *saving("two"))
        self.assertEqual(sorted(self.files_on("a.d64")), ["hello.prg", "one.prg", "two.prg"])
        self.assertEqual(self.read("a.d64.orig"), self.untouched)
        self.assertEqual(self.names(), ["a.d64", "a.d64.orig"])
        self.assertEqual(os.stat(self.folder / "a.d64").st_mode & 0o777, 0o640)

    def test_the_file_is_replaced_and_not_overwritten(self):
        with open(self.folder / "a.d64", "rb") as opened_before:
            self.headless("a.d64", *saving("one"))
            self.assertEqual(opened_before.read(), self.untouched)

    def test_a_link_stays_a_link(self):
        os.symlink("a.d64", self.folder / "link.d64")
        self.headless("link.d64", *saving("one"))
        self.assertTrue((self.folder / "link.d64").is_symlink())
        self.assertIn("one.prg", self.files_on("a.d64"))

    def test_write_protection(self):
        self.write("ask.bas", '10 save"one",8:open15,8,15:input#15,e:print"status";e\n')
        protected = ["ask.bas", "--until", "status 26"]
        self.assertNotIn("protected", self.headless(*protected, "a.d64", "--read-only").stderr)
        self.zip("a.zip", {"a.d64": self.untouched})
        self.assertRegex(self.headless(*protected, "a.zip").stderr, "write-protected.*archive")
        self.assertIn("write-protected", self.headless(*protected, "-", stdin=self.untouched).stderr)
        os.chmod(self.folder / "a.d64", 0o444)
        self.assertRegex(self.headless(*protected, "a.d64").stderr,
                         "a.d64: write-protected.*read-only")
        self.assert_untouched()
        self.assertEqual(self.names(), ["a.d64", "a.zip", "ask.bas"])

    def test_changes_arrive_during_the_run(self):
        self.start("a.d64", "--headless", *saving("zebra"), "--seconds", "1e9")
        self.wait_for_content("a.d64", b"ZEBRA")

    def test_a_signal_loses_nothing(self):
        self.write("two.bas", '10 save"one",8:save"two",8:open4,4:print#4,"saved":close4\n')
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            self.write("a.d64", self.untouched)
            process = self.start("two.bas", "a.d64", "--headless", "--seconds", "1e9", "--printer",
                                 f"{number}.txt")
            self.wait_for_content(f"{number}.txt", b"SAVED")
            process.send_signal(number)
            self.assertEqual(process.wait(PATIENCE), -number)
            self.assertIn("two.prg", self.files_on("a.d64"))

    def save_after(self, mishap):
        """The guest saves only once the mishap has happened. Returns the messages."""
        self.write("ask.bas", '10 input a$:save"late",8\n')
        process = self.start("basic", "run", "-m", "vic20", "ask.bas", "a.d64", stdin=-1)
        process.stdout.read(1)
        mishap()
        messages = process.communicate(b"now\n", timeout=PATIENCE)[1].decode()
        self.assertEqual(process.returncode, 1, messages)
        return messages

    def test_another_programs_change_is_not_overwritten(self):
        messages = self.save_after(lambda: self.write("a.d64", "theirs"))
        self.assertIn("another program", messages)
        self.assertEqual(self.read("a.d64"), b"theirs")
        [rescued] = self.data.glob("rescued/*/a.d64")
        self.assertIn(str(rescued), messages)
        self.assertIn("late.prg", self.files_on(rescued))

    def test_rescue_falls_back_on_the_temporary_folder(self):
        self.environment["XDG_DATA_HOME"] = str(self.folder / self.write("file", ""))
        self.save_after(lambda: self.write("a.d64", "theirs"))
        [rescued] = self.root.glob("achtbit-*/a.d64")
        self.assertIn("late.prg", self.files_on(rescued))

    def test_a_full_disk_leaves_the_old_image(self):
        def limit_files():
            resource.setrlimit(resource.RLIMIT_FSIZE, (50000, 50000))

        done = self.headless("a.d64", *saving("one"), preexec_fn=limit_files, status=1)
        self.assertIn("cannot be written", done.stderr)
        self.assertEqual(self.names(), ["a.d64"])
        self.assert_untouched()


class Tapes(ProgramTest):
    def test_a_blank_tape_becomes_a_file_when_it_is_recorded(self):
        self.headless("--tape", "new.tap", "--seconds", "3")
        self.assertEqual(self.names(), [])
        self.headless("--tape", "new.tap", "--type", '10 print 6*7;"again"\\nsave"one"\\n',
                      "--seconds", "40")
        self.assertEqual(self.names(), ["new.tap"])
        self.headless("new.tap", "--until", "42 again")
        self.headless("--tape", "new.tap", "--type", "load\\n", "--until", "found one")
        self.refused(["new.tap", "--tape", "other.tap", "--headless", "--seconds", "1"], "already")

    def test_a_missing_tape_is_made_only_on_request(self):
        run = ["--headless", "--seconds", "1"]
        self.refused(run + ["new.tap"], "no such file")
        self.refused(run + ["--tape", "new.tap", "--read-only"], "no such file")
        self.refused(run + ["--tape", "no/where.tap"], "cannot be written")
        self.refused(run + ["--tape", self.write("a.prg", HELLO)], "a.prg")
        self.refused(run + ["--tape", "."], "folder")


class Folders(ProgramTest):
    def test_load_and_save(self):
        self.write("disk/hello.prg", HELLO)
        self.headless("disk", "--no-autostart", "--type", 'load"hello",8\\nsave"copy",8\\nrun\\n',
                      "--until", "hi there")
        self.assertEqual(self.names("disk"), ["copy.prg", "hello.prg"])
        self.assertEqual(self.read("disk/copy.prg"), HELLO)

    def test_read_only(self):
        self.write("disk/hello.prg", HELLO)
        self.headless("disk", "--read-only", *saving("one"), "--type", 'open1,8,15,"s:*"\\n')
        self.assertEqual(self.names("disk"), ["hello.prg"])

    def test_the_guest_stays_inside(self):
        self.write("secret.prg", HELLO)
        (self.folder / "disk").mkdir()
        os.symlink("../secret.prg", self.folder / "disk/link.prg")
        typed = ('load"link",8\\nload"../secret",8\\nrun\\n10 rem\\nsave"@:link",8\\n'
                 'save"../out",8\\nopen1,8,15,"s:link"\\nprint 6*7\\n')
        screen = self.screen("disk", "--no-autostart", "--type", typed, "--until", " 42")
        self.assertNotIn("HI THERE", screen)
        self.assertEqual(self.read("disk/link.prg"), HELLO)
        self.assertEqual(self.names(), ["disk", "secret.prg"])


if __name__ == "__main__":
    unittest.main()
