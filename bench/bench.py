#!/usr/bin/python3
"""Measures how fast achtbit runs the VIC-20, beside MAME and VICE where they are to be had.

Speed is emulated seconds per second of CPU time (user and system). Each emulator makes a short and
a long run, and the difference between them leaves start-up out. Passes take turns, and each
emulator's best counts. The original ROMs come from ACHTBIT_ROMS, MAME from the PATH, and VICE from
the command in XVIC.
"""

import argparse
import collections.abc
import dataclasses
import json
import os
import pathlib
import shlex
import shutil
import subprocess
import sys
import tempfile
import zlib

PAL_CLOCK = 1108405
SHORT_RUN_SECONDS = 10
BUSY_PROGRAM = "10 a=a+1:print a;a*a;sqr(a):goto 10\\nrun\\n"
LOADS = {"idle": "", "busy": BUSY_PROGRAM}
MAME_ROMS = {0xDB4C43C1: "901486-01.ue11", 0x4BE07CB4: "901486-07.ue12", 0x83E032A6: "901460-03.ud7"}
OURS_ON_ORIGINAL = "achtbit, original ROMs"


@dataclasses.dataclass
class Emulator:
    name: str
    long_run_seconds: int
    command: collections.abc.Callable[[str, int], list[str]]  # from typed text and seconds
    check: collections.abc.Callable[[subprocess.CompletedProcess[str], int], bool]
    speeds: dict[str, float] = dataclasses.field(default_factory=dict)
    peak_megabytes: float = 0


def made_every_frame_and_sample(run: subprocess.CompletedProcess[str], seconds: int) -> bool:
    if run.returncode != 0:
        return False
    stats = json.loads(run.stderr.splitlines()[-1])
    return bool(stats["frames"] >= 50 * seconds and stats["samples"] >= 44100 * seconds)


def achtbit(name: str, program: str, firmware: str) -> Emulator:
    def command(text: str, seconds: int) -> list[str]:
        flags = ["-m", "vic20", "--headless", "--stats", "--firmware", firmware]
        return [program, "run", *flags, "--seconds", str(seconds), "--type", text]

    return Emulator(name, 610, command, made_every_frame_and_sample)


def gather_mame_roms(folder: pathlib.Path) -> bool:
    folder.mkdir()
    roms = os.environ.get("ACHTBIT_ROMS")
    for path in pathlib.Path(roms).rglob("*") if roms else []:
        if path.is_file() and path.stat().st_size <= 8192:
            name = MAME_ROMS.get(zlib.crc32(path.read_bytes()))
            if name:
                shutil.copyfile(path, folder / name)
    return len(list(folder.iterdir())) == len(MAME_ROMS)


def mame(program: str) -> Emulator:
    def command(text: str, seconds: int) -> list[str]:
        typing = ["-autoboot_delay", "2", "-autoboot_command", text.upper().replace("\\N", "\\n")]
        flags = ["-noreadconfig", "-rompath", ".", "-iec8", "", "-bench", str(seconds)]
        return [program, "vic20p", *flags, *(typing if text else [])]

    return Emulator("MAME, no drive", 70, command, lambda run, _: "Average speed" in run.stdout)


def vice(program: list[str]) -> Emulator:
    def command(text: str, seconds: int) -> list[str]:
        flags = ["-default", "+logcolorize", "-console", "-pal", "-warp", "-drive8type", "0"]
        flags += ["-sounddev", "dummy", "-soundwarpmode", "1"]
        typing = ["-keybuf", text] if text else []
        return [*program, *flags, "-limitcycles", str(seconds * PAL_CLOCK), *typing]

    return Emulator("VICE, no drive", 110, command, lambda run, _: "cycle limit" in run.stdout)


def find_emulators(program: str, scratch: pathlib.Path) -> list[Emulator]:
    emulators = [achtbit("achtbit, built-in firmware", program, "builtin")]
    probe = [program, "run", "-m", "vic20", "--headless", "--firmware", "original", "--cycles", "1"]
    if subprocess.run(probe, capture_output=True, check=False).returncode == 0:
        emulators.append(achtbit(OURS_ON_ORIGINAL, program, "original"))
    else:
        print("The original ROMs are left out: name their folder in ACHTBIT_ROMS.")
    mame_program = shutil.which("mame", path=os.environ["PATH"] + os.pathsep + "/usr/games")
    if mame_program and gather_mame_roms(scratch / "vic20p"):
        emulators.append(mame(mame_program))
    else:
        print("MAME is left out: it needs the package mame, and unpacked ROMs in ACHTBIT_ROMS.")
    if os.environ.get("XVIC"):
        emulators.append(vice(shlex.split(os.environ["XVIC"])))
    return emulators


def cpu_seconds(emulator: Emulator, text: str, seconds: int, scratch: pathlib.Path) -> float:
    """GNU time measures the memory: a child of Python would count Python's as its own."""
    report = scratch / "memory"
    command = ["time", "-q", "-f", "%M", "-o", str(report), *emulator.command(text, seconds)]
    environment = dict(os.environ, SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy")
    before = os.times()
    run = subprocess.run(
        command, cwd=scratch, env=environment, capture_output=True, text=True, check=False
    )
    after = os.times()
    if not emulator.check(run, seconds):
        sys.exit(f"{emulator.name} did not run as it should:\n{run.stdout}{run.stderr}")
    emulator.peak_megabytes = max(emulator.peak_megabytes, int(report.read_text()) / 1024)
    return sum(after[2:4]) - sum(before[2:4])


def measure(emulator: Emulator, scratch: pathlib.Path) -> None:
    for load, text in LOADS.items():
        short = cpu_seconds(emulator, text, SHORT_RUN_SECONDS, scratch)
        long = cpu_seconds(emulator, text, emulator.long_run_seconds, scratch)
        speed = (emulator.long_run_seconds - SHORT_RUN_SECONDS) / (long - short)
        emulator.speeds[load] = max(emulator.speeds.get(load, 0), speed)


def print_table(emulators: list[Emulator]) -> None:
    print(f"\n{'VIC-20, times real speed':28}" + "".join(f"{load:>8}" for load in LOADS), "  memory")
    for emulator in emulators:
        speeds = "".join(f"{emulator.speeds[load]:8.0f}" for load in LOADS)
        print(f"{emulator.name:28}{speeds} {emulator.peak_megabytes:5.1f} MB")
    for ours in (emulator for emulator in emulators if emulator.name == OURS_ON_ORIGINAL):
        for peer in (emulator for emulator in emulators if not emulator.name.startswith("achtbit")):
            ratio = ours.speeds["busy"] / peer.speeds["busy"]
            print(f"Busy, on the original ROMs: {ratio:.1f} times {peer.name.partition(',')[0]}")


def main() -> None:
    project = pathlib.Path(__file__).resolve().parent.parent
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--achtbit", default=os.environ.get("ACHTBIT", project / "build/achtbit"))
    parser.add_argument("--passes", type=int, default=3)
    arguments = parser.parse_args()
    if "ACHTBIT_ROMS" in os.environ:
        os.environ["ACHTBIT_ROMS"] = os.path.abspath(os.environ["ACHTBIT_ROMS"])
    with tempfile.TemporaryDirectory() as folder:
        scratch = pathlib.Path(folder)
        emulators = find_emulators(os.path.abspath(arguments.achtbit), scratch)
        for _ in range(arguments.passes):
            for emulator in emulators:
                measure(emulator, scratch)
    print_table(emulators)


if __name__ == "__main__":
    main()
