#!/usr/bin/python3
"""Compares the built-in firmware's BASIC with the original ROMs, through `achtbit basic run`.

  games        Ahl's games with scripted input   98% must give the same output and ending
  nbs          the NBS Minimal BASIC programs    98% of those that load, likewise
  expressions  seeded random expressions         all must print the same digits or error
  speed        Rugg/Feldman 1-8                  each within 15% of the original's emulated time
  graphics     seeded random statements (CPC)    all must leave the same screen memory

The suites' folder holds nbs-ecma55-test and Atari-BASIC-benchmarks. Their programs are made to fit
the machine in the same way on both sides, as basic_dialects.py says.

Exit status: 0 if every part meets its threshold, 1 if not, 2 if the comparison cannot be made.
"""

import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import TypeVar

from basic_dialects import DIALECTS, Dialect, adapt, random_expression, random_graphics

LEAST_IDENTICAL = 0.98
LARGEST_TIME_DIFFERENCE = 0.15
EXPRESSIONS_PER_PROGRAM = 100
STATEMENTS_PER_SEQUENCE = 25
SCREEN_IN_SNAPSHOT = slice(0x100 + 0xC000, 0x100 + 0x10000)
FIRMWARES = ("original", "builtin")
ENDED, ERROR, NO_INPUT, LIMIT, REFUSED, OTHER = (
    "end", "BASIC error", "out of input", "time limit", "not loaded", "other failure")

Item = TypeVar("Item")
Result = TypeVar("Result")


class CannotCompare(Exception):
    """Something that the comparison needs is missing or does not work."""


@dataclass(frozen=True)
class Run:
    output: str
    ending: str
    message: str
    seconds: float  # emulated; 0 unless asked for
    screen: bytes = b""  # a CPC's screen memory, if asked for


def classify(dialect: Dialect, status: int, message: str) -> str:
    if status in (0, 2):
        return ENDED if status == 0 else REFUSED
    for ending, sign in ((NO_INPUT, "waits for input"), (LIMIT, "time limit"),
                         (ERROR, dialect.error_message)):
        if status == 1 and re.search(sign, message):
            return ending
    return OTHER


@dataclass(frozen=True)
class Bench:
    achtbit: Path
    machine: str
    dialect: Dialect
    roms: Path
    suites: Path
    seconds: int
    jobs: int
    every: int
    expressions: int
    sequences: int
    seed: int

    def run(self, firmware: str, listing: str, typed: str = "", timed: bool = False,
            drawn: bool = False) -> Run:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "program.bas").write_text(listing, encoding="utf-8")
            command = [str(self.achtbit), "basic", "run", "-m", self.machine, "program.bas",
                       "--firmware", firmware, "--roms", str(self.roms),
                       "--seconds", str(self.seconds)]
            command += ["--stats"] if timed else []
            command += ["--save-state", "end.sna"] if drawn else []
            done = subprocess.run(command, cwd=folder, input=typed.encode(), capture_output=True,
                                  check=False)
            snapshot = Path(folder, "end.sna")
            screen = snapshot.read_bytes()[SCREEN_IN_SNAPSHOT] if snapshot.exists() else b""
        lines = done.stderr.decode(errors="replace").splitlines()
        seconds = 0.0
        if timed and lines and lines[-1].startswith("{"):
            seconds = float(json.loads(lines.pop())["emulated_seconds"])
        message = " ".join(lines)
        ending = classify(self.dialect, done.returncode, message)
        return Run(done.stdout.decode(), ending, message, seconds, screen)

    def map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(work, items))

    def files(self, pattern: str) -> list[Path]:
        found = sorted(self.suites.glob(pattern))
        if not found:
            raise CannotCompare(f"there is no {self.suites / pattern}")
        return found


def first_difference(original: Run, builtin: Run) -> str | None:
    """None if the runs agree. At the time limit, they need only agree as far as both came."""
    ours, theirs = builtin.output, original.output
    if original.ending == LIMIT and builtin.ending != OTHER and 2 * len(ours) >= len(theirs):
        common = min(len(ours), len(theirs))
        if ours[:common] == theirs[:common] and (builtin.ending == LIMIT or common == len(theirs)):
            return None
    for number, (want, got) in enumerate(zip_longest(theirs.split("\n"), ours.split("\n")), 1):
        if want != got:
            return f"output line {number}: original {want!r}, built-in {got!r} {builtin.message}"
    if (original.ending, original.message) != (builtin.ending, builtin.message):
        return (f"original: {original.ending} {original.message!r}; "
                f"built-in: {builtin.ending} {builtin.message!r}")
    return None


