"""The programs that compare_software.py starts."""

import base64
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

MEDIA = (".dsk", ".cdt", ".tap", ".sna")
TABLE_FOLDERS = ("chips-test/webpage/cpc", "MK1_Pestecera/released", "MK1_Pestecera/examples/*/dev",
                 "BASICvsC-RPG/basic", "BASICvsC-RPG/c", "cpcrogue", "CPCRetroDev2016",
                 "AmstradJAM/vgame", "amstrad-cpc-projects")
TABLE_LISTINGS = ("cpcrogue/bas/*.bas", "amstrad-cpc-projects/**/*.bas")
DISC_KILOBYTES = 178
HEADER_TYPES = {"T": 0, "P": 1, "B": 2}


@dataclass(frozen=True)
class Case:
    name: str
    path: Path

    @property
    def is_wrapped(self) -> bool:
        return self.path.suffix == ".js"


def table_cases(suites: Path) -> list[Case]:
    paths = [path for folder in TABLE_FOLDERS for path in suites.glob(f"{folder}/**/*")
             if path.suffix in MEDIA]
    paths += [path for pattern in TABLE_LISTINGS for path in suites.glob(pattern)]
    return [Case(str(path.relative_to(suites)), path) for path in sorted(paths)]


def unwrap(path: Path) -> str:
    """CPCBasicApps keeps each file in a JavaScript comment."""
    found = re.search(r"(?s)addItem\(.*?/\*\n(.*?)\n\*/", path.read_text(encoding="utf-8"))
    return found[1] if found else ""


def app_cases(suites: Path) -> list[Case]:
    """A data file has a second extension, or is binary."""
    folder = suites / "CPCBasicApps"
    paths = sorted([*folder.glob("apps/*/*.js"), *folder.glob("rosetta/*.js")])
    return [Case(str(path.relative_to(suites)), path) for path in paths
            if "." not in path.stem and re.match("(?!CPCBasic;B)(?s:.)", unwrap(path))]


def with_header(kind: int, address: int, entry: int, body: bytes) -> bytes:
    header = bytearray(128)
    header[18] = kind
    for place, value in (21, address), (24, len(body)), (26, entry), (64, len(body)):
        header[place:place + 2] = (value & 0xFFFF).to_bytes(2, "little")
    header[67:69] = sum(header).to_bytes(2, "little")
    return bytes(header) + body


def as_cpc_file(text: str, is_program: bool) -> bytes:
    """A file may start with "CPCBasic;TYPE;ADDRESS;SIZE;ENTRY;base64,"."""
    described = re.match(r"CPCBasic;(\w);(\d*);\d*;(\d*)(;base64)?,", text)
    if described:
        text = text[described.end():]
    if described and described[4]:
        return with_header(HEADER_TYPES.get(described[1], 2), int(described[2] or 0),
                           int(described[3] or 0), base64.b64decode(text))
    if is_program:
        # The clock is not the same to a 300th of a second, and would deal another game.
        text = re.sub(r"(?i)\bRANDOMIZE +TIME\b", "RANDOMIZE 1", text)
    # In a listing, a line feed with no number behind it is a control code in a string.
    text = re.sub(r"\n(?= *\d+[ A-Za-z':?])" if is_program else r"\n", "\r\n", text)
    return text.encode("latin-1", errors="replace") + b"\r\n\x1a"


def companions(program: Path) -> list[Path]:
    """The program, and the files beside it that the start of a string may name, at any depth."""
    chosen = [program]
    for path in chosen:
        strings = set(re.findall(r'"!?(\w{4,5})', unwrap(path).lower()))
        chosen += [other for other in sorted(program.parent.glob("*.js"))
                   if other.stem.split(".")[0][:5] in strings and other not in chosen]
    return chosen


def make_disc(program: Path, folder: Path) -> Path:
    """With dskform of libdsk and cpmcp of cpmtools."""
    disc = folder / "program.dsk"
    files = []
    room = DISC_KILOBYTES
    for path in companions(program):
        content = as_cpc_file(unwrap(path), "." not in path.stem)
        kilobytes = -(-len(content) // 1024)
        if kilobytes <= room:
            room -= kilobytes
            stem, _, extension = path.stem.partition(".")
            files.append(folder / f"{stem[:8]}.{extension or 'bas'}")
            files[-1].write_bytes(content)
    for command in (["dskform", "-type", "dsk", "-format", "cpcdata", str(disc)],
                    ["cpmcp", "-f", "cpcdata", "-T", "dsk", str(disc), *map(str, files), "0:"]):
        subprocess.run(command, check=True, capture_output=True)
    return disc
