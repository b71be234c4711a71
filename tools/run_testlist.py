#!/usr/bin/python3
"""Runs one of VICE's test lists (testbench/MACHINE-testlist.in of its test programs) on achtbit.

A line of a list is `folder,program,kind,cycle limit[,option...]`. An `exitcode` test writes 0 to
the debug register if it passes. A `screenshot` test must give the picture in its references folder.
Tests for hardware that the machine does not offer are counted apart. The exit status is 0 if every
other test gave its expected result.
"""

import argparse
import collections
import concurrent.futures
import dataclasses
import json
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import sys
import tempfile

from PIL import Image

PASS, FAIL, NOT_RUN = "pass", "FAIL", "not run"
KINDS = ("exitcode", "screenshot")
TIME_LIMIT_STATUS, BAD_INPUT_STATUS = 1, 2

# The lists' options, and the option of ours that each stands for.
OPTIONS = {
    "vic20-unexp": "ram=0",
    "vic20-8k": "ram=8k",
    "vic20-32k": "ram=all",
    "geo512k": "georam=512k",
    "vicii-pal": "video=pal",
    "vicii-ntsc": "video=ntsc",
    "vicii-ntscold": "video=ntsc-old",
    "vicii-old": "vicii=old",
    "vicii-new": "vicii=new",
    "vicii-screenshot": "screen=40",
    "cia-old": "cia=old",
    "cia-new": "cia=new",
    "sid-old": "sid=6581",
    "sid-new": "sid=8580",
    **{f"reu{size}": f"reu={size}" for size in "128k 256k 512k 1m 2m 4m 8m 16m".split()},
}
UNREAD_IMAGES = (".p64",)
# Normal and Ultimax, Ocean, Magic Desk, EasyFlash. To refuse one of these is a failure.
COMMON_CARTRIDGES = (0, 5, 19, 32)

Offers = dict[str, list[str]]  # the values of each option, the default first


@dataclasses.dataclass
class Test:
    base: pathlib.Path
    folder: str
    program: str
    kind: str
    cycles: int
    media: list[str] = dataclasses.field(default_factory=list)
    options: list[str] = dataclasses.field(default_factory=list)
    expected: str = "ok"  # or "error" or "timeout"

    @property
    def file(self) -> str:
        return self.program or self.media[0]

    @property
    def name(self) -> str:
        return os.path.normpath(f"{self.folder}/{self.file}").removeprefix("../")

    def path(self, *names: str) -> pathlib.Path:
        return self.base.joinpath(self.folder, *names)

    def group(self, depth: int) -> str:
        return "/".join(self.name.split("/")[:-1][:depth]) or "."


def parse_line(line: str, base: pathlib.Path) -> Test | None:
    fields = [field.strip() for field in line.split(",")]
    if line.startswith("#") or len(fields) < 4 or fields[2] not in KINDS:
        return None
    test = Test(base, fields[0], fields[1], fields[2], int(fields[3]))
    for field in filter(None, fields[4:]):
        if field.startswith("comment:"):
            break
        if field.startswith("mount"):
            test.media.append(field.partition(":")[2])
        elif field.startswith("expect:"):
            test.expected = field.partition(":")[2]
        elif not field.startswith("warn:"):
            test.options.append(field)
    return test


def offered_options(arguments: argparse.Namespace) -> Offers:
    command = [arguments.achtbit, "machines", "--json"]
    for model in json.loads(subprocess.run(command, capture_output=True, check=True).stdout):
        if model["name"] == arguments.machine:
            return {option["key"]: option["values"] for option in model["options"]}
    return {}


def missing_hardware(test: Test, offers: Offers) -> list[str]:
    def is_offered(option: str) -> bool:
        key, _, value = OPTIONS.get(option, "").partition("=")
        return value in offers.get(key, [])

    return [option for option in test.options if not is_offered(option)] + [
        name for name in test.media if name.endswith(UNREAD_IMAGES)
    ]


def rare_cartridge(test: Test) -> int | None:
    for name in test.media:
        if name.endswith(".crt") and test.path(name).is_file():
            hardware = int.from_bytes(test.path(name).read_bytes()[22:24], "big")
            if hardware not in COMMON_CARTRIDGES:
                return hardware
    return None


