#!/usr/bin/python3
"""Measures how fast achtbit runs each family of machines, beside MAME and VICE where they are to be had.

Speed is emulated seconds per second of CPU time (user and system). Each emulator makes a short and
a long run, and the difference between them leaves start-up out. Passes take turns, and each
emulator's best counts. The original ROMs come from ACHTBIT_ROMS, MAME from the PATH, and VICE's
VIC-20 from the command in XVIC. MAME cannot start a C128 without dumps of its PLA, so there its
CPC 6128 is the yardstick.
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
LARGEST_ROM = 32768
DISK = "blank.d64"
BUSY_PROGRAM = "10 a=a+1:print a;a*a;sqr(a):goto 10\\nrun\\n"
LOADS = {"idle": "", "busy": BUSY_PROGRAM}
BENCH_FOLDER = pathlib.Path(__file__).resolve().parent
OURS_ON_ORIGINAL = "achtbit, original ROMs"


@dataclasses.dataclass
class Machine:
    name: str
    long_run_seconds: int
    mame_driver: str
    mame_flags: list[str]
    mame_roms: dict[int, str]  # by CRC-32
    types_capitals: bool  # in MAME, where small letters are shifted keys
    heavy_listing: str | None = None  # a further load, for achtbit alone; it gets a blank disk


CPC_ROMS = {0x9E827FE1: "cpc6128.rom", 0x1FE22ECD: "cpcados.rom"}
MACHINES = [
    Machine(
        "vic20",
        610,
        "vic20p",
        ["-iec8", ""],
        {0xDB4C43C1: "901486-01.ue11", 0x4BE07CB4: "901486-07.ue12", 0x83E032A6: "901460-03.ud7"},
        True,
    ),
    Machine("cpc6128", 210, "cpc6128", [], CPC_ROMS, False),
    Machine("c128", 210, "cpc6128", [], CPC_ROMS, False, "c128-heavy.bas"),
]


@dataclasses.dataclass
class Emulator:
    name: str
    long_run_seconds: int
    command: collections.abc.Callable[[str, int], list[str]]  # from typed text and seconds
    check: collections.abc.Callable[[subprocess.CompletedProcess[str], int], bool]
    loads: dict[str, str] = dataclasses.field(default_factory=LOADS.copy)
    speeds: dict[str, float] = dataclasses.field(default_factory=dict)
    peak_megabytes: float = 0


def made_every_frame_and_sample(run: subprocess.CompletedProcess[str], seconds: int) -> bool:
    if run.returncode != 0:
        return False
    stats = json.loads(run.stderr.splitlines()[-1])
    return bool(stats["frames"] >= 49.9 * seconds and stats["samples"] >= 44100 * seconds)


def achtbit(name: str, program: str, machine: Machine, firmware: str) -> Emulator:
    def command(text: str, seconds: int) -> list[str]:
        flags = ["-m", machine.name, "--headless", "--stats", "--firmware", firmware]
        start = [str(BENCH_FOLDER / text), DISK] if text == machine.heavy_listing else ["--type", text]
        return [program, "run", *flags, "--seconds", str(seconds), *start]

    loads = LOADS | ({"heavy": machine.heavy_listing} if machine.heavy_listing else {})
    return Emulator(name, machine.long_run_seconds, command, made_every_frame_and_sample, loads)


def gather_mame_roms(machine: Machine, scratch: pathlib.Path) -> bool:
    folder = scratch / machine.mame_driver
    folder.mkdir()
    roms = os.environ.get("ACHTBIT_ROMS")
    for path in pathlib.Path(roms).rglob("*") if roms else []:
        if path.is_file() and path.stat().st_size <= LARGEST_ROM:
            name = machine.mame_roms.get(zlib.crc32(path.read_bytes()))
            if name:
                shutil.copyfile(path, folder / name)
    return len(list(folder.iterdir())) == len(machine.mame_roms)


def mame(program: str, machine: Machine) -> Emulator:
    def command(text: str, seconds: int) -> list[str]:
        keys = text.upper().replace("\\N", "\\n") if machine.types_capitals else text
        typing = ["-autoboot_delay", "2", "-autoboot_command", keys] if text else []
        flags = ["-noreadconfig", "-rompath", ".", *machine.mame_flags, "-bench", str(seconds)]
        return [program, machine.mame_driver, *flags, *typing]

    name = "MAME" if machine.mame_driver.startswith(machine.name) else f"MAME's {machine.mame_driver}"
    return Emulator(name, 50, command, lambda run, _: "Average speed" in run.stdout)


def vice(program: list[str]) -> Emulator:
    def command(text: str, seconds: int) -> list[str]:
        flags = ["-default", "+logcolorize", "-console", "-pal", "-warp", "-drive8type", "0"]
        flags += ["-sounddev", "dummy", "-soundwarpmode", "1", "-sidengine", "0"]
        typing = ["-keybuf", text] if text else []
        return [*program, *flags, "-limitcycles", str(seconds * PAL_CLOCK), *typing]

    return Emulator("VICE", 110, command, lambda run, _: "cycle limit" in run.stdout)


def find_emulators(program: str, machine: Machine, scratch: pathlib.Path) -> list[Emulator]:
    emulators = []
    for name, firmware in ("achtbit, built-in firmware", "builtin"), (OURS_ON_ORIGINAL, "original"):
        ours = achtbit(name, program, machine, firmware)
        probe = subprocess.run(ours.command("", 1), capture_output=True, text=True, check=False)
        if probe.returncode == 0:
            emulators.append(ours)
        else:
            print(f"Left out: {name} ({probe.stderr.splitlines()[0].removeprefix('achtbit: ')})")
    mame_program = shutil.which("mame", path=os.environ["PATH"] + os.pathsep + "/usr/games")
    if mame_program and gather_mame_roms(machine, scratch):
        emulators.append(mame(mame_program, machine))
    else:
        print("Left out: MAME (it needs the package mame, and unpacked ROMs in ACHTBIT_ROMS)")
    if machine.name == "vic20" and os.environ.get("XVIC"):
        emulators.append(vice(shlex.split(os.environ["XVIC"])))
    return emulators


def cpu_seconds(emulator: Emulator, text: str, seconds: int, scratch: pathlib.Path) -> float:
    """GNU time measures the memory: a child of Python would count Python's as its own."""
    report = scratch / "memory"
    (scratch / DISK).unlink(missing_ok=True)
    subprocess.run(["cc1541", "-q", DISK], cwd=scratch, check=True, capture_output=True)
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
    for load, text in emulator.loads.items():
        short = cpu_seconds(emulator, text, SHORT_RUN_SECONDS, scratch)
        long = cpu_seconds(emulator, text, emulator.long_run_seconds, scratch)
        speed = (emulator.long_run_seconds - SHORT_RUN_SECONDS) / (long - short)
        emulator.speeds[load] = max(emulator.speeds.get(load, 0), speed)


