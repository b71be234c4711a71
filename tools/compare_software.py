#!/usr/bin/python3
"""Starts CPC software on both firmwares, presses some keys, and says whether it behaves the same.

A WHAT is a disc, tape, snapshot or listing; `table` for the demos and games under the suites'
folder; or `apps` for the listings of CPCBasicApps, which need cpmtools and libdsk-utils.

The built-in firmware borrows the original's font, and time counts from the end of loading. Each of
one side's screenshots scores 1 if any frame of the other side is the same, and otherwise its
likeness to the best screenshot of about that time: the share of edges that agree in place and
shade.

  same         the mean score reaches 0.9 both ways, and BASIC's error messages agree
  varies       it does not, but the original agrees no better with itself when the keys come a
               moment later; only the pictures can tell
  differs      neither
  unsupported  the program calls an address inside the original ROM
  left out     on the original, it is refused or fails with an error of BASIC before any key

Exit status: 0 if 90% are the same, 1 if not, 2 if the comparison cannot be made.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

from PIL import Image, ImageDraw

from pictures import differing, edges_of, shared_edges
from software_cases import Case, app_cases, make_disc, table_cases

SAME, VARIES, DIFFERS = "same", "varies", "differs"
UNSUPPORTED, LEFT_OUT = "unsupported", "left out"
LEAST_SCORE, WANTED_SHARE, VARIATION_MARGIN = 0.9, 0.9, 0.1
BOOT_FRAMES, LONGEST_LOAD_FRAMES, LONGEST_TAPE_FRAMES = 100, 20000, 45000
FRAMES_BETWEEN_LOOKS, KEY_FRAMES, LATER_FRAMES = 100, 6, 7
# One for each look. The first looks are without a key.
KEYS = ("",) * 8 + ("space", "", "1", "return", "", "y", "return", "joy-fire",
                    "2", "return", "", "")
QUIET_LOOKS = KEYS.index("space")
SHEET_ROWS, SHEET_LOOKS, THUMBNAIL, CAPTION = 8, (1, 7, 13, 19), (240, 170), 12
# After a reset the firmwares show their own banners, which count as the same.
BANNER = re.compile(r" (Amstrad \d+K Microcomputer|achtbit CPC \d+)")
BASIC_ERROR = re.compile(
    r"(Unexpected \w+|Syntax error|DATA exhausted|Improper argument|Overflow|Memory full|Line does "
    r"not exist|Subscript out of range|Array already dimensioned|Division by zero|Type mismatch|"
    r"String [a-z ]+|Unknown [a-z ]+|\w+ missing|Operand missing|EOF met|File [a-z ]+|Broken)"
    r" in \d+|Line too long|Direct command found|^Overflow$|^Memory full$")


@dataclass(frozen=True)
class Recording:
    folder: str  # of the screenshots
    refusal: str
    stop: str
    looks: list[str]  # the screenshots' hashes
    frames: list[str]
    errors: list[list[str]]  # at each look

    def picture(self, look: int) -> Path:
        return Path(self.folder, f"{look}.png")


@dataclass(frozen=True)
class Result:
    case: Case
    verdict: str
    detail: str
    recordings: tuple[Recording, ...]


def loading_steps(case: Case, scratch: Path) -> tuple[list[str], list[str]]:
    """The arguments of run_steps, and its steps. CLS takes away the banners, which differ."""
    steps = [f"frames {BOOT_FRAMES}", "type cls{return}", "typed", "frames 25"]
    if case.is_wrapped:
        steps += [f"insert {make_disc(case.path, scratch)}",
                  f'type run"{case.path.stem[:8]}{{return}}']
    else:
        steps.append("start")
    if case.path.suffix.lower() in (".cdt", ".tap", ".wav"):
        steps += ["typed", f"wound {LONGEST_TAPE_FRAMES}"]
    elif case.path.suffix.lower() != ".sna":
        steps += ["typed", "frames 10", f"changed {LONGEST_LOAD_FRAMES}"]
    return [] if case.is_wrapped else [str(case.path)], steps


def watching_steps(folder: Path) -> list[str]:
    steps = ["trace"]
    for look, key in enumerate(KEYS):
        if key:
            steps += [f"press {key}", f"frames {KEY_FRAMES}", f"release {key}"]
        steps += [f"frames {FRAMES_BETWEEN_LOOKS}", f"picture {folder / f'{look}.png'}", "text"]
    return steps


def parse_output(folder: Path, output: str, refusal: str) -> Recording:
    stop, looks, frames = "", [], []
    errors: list[list[str]] = []
    for line in output.splitlines():
        kind, _, rest = line.partition(" ")
        if kind == "frame":
            frames.append(rest)
        elif kind == "stopped":
            stop = rest
        elif kind == "screen":
            looks.append(rest)
            errors.append([])
        elif kind == "text" and BANNER.match(rest):
            looks[-1] = "banner"
            frames.append("banner")
        elif kind == "text":
            errors[-1] += [found[0] for found in BASIC_ERROR.finditer(rest)]
    return Recording(str(folder), refusal, stop, looks, sorted(set(frames)), errors)


@dataclass(frozen=True)
class Recorder:
    run_steps: Path
    folder: Path

    def record(self, case: Case, side: str) -> Recording:
        """`side` is "builtin", "original", or "later" for the original with its keys delayed. The
        original's recordings are kept."""
        folder = self.folder / re.sub(r"[^\w.+-]", "_", case.name) / side
        kept = folder / "recording.json"
        if side != "builtin" and kept.exists():
            return Recording(**json.loads(kept.read_text()))
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch:
            arguments, steps = loading_steps(case, Path(scratch))
            if side == "later":
                steps = [f"frames {LATER_FRAMES}", *steps, f"frames {LATER_FRAMES}"]
            command = [str(self.run_steps), *["--builtin"] * (side == "builtin"), *arguments]
            done = subprocess.run(command, input="\n".join(steps + watching_steps(folder)),
                                  capture_output=True, encoding="utf-8", check=False)
        refusal = done.stderr.strip() or f"status {done.returncode}" if done.returncode else ""
        recording = parse_output(folder, done.stdout, refusal)
        kept.write_text(json.dumps(asdict(recording)))
        return recording