def settings_for(test: Test, arguments: argparse.Namespace) -> dict[str, str]:
    # The lists expect the 40/80 key to be up, whatever autostart would guess.
    texts = ["columns=40"] if arguments.machine == "c128" else []
    texts += [*arguments.option, *(OPTIONS[option] for option in test.options)]
    if arguments.machine == "c128" and any(name.endswith((".d64", ".g64")) for name in test.media):
        texts.insert(0, "drive8=1541")  # as VICE's testbench has it
    return {key: value for key, _, value in (text.partition("=") for text in texts)}


def reference_for(test: Test, settings: dict[str, str], offers: Offers) -> pathlib.Path | None:
    """The picture for this very video chip, else for its standard, else the general one."""
    chosen = {key: values[0] for key, values in offers.items()} | settings
    video = chosen.get("video", "pal")
    suffixes = []
    if chosen.get("vicii", "new") == "new" and video != "ntsc-old":
        suffixes.append("-8565" if video == "pal" else "-8562")
    suffixes += ["-" + video.replace("-", ""), ""]
    paths = (test.path("references", f"{test.file}{suffix}.png") for suffix in suffixes)
    return next((path for path in paths if path.is_file()), None)


def same_picture(ours_path: pathlib.Path, reference_path: pathlib.Path) -> bool:
    """A reference may repeat each pixel across, as those of the VIC-20 do."""
    ours = Image.open(ours_path).convert("RGB")
    reference = Image.open(reference_path).convert("RGB")
    if reference.height != ours.height or reference.width % ours.width:
        return False
    return ours.resize(reference.size, Image.NEAREST).tobytes() == reference.tobytes()


def command_for(test: Test, arguments: argparse.Namespace) -> list[str]:
    command = [str(arguments.achtbit), "run", "-m", arguments.machine, "--headless", "--read-only"]
    command += ["--firmware", arguments.firmware, "--debug-cart", "--cycles", str(test.cycles)]
    for key, value in settings_for(test, arguments).items():
        command += ["-o", f"{key}={value}"]
    if test.kind == "screenshot" and arguments.machine == "c128" and test.program.endswith(".prg"):
        # Some pictures show the typed line's length, which in the references is four.
        command += ["--no-autostart", "--type", "run:\\n"]
    files = [test.path(name) for name in [test.program, *test.media] if name]
    return command + [os.path.normpath(file) for file in files]


def with_writable_disks(command: list[str], scratch: str) -> list[str]:
    """Some tests write to their disk, so they get a copy of it."""
    disks = [word for word in command if word.endswith((".d64", ".d71", ".d81", ".g64", ".g71"))]
    if not disks or any(word.endswith((".crt", ".tap")) for word in command):
        return command
    copies = {disk: os.path.join(scratch, os.path.basename(disk)) for disk in disks}
    for disk, copy in copies.items():
        if os.path.exists(disk):
            shutil.copyfile(disk, copy)
    return [copies.get(word, word) for word in command if word != "--read-only"]


def run_test(test: Test, arguments: argparse.Namespace, offers: Offers) -> tuple[str, str]:
    """Returns the verdict and, unless it is a pass, the reason."""
    if missing := missing_hardware(test, offers):
        return NOT_RUN, "needs " + ", ".join(missing)
    reference = reference_for(test, settings_for(test, arguments), offers)
    if test.kind == "screenshot" and not reference:
        return NOT_RUN, "has no reference picture"
    with tempfile.TemporaryDirectory() as scratch:
        picture = pathlib.Path(scratch, "screen.png")
        command = command_for(test, arguments)
        run = subprocess.run(
            with_writable_disks(command, scratch) + ["--screenshot", str(picture)],
            capture_output=True,
            text=True,
            check=False,
        )
        message = run.stderr.strip().rpartition("\n")[2]
        if run.returncode == BAD_INPUT_STATUS and not picture.exists() and rare_cartridge(test):
            return NOT_RUN, f"needs cartridge type {rare_cartridge(test)}"
        if run.returncode < 0 or not picture.exists():
            return FAIL, f"status {run.returncode}: {message}"
        result = {0: "ok", TIME_LIMIT_STATUS: "timeout"}.get(run.returncode, "error")
        if reference and test.kind == "screenshot" and result != "timeout":
            result = "ok" if same_picture(picture, reference) else "error"
            message = f"compared with {reference.name}"
        if result == test.expected:
            return PASS, ""
        if arguments.keep:
            name = "-".join([*test.name.split("/"), *test.options])
            shutil.copy(picture, arguments.keep / f"{name}.png")
    return FAIL, f"{result}: {message}" + (f"\n  {shlex.join(command)}" if arguments.verbose else "")


