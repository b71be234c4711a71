#!/usr/bin/python3
"""Plays the scripts of Longshot's SHAKER 2.6, and judges the screens that state what they expect.

The folder holds shaker26.dsk and "MODULE A" to "MODULE E". Most of SHAKER's screens can only be
compared with photographs of real machines; they count as shown, not as judged. The exit status is 0
if every script ends and no screen disagrees.
"""

import argparse
import concurrent.futures
import dataclasses
import os
import pathlib
import re
import subprocess
import sys
from collections.abc import Iterator

MODULES = "ABCDE"
TYPES = "01234"
HEX = "[0-9A-F]+"

# A measured value, and the one or more that are right. An x stands for any digit.
EXPECTATIONS = [
    rf"#(?P<got>{HEX})(?: usec)? ?(?:>?WRONG )?\((?:\w+=VSYNC DEAD )?(?i:exp):? ?#?(?P<want>x?{HEX})[)=]",
    rf"#(?P<got>{HEX}) \(#(?P<want>{HEX}) (?i:exp)",
    rf"#(?P<got>{HEX}) \((?P<want>x{HEX}) EXP\)",
    rf"#(?P<got>{HEX}) \(#(?P<want>{HEX} 0/16 or #{HEX})\)",
    rf"#(?P<got>{HEX},#{HEX}) \((?P<want>{HEX}/{HEX}(?: or {HEX}/{HEX})+)\)",
    rf"R4 SEARCH=#(?P<want>{HEX}) / R4 FOUND=#(?P<got>{HEX})",
]
# A measured value, and a list such as "CRTC 0.3.4:3F2/CRTC 1.2:1F4" or "CRTC 0:#34 OTHERS:#FF".
BY_TYPE = rf"#(?P<got>{HEX}) \((?:Exp:)?(?P<list>CRTC [\d.+]+:[^)]*)\)"
# SHAKER's own verdicts. Whole sentences with "wrong" in them are instructions, or lie in memory
# that a correct machine does not show.
RIGHT = r": ?GOOD| : OK|' +OK "
WRONG = r"[>:] ?WRONG|WRONG!|WRONG \(|WRONG AT"


@dataclasses.dataclass
class Tally:
    scripts: int = 0
    ended: int = 0
    shown: int = 0
    judged: int = 0
    agreed: int = 0
    values: int = 0
    faults: list[str] = dataclasses.field(default_factory=list)


def same_value(got: str, want: str) -> bool:
    if want.startswith("x"):
        return got.endswith(want[1:])
    return got.replace(",#", "/").lstrip("0") == want.lstrip("0")


def value_for_type(listing: str, crtc: str) -> str:
    values = re.findall(rf"([\d.+]+|OTHERS):#?({HEX})", listing)
    return next((str(value) for types, value in values if crtc in types or types == "OTHERS"), "")


def verdicts(line: str, crtc: str) -> Iterator[bool]:
    """One for each value in the line that can be judged."""
    found = False
    for pattern in EXPECTATIONS:
        for match in re.finditer(pattern, line):
            found = True
            wanted = re.split(r"(?: 0/16)? or #?", match["want"])
            yield any(same_value(match["got"], want) for want in wanted)
    for match in re.finditer(BY_TYPE, line):
        found = True
        yield same_value(match["got"], value_for_type(match["list"], crtc))
    if not found and re.search(f"{RIGHT}|{WRONG}", line):
        yield not re.search(WRONG, line)


def judge(transcript: str, crtc: str, script: str, tally: Tally) -> None:
    """Adds what run_csl printed. A screen that is shown several times counts once."""
    screens = re.findall(r"^== (\w+)\n((?:(?!== ).*\n)*)", transcript, re.MULTILINE)
    tally.scripts += 1
    tally.ended += any(name == "end" for name, _ in screens)
    for name, text in dict.fromkeys(screens):
        if name in ("end", "reset"):
            continue
        results = [(line, right) for line in text.splitlines() for right in verdicts(line, crtc)]
        tally.shown += 1
        tally.judged += bool(results)
        tally.agreed += bool(results) and all(right for _, right in results)
        tally.values += len(results)
        tally.faults += [f"{script} {name}: {line.strip()}" for line, right in results if not right]


def play(arguments: argparse.Namespace, module: str, crtc: str) -> str:
    script = arguments.folder / f"MODULE {module}" / f"SHAKE26{module}-{crtc}.CSL"
    command = [arguments.player, script, arguments.folder]
    if arguments.output:
        command.append(arguments.output)
    transcript = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False).stdout
    if arguments.output:
        (arguments.output / f"{module}{crtc}.txt").write_text(transcript, encoding="utf-8")
    return transcript


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=pathlib.Path)
    parser.add_argument(
        "--player", default=os.environ.get("ACHTBIT_RUN_CSL", "run_csl"), help="the run_csl program"
    )
    parser.add_argument("--modules", default=MODULES, help="for example DE")
    parser.add_argument("--types", default=TYPES, help="CRTC types, for example 01")
    parser.add_argument("--output", type=pathlib.Path, help="a folder for screenshots and text")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    if not (arguments.folder / "shaker26.dsk").is_file():
        parser.error(f"there is no shaker26.dsk in {arguments.folder}")
    if not (set(arguments.modules) <= set(MODULES) and set(arguments.types) <= set(TYPES)):
        parser.error(f"the modules are {MODULES}, and the types {TYPES}")
    if arguments.output:
        arguments.output.mkdir(parents=True, exist_ok=True)

    tallies = {crtc: Tally() for crtc in arguments.types}
    scripts = [(module, crtc) for crtc in tallies for module in arguments.modules]
    with concurrent.futures.ThreadPoolExecutor(arguments.jobs) as pool:
        transcripts = pool.map(lambda script: play(arguments, *script), scripts)
        for (module, crtc), transcript in zip(scripts, transcripts):
            judge(transcript, crtc, f"{module}-{crtc}", tallies[crtc])
    for crtc, tally in tallies.items():
        for fault in tally.faults:
            print(fault)
        print(
            f"CRTC {crtc}: {tally.ended} of {tally.scripts} scripts ended, {tally.shown} screens "
            f"shown; {tally.agreed} of {tally.judged} judged screens and "
            f"{tally.values - len(tally.faults)} of {tally.values} values agree"
        )
    return int(any(tally.faults or tally.ended < tally.scripts for tally in tallies.values()))


if __name__ == "__main__":
    sys.exit(main())