def agreement(one: Recording, other: Recording) -> float:
    """The lower of the two sides' mean scores."""
    paths = {frame: side.picture(look) for side in (one, other)
             for look, frame in enumerate(side.looks)}

    @cache
    def shades_and_edges(frame: str) -> tuple[Image.Image, Image.Image]:
        image = Image.open(paths[frame]).convert("L")
        image = image.resize((image.width, image.height // 2), Image.Resampling.NEAREST)
        return image, edges_of(image)

    @cache
    def likeness(frames: frozenset[str]) -> float:
        (first, first_edges), (second, second_edges) = map(shades_and_edges, frames)
        return shared_edges(first_edges, second_edges, differing(first, second))

    def score(side: Recording, against: Recording) -> float:
        frames = set(against.frames + against.looks)
        total = 0.0
        for look, frame in enumerate(side.looks):
            reach = 1 + look // 8
            near = against.looks[max(look - reach, 0):look + reach + 1]
            if frame in frames:
                total += 1
            else:
                total += max(likeness(frozenset((frame, each))) for each in near)
        return total / len(side.looks)

    return min(score(one, other), score(other, one))


def errors_of(recording: Recording, looks: int = len(KEYS)) -> set[str]:
    return {error for errors in recording.errors[:looks] for error in errors}


def judge(recorder: Recorder, case: Case) -> Result:
    original = recorder.record(case, "original")
    if original.refusal or errors_of(original, QUIET_LOOKS):
        return Result(case, LEFT_OUT, original.refusal or min(errors_of(original, QUIET_LOOKS)), ())
    builtin = recorder.record(case, "builtin")
    if builtin.refusal:
        return Result(case, DIFFERS, builtin.refusal, ())
    pair = (original, builtin)
    if builtin.stop:
        return Result(case, UNSUPPORTED, builtin.stop, pair)
    found = agreement(original, builtin)
    odd_errors = errors_of(original) ^ errors_of(builtin)
    detail = " ".join([f"{found:.2f}", *sorted(odd_errors)])
    if found >= LEAST_SCORE and not odd_errors:
        return Result(case, SAME, detail, pair)
    own = agreement(original, recorder.record(case, "later"))
    varies = own < LEAST_SCORE and found >= own - VARIATION_MARGIN and not odd_errors
    return Result(case, VARIES if varies else DIFFERS, f"{detail} (with itself {own:.2f})", pair)


def show_original(recorder: Recorder, case: Case) -> Result:
    original = recorder.record(case, "original")
    return (Result(case, LEFT_OUT, original.refusal, ()) if original.refusal
            else Result(case, "started", "", (original,)))


def save_sheets(results: Sequence[Result], folder: Path) -> None:
    """Four looks at each program, the original's first."""
    folder.mkdir(parents=True, exist_ok=True)
    width, height = THUMBNAIL[0], THUMBNAIL[1] + CAPTION
    across = 2 // len(results[0].recordings) if results else 1
    for first in range(0, len(results), SHEET_ROWS * across):
        sheet = Image.new("RGB", (2 * len(SHEET_LOOKS) * width, SHEET_ROWS * height))
        for place, result in enumerate(results[first:first + SHEET_ROWS * across]):
            x, y = place % across * len(SHEET_LOOKS) * width, place // across * height
            caption = f"{result.case.name}: {result.verdict} {result.detail}"
            ImageDraw.Draw(sheet).text((x, y), caption.encode("ascii", "replace").decode())
            paths = [side.picture(look) for side in result.recordings for look in SHEET_LOOKS]
            for column, path in enumerate(paths):
                picture = Image.open(path).convert("RGB").resize(THUMBNAIL, Image.Resampling.BOX)
                sheet.paste(picture, (x + column * width, y + CAPTION))
        sheet.save(folder / f"sheet{first // (SHEET_ROWS * across) + 1}.png")


def parse_arguments(arguments: Sequence[str]) -> tuple[argparse.Namespace, list[Case]]:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", nargs="+", metavar="WHAT")
    built = Path(__file__).resolve().parent.parent / "build" / "tests" / "run_steps"
    parser.add_argument("--run-steps", type=Path,
                        default=os.environ.get("ACHTBIT_RUN_STEPS", built))
    parser.add_argument("--suites", type=Path, default=os.environ.get("ACHTBIT_SUITES", "."))
    parser.add_argument("--only", default="", metavar="PATTERN", help="of the names")
    parser.add_argument("--keep", type=Path, metavar="FOLDER",
                        help="for the screenshots; the original's are used again")
    parser.add_argument("--sheets", type=Path, metavar="FOLDER",
                        help="for contact sheets of all that is not the same")
    parser.add_argument("--original", action="store_true",
                        help="only start each on the original, and put all on the sheets")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    options = parser.parse_args(arguments)
    cases = []
    for what in options.what:
        found = (table_cases(options.suites) if what == "table" else
                 app_cases(options.suites) if what == "apps" else
                 [Case(what, Path(what))] * Path(what).is_file())
        if not found:
            parser.error(f"there is nothing for {what!r}")
        cases += [case for case in found if re.search(options.only, case.name)]
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    return options, cases


def main(arguments: Sequence[str]) -> int:
    options, cases = parse_arguments(arguments)
    work = show_original if options.original else judge
    results = []
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        recorder = Recorder(options.run_steps, (options.keep or Path(scratch)).resolve())
        try:
            subprocess.run([recorder.run_steps], stdin=subprocess.DEVNULL, check=True)
            for result in pool.map(lambda case: work(recorder, case), cases):
                print(f"{result.verdict:11} {result.case.name} {result.detail}", flush=True)
                results.append(result)
        except (OSError, subprocess.CalledProcessError) as problem:
            print(f"compare_software: {problem}", file=sys.stderr)
            pool.shutdown(cancel_futures=True)
            return 2
        if options.sheets:
            save_sheets([result for result in results
                         if result.verdict != SAME and result.recordings], options.sheets)
    counts = Counter(result.verdict for result in results)
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    compared = len(results) - counts[LEFT_OUT]
    return 0 if compared and (options.original or counts[SAME] >= WANTED_SHARE * compared) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
