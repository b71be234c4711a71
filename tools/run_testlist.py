#!/usr/bin/python3
"""Runs one of VICE's test lists (testbench/MACHINE-testlist.in of its test programs) on achtbit.

A line of a list is `folder,program,kind,cycle limit[,option...]`. An `exitcode` test writes 0 to
the debug register if it passes. A `screenshot` test must give the picture in its references folder.
The exit status is 0 if every test that could run gave its expected result.
"""

import argparse
import collections
import concurrent.futures
import dataclasses
import os
import pathlib
import subprocess
import sys
import tempfile

from PIL import Image

PASS, FAIL, NOT_RUN = "pass", "FAIL", "not run"
TIME_LIMIT_STATUS, BAD_INPUT_STATUS = 1, 2

# The lists' options, and the option of ours that each stands for.
OPTIONS = {
    "vic20-unexp": "ram=0",
    "vic20-8k": "ram=8k",
    "vic20-32k": "ram=all",
    "geo512k": "georam=512k",
    "vicii-pal": "video=pal",
    "vicii-ntsc": "video=ntsc",
    "cia-old": "cia=old",
    "cia-new": "cia=new",
    "sid-old": "sid=6581",
    "sid-new": "sid=8580",
    **{f"reu{size}": f"reu={size}" for size in ("128k", "256k", "512k")},
}
REMARKS = ("comment:", "warn:")


@dataclasses.dataclass
class Test:
    folder: pathlib.Path
    program: str
    kind: str
    cycles: int
    media: list[str]
    options: list[str]
    expected: str  # "ok", "error" or "timeout"

    @property
    def file(self) -> str:
        return self.program or self.media[0]


def parse_line(line: str, base: pathlib.Path) -> Test | None:
    fields = [field.strip() for field in line.split(",")]
    if line.startswith("#") or len(fields) < 4 or fields[2] not in ("exitcode", "screenshot"):
        return None
    test = Test(base / fields[0], fields[1], fields[2], int(fields[3]), [], [], "ok")
    for field in filter(None, fields[4:]):
        if field.startswith(REMARKS):
            break
        if field.startswith("mount"):
            test.media.append(field.partition(":")[2])
        elif field.startswith("expect:"):
            test.expected = field.partition(":")[2]
        else:
            test.options.append(field)
    return test


def same_picture(ours_path: pathlib.Path, reference_path: pathlib.Path) -> bool:
    """A reference may repeat each pixel across, as those of the VIC-20 do."""
    ours = Image.open(ours_path).convert("RGB")
    reference = Image.open(reference_path).convert("RGB")
    if reference.height != ours.height or reference.width % ours.width:
        return False
    return ours.resize(reference.size, Image.NEAREST).tobytes() == reference.tobytes()


def command_for(test: Test, arguments: argparse.Namespace) -> list[str]:
    command = [arguments.achtbit, "run", "-m", arguments.machine, "--headless", "--read-only"]
    command += ["--firmware", arguments.firmware, "--debug-cart", "--cycles", str(test.cycles)]
    for option in test.options:
        command += ["-o", OPTIONS[option]]
    return command + [str(test.folder / name) for name in [test.program, *test.media] if name]


def run_test(test: Test, arguments: argparse.Namespace) -> tuple[str, str]:
    """Returns the verdict and, unless it is a pass, the reason."""
    unknown = [option for option in test.options if option not in OPTIONS]
    if unknown:
        return NOT_RUN, "needs " + ", ".join(unknown)
    with tempfile.TemporaryDirectory() as scratch:
        picture = pathlib.Path(scratch, "screen.png")
        command = command_for(test, arguments) + ["--screenshot", str(picture)]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        message = run.stderr.strip().rpartition("\n")[2]
        if run.returncode < 0 or (run.returncode == BAD_INPUT_STATUS and not picture.exists()):
            return FAIL, f"status {run.returncode}: {message}"
        if test.kind == "screenshot":
            reference = test.folder / "references" / f"{test.file}.png"
            result = "ok" if same_picture(picture, reference) else "error"
        else:
            result = {0: "ok", TIME_LIMIT_STATUS: "timeout"}.get(run.returncode, "error")
    return (PASS, "") if result == test.expected else (FAIL, f"{result}: {message}")


def parse_arguments() -> argparse.Namespace:
    project = pathlib.Path(__file__).resolve().parent.parent
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", type=pathlib.Path, help="such as testbench/vic20-testlist.in")
    parser.add_argument("--machine", help="default: the start of the list's name")
    parser.add_argument("--firmware", default="original", choices=["original", "builtin"])
    parser.add_argument("--only", default="", help="run the tests whose path holds this text")
    parser.add_argument("--achtbit", default=os.environ.get("ACHTBIT", project / "build/achtbit"))
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    for path in (arguments.list, arguments.achtbit):
        if not os.path.isfile(path):
            parser.error(f"{path}: no such file")
    arguments.machine = arguments.machine or arguments.list.name.partition("-")[0]
    return arguments


def main() -> int:
    arguments = parse_arguments()
    lines = arguments.list.read_text(encoding="latin-1").splitlines()
    parsed = (parse_line(line, arguments.list.parent) for line in lines)
    tests = [test for test in parsed if test and arguments.only in str(test.folder / test.file)]
    by_folder: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    with concurrent.futures.ThreadPoolExecutor(arguments.jobs) as pool:
        results = pool.map(lambda test: run_test(test, arguments), tests)
        for test, (verdict, reason) in zip(tests, results):
            by_folder[test.folder.name][verdict] += 1
            if verdict != PASS:
                print(f"{verdict}: {test.folder.name}/{test.file} ({test.kind}): {reason}")
    for folder, counts in sorted(by_folder.items()):
        print(f"{folder:24} {counts[PASS]:4} of {counts.total()}")
    total = sum(by_folder.values(), collections.Counter[str]())
    print(f"{total[PASS]} passed, {total[FAIL]} failed, {total[NOT_RUN]} skipped")
    return 0 if total[PASS] and not total[FAIL] else 1


if __name__ == "__main__":
    sys.exit(main())
