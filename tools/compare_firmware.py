#!/usr/bin/python3
"""Compares the built-in firmware's BASIC with the original ROMs, through `achtbit basic run`.

  games        Ahl's games with scripted input   98% must give the same output and ending
  nbs          the NBS Minimal BASIC programs    98% of those that load, likewise
  expressions  seeded random expressions         all must print the same digits or error
  speed        Rugg/Feldman 1-8                  each within 15% of the original's emulated time

The suites' folder holds nbs-ecma55-test and Atari-BASIC-benchmarks. RND(0) reads hardware timers to
the cycle, so the programs get RND(1) in its place on both sides.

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

LEAST_IDENTICAL = 0.98
LARGEST_TIME_DIFFERENCE = 0.15
EXPRESSIONS_PER_PROGRAM = 100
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


def classify(status: int, message: str) -> str:
    if status in (0, 2):
        return ENDED if status == 0 else REFUSED
    for ending, sign in ((ERROR, r"\?.* ERROR"), (NO_INPUT, "waits for input"), (LIMIT, "limit")):
        if status == 1 and re.search(sign, message):
            return ending
    return OTHER


@dataclass(frozen=True)
class Bench:
    achtbit: Path
    roms: Path
    suites: Path
    seconds: int
    jobs: int
    every: int
    expressions: int
    seed: int

    def run(self, firmware: str, listing: str, typed: str = "", timed: bool = False) -> Run:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "program.bas").write_text(listing, encoding="utf-8")
            command = [str(self.achtbit), "basic", "run", "-m", "vic20", "--firmware", firmware,
                       "--roms", str(self.roms), "--seconds", str(self.seconds), "program.bas"]
            done = subprocess.run(command + (["--stats"] if timed else []), cwd=folder,
                                  input=typed.encode(), capture_output=True, check=False)
        lines = done.stderr.decode(errors="replace").splitlines()
        seconds = 0.0
        if timed and lines and lines[-1].startswith("{"):
            seconds = float(json.loads(lines.pop())["emulated_seconds"])
        message = " ".join(lines)
        return Run(done.stdout.decode(), classify(done.returncode, message), message, seconds)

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
        listing = re.sub(r"RND *\( *0 *\)", "RND(1)", path.read_text(encoding="latin-1"))
        listing = re.sub(r"(?m)^\d+ OPTION DIALECT.*", "", listing)  # for the suite's interpreter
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


def random_operand(dice: random.Random) -> str:
    digits = str(dice.randrange(1, 10 ** dice.randint(1, 10)))
    point = dice.randint(0, len(digits))
    decimal = f"{digits[:point]}.{digits[point:]}"
    return dice.choice([str(dice.randint(0, 12)), str(dice.randint(1, 1000)), digits, decimal,
                        decimal, f"{decimal}E{dice.randint(-14, 8)}", dice.choice("ABCπ")])


def random_expression(dice: random.Random, depth: int) -> str:
    """Most forms keep their operands in range, so that few expressions end in an error."""
    if depth == 0:
        return random_operand(dice)
    forms = ["{}+{}", "{}-{}", "{}*{}", "{}/{}", "({})*({})", "({})/({})", "({})-({})", "-{}",
             "ABS({})^ATN({})", "({})^2", "({})^-3", "SQR(ABS({}))", "LOG(ABS({}))", "SQR({})",
             "EXP(9*SIN({}))", "SIN({})", "COS({})", "TAN({})", "ATN({})", "INT({})", "SGN({})",
             "({}<{})", "({}={})", "VAL(STR$({}))", "RND(-ABS({})-1)", "(ATN({})*999 AND 7777)"]
    operands = [random_expression(dice, dice.randrange(depth)) for _ in range(2)]
    return dice.choice(forms).format(*operands)


def evaluate(bench: Bench, firmware: str, expressions: Sequence[str]) -> list[str]:
    """What each expression prints, or its error; the program starts again after one."""
    results: list[str] = []
    while len(results) < len(expressions):
        rest = expressions[len(results):]
        lines = [f"{number} PRINT{text}" for number, text in enumerate(rest, 1)]
        run = bench.run(firmware, "\n".join(["0 A=1/3:B=-2.5E-3:C=65536"] + lines))
        results += run.output.splitlines()[:len(rest)]
        if run.ending == REFUSED:
            raise CannotCompare(run.message)
        if len(results) < len(expressions):
            results.append(f"{run.ending}: {run.message}")
    return results


def compare_expressions(bench: Bench) -> bool:
    dice = random.Random(bench.seed)
    expressions = [random_expression(dice, dice.randint(1, 3)) for _ in range(bench.expressions)]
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
          f"{len(expressions) - len(numbers)} give an error")
    return identical == len(expressions)


def compare_speed(bench: Bench) -> bool:
    def seconds(firmware: str, listing: str) -> float:
        run = bench.run(firmware, listing, timed=True)
        if run.output != "S\nE\n" or run.ending != ENDED:
            raise CannotCompare(f"a benchmark fails on the {firmware} firmware: {run.message}")
        return run.seconds

    firmwares = ("original", "builtin")
    start_up = [seconds(firmware, '1 PRINT"S":PRINT"E"') for firmware in firmwares]
    within = True
    for path in bench.files("Atari-BASIC-benchmarks/ruggfeldman[1-8]"):
        # The lines that read and print the Atari's timer are left out.
        listing = re.sub(r"(?m)^.*\b(ST|ET)\b.*$", "", path.read_text(encoding="latin-1"))
        original, builtin = (seconds(firmware, listing) - idle
                             for firmware, idle in zip(firmwares, start_up))
        difference = builtin / original - 1
        close = abs(difference) <= LARGEST_TIME_DIFFERENCE
        print(f"speed: {path.name}: original {original:.2f} s, built-in {builtin:.2f} s "
              f"({difference:+.1%}){'' if close else ' DIFFERS'}")
        within &= close
    return within


PARTS = {"games": compare_games, "nbs": compare_nbs, "expressions": compare_expressions,
         "speed": compare_speed}


def parse_arguments(arguments: Sequence[str]) -> tuple[Bench, list[str]]:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all four")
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
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    for part in set(options.parts) - set(PARTS):
        parser.error(f"there is no part {part!r}; choose from {', '.join(PARTS)}")
    if min(options.seconds, options.jobs, options.every, options.expressions) < 1:
        parser.error("--seconds, --jobs, --every and --expressions must be at least 1")
    bench = Bench(options.achtbit.resolve(), options.roms.resolve(), options.suites,
                  options.seconds, options.jobs, options.every, options.expressions, options.seed)
    return bench, options.parts or list(PARTS)


def main(arguments: Sequence[str]) -> int:
    bench, parts = parse_arguments(arguments)
    try:
        for firmware in ("original", "builtin"):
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