def compare_programs(bench: Bench, part: str, pattern: str, input_suffix: str) -> bool:
    def run_both(path: Path) -> tuple[Run, Run]:
        listing = adapt(bench.dialect, path.read_text(encoding="latin-1"))
        script = path.with_suffix(input_suffix)
        typed = script.read_text(encoding="latin-1") if script.exists() else ""
        return bench.run("original", listing, typed), bench.run("builtin", listing, typed)

    paths = bench.files(pattern)[::bench.every]
    compared: list[Run] = []
    identical = 0
    for path, (original, builtin) in zip(paths, bench.map(run_both, paths)):
        if original.ending == REFUSED:
            print(f"{part}: {path.name} is left out: {original.message}")
            continue
        compared.append(original)
        difference = first_difference(original, builtin)
        if difference:
            print(f"{part}: {path.name} DIFFERS: {difference}")
        identical += difference is None
    printing = sum(bool(run.output.strip()) for run in compared)
    if 2 * printing <= len(paths):
        raise CannotCompare(f"only {printing} of {len(paths)} {part} programs print anything")
    endings = Counter(run.ending for run in compared).most_common()
    print(f"{part}: {identical} of {len(compared)} identical ({identical / len(compared):.1%}). "
          f"On the original, {printing} print {sum(run.output.count(chr(10)) for run in compared)} "
          f"lines; endings: {', '.join(f'{count} {name}' for name, count in endings)}")
    return identical >= LEAST_IDENTICAL * len(compared)


def compare_games(bench: Bench) -> bool:
    return compare_programs(bench, "games", "nbs-ecma55-test/basic_computer_games/*.bas", ".input")


def compare_nbs(bench: Bench) -> bool:
    return compare_programs(bench, "nbs", "nbs-ecma55-test/NBS/*.BAS", ".in")


def evaluate(bench: Bench, firmware: str, expressions: Sequence[str]) -> list[str]:
    """What each expression prints, with any warning, or its error. The program starts again after
    an error."""
    results: list[str] = []
    while len(results) < len(expressions):
        rest = expressions[len(results):]
        lines = [f'{number} PRINT {text};"#"' for number, text in enumerate(rest, 2)]
        run = bench.run(firmware, "\n".join(["1 A=1/3:B=-2.5E-3:C=65536"] + lines))
        results += run.output.split("#\n")[:-1]
        if run.ending == REFUSED:
            raise CannotCompare(run.message)
        if len(results) < len(expressions):
            results.append(f"{run.ending}: {run.message}")
    return results


def compare_expressions(bench: Bench) -> bool:
    dice = random.Random(bench.seed)
    expressions = [random_expression(bench.dialect, dice, dice.randint(1, 3))
                   for _ in range(bench.expressions)]
    programs = [expressions[start:start + EXPRESSIONS_PER_PROGRAM]
                for start in range(0, len(expressions), EXPRESSIONS_PER_PROGRAM)]

    def evaluate_all(firmware: str) -> list[str]:
        parts = bench.map(lambda program: evaluate(bench, firmware, program), programs)
        return [result for part in parts for result in part]

    original, builtin = evaluate_all("original"), evaluate_all("builtin")
    identical = 0
    for text, want, got in zip(expressions, original, builtin):
        if want != got:
            print(f"expressions: {text} DIFFERS: original {want!r}, built-in {got!r}")
        identical += want == got
    numbers = [result for result in original if re.fullmatch(r"[ -][\d.]+(E[+-]\d\d)? ", result)]
    if 2 * len(numbers) <= len(expressions):
        raise CannotCompare(f"only {len(numbers)} expressions print a number")
    print(f"expressions: {identical} of {len(expressions)} identical. On the original, "
          f"{len(numbers)} print a number ({len(set(numbers))} different ones) and "
          f"{len(expressions) - len(numbers)} give a warning or an error")
    return identical == len(expressions)