def print_table(emulators: list[Emulator]) -> None:
    loads = emulators[0].loads
    print(f"{'Times real speed':28}" + "".join(f"{load:>8}" for load in loads), "  memory")
    for emulator in emulators:
        speeds = "".join(f"{speed:8.0f}" for speed in emulator.speeds.values())
        print(f"{emulator.name:28}{speeds:{8 * len(loads)}} {emulator.peak_megabytes:5.1f} MB")
    for ours in (emulator for emulator in emulators if emulator.name == OURS_ON_ORIGINAL):
        for peer in (emulator for emulator in emulators if not emulator.name.startswith("achtbit")):
            ratio = ours.speeds["busy"] / peer.speeds["busy"]
            print(f"Busy, on the original ROMs: {ratio:.1f} times {peer.name}")


def bench(program: str, machine: Machine, passes: int) -> None:
    print(f"\n== {machine.name}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        scratch = pathlib.Path(folder)
        emulators = find_emulators(program, machine, scratch)
        for _ in range(passes):
            for emulator in emulators:
                measure(emulator, scratch)
    if emulators:
        print_table(emulators)


def main() -> None:
    project = BENCH_FOLDER.parent
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--achtbit", default=os.environ.get("ACHTBIT", project / "build/achtbit"))
    parser.add_argument("--passes", type=int, default=3)
    parser.add_argument("--machine", choices=[machine.name for machine in MACHINES])
    arguments = parser.parse_args()
    if "ACHTBIT_ROMS" in os.environ:
        os.environ["ACHTBIT_ROMS"] = os.path.abspath(os.environ["ACHTBIT_ROMS"])
    for machine in MACHINES:
        if arguments.machine in (None, machine.name):
            bench(os.path.abspath(arguments.achtbit), machine, arguments.passes)


if __name__ == "__main__":
    main()