def parse_arguments() -> argparse.Namespace:
    project = pathlib.Path(__file__).resolve().parent.parent
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("list", type=pathlib.Path, help="such as testbench/vic20-testlist.in")
    add("--machine", help="default: the start of the list's name; a c128 runs c64 in C64 mode")
    add("-o", "--option", action="append", default=[], help="KEY=VALUE, unless a test sets KEY")
    add("--firmware", default="original", choices=["original", "builtin"])
    add("--only", default="", help="run the tests whose path has this pattern")
    add("--skip", help="leave out the tests whose path has this pattern")
    add("--kind", choices=KINDS, help="run only these")
    add("--every", type=int, default=1, metavar="N", help="run a sample: every Nth test")
    add("--depth", type=int, default=2, help="levels of folders to count by (default: 2)")
    add("--keep", type=pathlib.Path, metavar="FOLDER", help="for the screens of failed tests")
    add("-v", "--verbose", action="store_true", help="show the commands of failed tests")
    add("--achtbit", default=os.environ.get("ACHTBIT", project / "build/achtbit"))
    add("-j", "--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    for path in (arguments.list, arguments.achtbit):
        if not os.path.isfile(path):
            parser.error(f"{path}: no such file")
    for pattern in (arguments.only, arguments.skip or ""):
        try:
            re.compile(pattern)
        except re.error as error:
            parser.error(f"{pattern}: not a regular expression: {error}")
    if min(arguments.every, arguments.depth, arguments.jobs) < 1:
        parser.error("--every, --depth and --jobs must be at least 1")
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    list_machine = arguments.list.name.partition("-")[0]
    arguments.machine = arguments.machine or list_machine
    if (list_machine, arguments.machine) == ("c64", "c128"):
        arguments.option.insert(0, "mode=64")
    return arguments


def chosen_tests(arguments: argparse.Namespace) -> list[Test]:
    lines = arguments.list.read_text(encoding="latin-1").splitlines()
    tests = [
        test
        for test in (parse_line(line, arguments.list.parent) for line in lines)
        if test
        and arguments.kind in (None, test.kind)
        and re.search(arguments.only, test.name)
        and not (arguments.skip and re.search(arguments.skip, test.name))
    ]
    return tests[:: arguments.every]


def print_counts(verdicts: list[tuple[Test, str]], depth: int) -> None:
    rows: dict[str, collections.Counter[tuple[str, str]]] = {}
    for test, verdict in sorted(verdicts, key=lambda pair: pair[0].name):
        rows.setdefault(test.group(depth), collections.Counter())[test.kind, verdict] += 1
    rows["all"] = collections.Counter((test.kind, verdict) for test, verdict in verdicts)
    print(f"{'folder':32}{'exit code':>14}{'picture':>14}{'not offered':>14}")
    for folder, counts in rows.items():
        cells = []
        for kind in KINDS:
            ran = counts[kind, PASS] + counts[kind, FAIL]
            cells.append(f"{counts[kind, PASS]} of {ran}" if ran else "")
        cells.append(str(sum(counts[kind, NOT_RUN] for kind in KINDS) or ""))
        print(f"{folder:32}" + "".join(f"{cell:>14}" for cell in cells).rstrip())


def main() -> int:
    arguments = parse_arguments()
    offers = offered_options(arguments)
    if not offers:
        print(f"there is no machine {arguments.machine}; name one with --machine", file=sys.stderr)
        return BAD_INPUT_STATUS
    tests = chosen_tests(arguments)
    verdicts = []
    with concurrent.futures.ThreadPoolExecutor(arguments.jobs) as pool:
        results = pool.map(lambda test: run_test(test, arguments, offers), tests)
        for test, (verdict, reason) in zip(tests, results):
            verdicts.append((test, verdict))
            if verdict != PASS:
                details = ", ".join([test.kind, *test.options])
                print(f"{verdict}: {test.name} ({details}): {reason}", flush=True)
    print_counts(verdicts, arguments.depth)
    total = collections.Counter(verdict for _, verdict in verdicts)
    print(f"{total[PASS]} passed, {total[FAIL]} failed, {total[NOT_RUN]} skipped")
    return 0 if total[PASS] and not total[FAIL] else 1


if __name__ == "__main__":
    sys.exit(main())
