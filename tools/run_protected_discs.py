#!/usr/bin/python3
"""Loads the protected discs of Sugarbox's test list, and compares the screens with its pictures.

    run_protected_discs.py UNITTESTS_FOLDER [--builtin] [--sheets FOLDER] [NAME...]

The list gives each disc's command, keys and run length. Its pictures come from another emulator,
whose discs load at a slightly different pace, so the best of several screens near the end counts.
The exit status is 1 if fewer than 90% show their picture.
ACHTBIT_RUN_STEPS names the program built from run_steps.c.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw

from pictures import likeness_of

SCAN_CODES = {0x01: "esc", 0x02: "1", 0x03: "2", 0x05: "4", 0x0B: "0", 0x1C: "return", 0x22: "g",
              0x24: "j", 0x2A: "left-shift", 0x39: "space", 0x51: "f3"}
DIRECTIONS, THEIR_FIRE, OUR_FIRE = 0x0F, 0x40, 0x10
BOOT_FRAMES = (100, 103)
LOOKS, LOOKS_BEFORE_END, FRAMES_BETWEEN_LOOKS = 16, 5, 35
SIZE = (680, 250)
THEIR_TOP, THEIR_LEFTS = 6, (-1, -2, -3)  # in our frame; their left edge varies
LEAST_LIKENESS = 0.7
WANTED_SHARE = 0.9
SHEET_COLUMNS, SHEET_ROWS, CAPTION = 3, 5, 12
STRING = r'"((?:[^"\\]|\\.)*)"'


@dataclass
class Case:
    name: str
    steps: list[str]
    reference: Path


@dataclass
class Result:
    name: str
    likeness: float
    ours: Image.Image
    theirs: Image.Image


def typed(text: str) -> str:
    return "type " + text.replace("\\r", "{return}").replace('\\"', '"')


def steps_of(command: str, arguments: str, folder: Path) -> list[str]:
    text = "".join(re.findall(STRING, arguments))
    last_two = arguments.split(",")[-2:]
    if command == "RunCycles":
        return [f"frames {int(last_two[0])}"]
    if command == "Keyboard":
        return [typed(text), "typed"]
    if command == "ScanCode":
        return [f"{'press' if int(last_two[1]) else 'release'} {SCAN_CODES[int(last_two[0], 16)]}"]
    if command == "Joystick":
        switches = sum(int(part) for part in last_two[1].split("|"))
        return [f"joystick {switches & DIRECTIONS | (OUR_FIRE if switches & THEIR_FIRE else 0)}"]
    if command == "InsertDisk":
        return [f"insert {folder / text}"] if is_dsk(text) else []
    return ["eject"] if command == "EjectDisk" else []


def is_dsk(name: str) -> bool:
    return name.lower().endswith(".dsk")


def read_cases(folder: Path) -> list[Case]:
    """The cases that start from a DSK image, have a picture and are not disabled."""
    source = (folder / "Test_Dumps.cpp").read_text(encoding="latin-1")
    source = re.sub(r"^\s*//.*", "", source, flags=re.MULTILINE)
    cases = []
    for name, body in re.findall(r"^TEST\(\w+, (\w+)\)(.*?)^}", source, re.MULTILINE | re.DOTALL):
        _, _, disc, command = re.findall(STRING, body[body.index("test_dump.Test"):])[:4]
        if not is_dsk(disc) or name.startswith("DISABLED"):
            continue
        steps = [f"insert {folder / disc}", typed(command), "typed"]
        for kind, arguments in re.findall(r"new Command(\w+)\s*\((.*)\)\s*\);", body):
            steps += steps_of(kind, arguments, folder)
        cases += [Case(name, steps, folder / picture)
                  for picture in re.findall(r'"([^"]*\.bmp)"', body)[-1:]]
    return cases


def screens_of(case: Case, scratch: Path, boot_frames: int, options: list[str]) -> list[Path]:
    steps = [f"frames {boot_frames}", *case.steps]
    if steps[-1].startswith("frames"):
        frames = int(steps.pop().split()[1])
        steps.append(f"frames {max(frames - LOOKS_BEFORE_END * FRAMES_BETWEEN_LOOKS, 0)}")
    paths = [scratch / f"{look}.png" for look in range(LOOKS)]
    for path in paths:
        steps += [f"picture {path}", f"frames {FRAMES_BETWEEN_LOOKS}"]
    subprocess.run([os.environ["ACHTBIT_RUN_STEPS"], *options, "crtc=1"], input="\n".join(steps),
                   text=True, check=True)
    return paths


def in_three_levels(image: Image.Image) -> Image.Image:
    """Each gun of the CPC is off, half on or on, whatever shades an emulator gives that."""
    return image.convert("RGB").point(([0] * 60 + [128] * 130 + [255] * 66) * 3)


def read_reference(path: Path) -> Image.Image:
    """Every other row of these pictures is black."""
    image = in_three_levels(Image.open(path))
    halves = [image.crop((0, first, image.width, image.height + first))
              .resize(SIZE, Image.Resampling.NEAREST) for first in (0, 1)]
    return ImageChops.lighter(*halves)


def read_screen(path: Path, left: int) -> Image.Image:
    """Our pictures have each line twice."""
    box = (left, 2 * THEIR_TOP, left + SIZE[0], 2 * (THEIR_TOP + SIZE[1]))
    return in_three_levels(Image.open(path).crop(box).resize(SIZE, Image.Resampling.NEAREST))


def run_once(case: Case, boot_frames: int, options: list[str]) -> Result:
    theirs = read_reference(case.reference)
    best = Result(case.name, -1, theirs, theirs)
    with tempfile.TemporaryDirectory() as scratch:
        screens = screens_of(case, Path(scratch), boot_frames, options)
        distinct = {path.read_bytes(): path for path in screens}
        for path in distinct.values():
            for left in THEIR_LEFTS:
                ours = read_screen(path, left)
                likeness = likeness_of(ours, theirs)
                if likeness >= best.likeness:
                    best = Result(case.name, likeness, ours, theirs)
    return best


def run_case(case: Case, options: list[str]) -> Result:
    """Some loaders race with the interrupts, so a failure gets a second start, a moment later."""
    first = run_once(case, BOOT_FRAMES[0], options)
    if first.likeness >= LEAST_LIKENESS:
        return first
    second = run_once(case, BOOT_FRAMES[1], options)
    second.name += " (second start)"
    return second if second.likeness >= LEAST_LIKENESS else first


def save_sheets(results: list[Result], folder: Path) -> None:
    """Ours on the left of each pair, the least alike first."""
    width, height = SIZE[0] // 2, SIZE[1]
    count = SHEET_COLUMNS * SHEET_ROWS
    results = sorted(results, key=lambda result: result.likeness)
    folder.mkdir(parents=True, exist_ok=True)
    for first in range(0, len(results), count):
        sheet = Image.new("RGB", (SHEET_COLUMNS * 2 * width, SHEET_ROWS * (height + CAPTION)))
        for place, result in enumerate(results[first:first + count]):
            x, y = place % SHEET_COLUMNS * 2 * width, place // SHEET_COLUMNS * (height + CAPTION)
            ImageDraw.Draw(sheet).text((x, y), f"{result.name} {result.likeness:.2f}")
            sheet.paste(result.ours.resize((width, height)), (x, y + CAPTION))
            sheet.paste(result.theirs.resize((width, height)), (x + width, y + CAPTION))
        sheet.save(folder / f"sheet{first // count + 1}.png")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--builtin", action="store_true", help="use the built-in firmware")
    parser.add_argument("--sheets", type=Path, help="where to save the pictures side by side")
    arguments = parser.parse_intermixed_args()
    results = []
    for case in read_cases(arguments.folder):
        if case.name in arguments.names or not arguments.names:
            results.append(run_case(case, ["--builtin"] if arguments.builtin else []))
            print(f"{results[-1].likeness:.2f} {case.name}", flush=True)
    if arguments.sheets:
        save_sheets(results, arguments.sheets)
    alike = sum(result.likeness >= LEAST_LIKENESS for result in results)
    print(f"{alike} of {len(results)} show the reference picture")
    return 0 if results and alike >= WANTED_SHARE * len(results) else 1


if __name__ == "__main__":
    sys.exit(main())