def compare_speed(bench: Bench) -> bool:
    def seconds(firmware: str, listing: str) -> float:
        run = bench.run(firmware, listing, timed=True)
        if run.output != "S\nE\n" or run.ending != ENDED:
            raise CannotCompare(f"a benchmark fails on the {firmware} firmware: {run.message}")
        return run.seconds

    start_up = [seconds(firmware, '1 PRINT"S":PRINT"E"') for firmware in FIRMWARES]
    within = True
    for path in bench.files("Atari-BASIC-benchmarks/ruggfeldman[1-8]"):
        # The lines that read and print the Atari's timer are left out.
        listing = re.sub(r"(?m)^.*\b(ST|ET)\b.*$", "", path.read_text(encoding="latin-1"))
        original, builtin = (seconds(firmware, adapt(bench.dialect, listing)) - idle
                             for firmware, idle in zip(FIRMWARES, start_up))
        difference = builtin / original - 1
        close = abs(difference) <= LARGEST_TIME_DIFFERENCE
        print(f"speed: {path.name}: original {original:.2f} s, built-in {builtin:.2f} s "
              f"({difference:+.1%}){'' if close else ' DIFFERS'}")
        within &= close
    return within


def compare_graphics(bench: Bench) -> bool:
    dice = random.Random(bench.seed)
    listings = [random_graphics(bench.dialect, dice, STATEMENTS_PER_SEQUENCE)
                for _ in range(bench.sequences)]
    pairs = bench.map(lambda listing: [bench.run(firmware, listing, drawn=True)
                                       for firmware in FIRMWARES], listings)
    identical = 0
    for listing, (original, builtin) in zip(listings, pairs):
        if original.ending != ENDED:
            raise CannotCompare(f"the original fails with {original.message} at:\n{listing}")
        if original == builtin:
            identical += 1
        else:
            wrong = sum(want != got for want, got in zip_longest(original.screen, builtin.screen))
            print(f"graphics: DIFFERS in {wrong} bytes {builtin.message}\n{listing}")
    print(f"graphics: {identical} of {len(listings)} identical. The original draws "
          f"{len({original.screen for original, _ in pairs})} different screens")
    return identical == len(listings)


PARTS = {"games": compare_games, "nbs": compare_nbs, "expressions": compare_expressions,
         "speed": compare_speed, "graphics": compare_graphics}


def parse_arguments(arguments: Sequence[str]) -> tuple[Bench, list[str]]:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all that apply")
    parser.add_argument("-m", "--machine", choices=DIALECTS, default="vic20")
    built = Path(__file__).resolve().parent.parent / "build" / "achtbit"
    parser.add_argument("--achtbit", type=Path, default=os.environ.get("ACHTBIT", built))
    for name in ("roms", "suites"):
        variable = f"ACHTBIT_{name.upper()}"
        parser.add_argument(f"--{name}", type=Path, default=os.environ.get(variable),
                            required=variable not in os.environ, help=f"default: ${variable}")
    parser.add_argument("--seconds", type=int, default=1200, help="emulated limit for a program")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="every Nth program only")
    parser.add_argument("--expressions", type=int, default=10000, metavar="N")
    parser.add_argument("--sequences", type=int, default=1000, metavar="N", help="of graphics")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    dialect = DIALECTS[options.machine]
    parts = [part for part in PARTS if part != "graphics" or dialect.graphics_forms]
    for part in set(options.parts) - set(parts):
        parser.error(f"the {options.machine} has no part {part!r}; choose from {', '.join(parts)}")
    for name in ("seconds", "jobs", "every", "expressions", "sequences"):
        if getattr(options, name) < 1:
            parser.error(f"--{name} must be at least 1")
    bench = Bench(options.achtbit.resolve(), options.machine, dialect, options.roms.resolve(),
                  options.suites, options.seconds, options.jobs, options.every,
                  options.expressions, options.sequences, options.seed)
    return bench, options.parts or parts


def main(arguments: Sequence[str]) -> int:
    bench, parts = parse_arguments(arguments)
    try:
        for firmware in FIRMWARES:
            trial = bench.run(firmware, "1 PRINT 6*7")
            if trial.output != " 42 \n":
                raise CannotCompare(f"the {firmware} firmware does not run: {trial.message}")
        failed = [part for part in parts if not PARTS[part](bench)]
    except (CannotCompare, OSError) as problem:
        print(f"compare_firmware: {problem}", file=sys.stderr)
        return 2
    print(f"below the threshold: {', '.join(failed)}" if failed else "all thresholds are met")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
