"""A reduced comparison of the built-in BASIC with the original, and the tool's own judgement."""

import os
import sys

import compare_firmware
from compare_firmware import ENDED, ERROR, LIMIT, OTHER, REFUSED, Run, first_difference


def agree(original, builtin):
    return first_difference(Run(*original, 0), Run(*builtin, 0)) is None


assert agree(("A\n", ENDED, ""), ("A\n", ENDED, ""))
assert not agree(("A\n", ENDED, ""), ("B\n", ENDED, ""))
assert not agree(("A\n", ENDED, ""), ("A", ENDED, ""))
assert not agree(("A\n", ERROR, "?SYNTAX ERROR IN 1"), ("A\n", ERROR, "?SYNTAX ERROR IN 2"))
assert agree(("AAAA", LIMIT, ""), ("AAA", LIMIT, ""))
assert not agree(("AAAA", LIMIT, ""), ("A", LIMIT, ""))
assert not agree(("AAAA", LIMIT, ""), ("AAA", ENDED, ""))
assert not agree(("AAAA", LIMIT, ""), ("AAAA", OTHER, ""))

suites = os.environ.get("ACHTBIT_SUITES", "")
needed = [os.path.join(suites, name) for name in ("nbs-ecma55-test", "Atari-BASIC-benchmarks")]
if not all(map(os.path.isdir, [os.environ.get("ACHTBIT_ROMS", ""), *needed])):
    print("skipped: needs ACHTBIT_ROMS and ACHTBIT_SUITES")
    sys.exit(77)
reduced = ["--every", "12", "--expressions", "300", "--seconds", "60"]
bench, _ = compare_firmware.parse_arguments(reduced)
trial = bench.run("original", "1 END")
if trial.ending == REFUSED and "ROM" in trial.message:
    print(f"skipped: {trial.message}")
    sys.exit(77)
sys.exit(compare_firmware.main(reduced))
