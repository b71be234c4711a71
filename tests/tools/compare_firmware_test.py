"""A reduced comparison of the built-in BASIC with the original, and the tool's own judgement."""

import os
import sys

import compare_firmware
from basic_dialects import DIALECTS, adapt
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

crunched = '10 FORI=1TO5:PRINT"TO"RND(0):DATAONE:REMEND\n'
assert adapt(DIALECTS["vic20"], crunched) == crunched.replace("(0)", "(1)")
assert adapt(DIALECTS["cpc464"], crunched) == '10 FOR I=1 TO 5: PRINT "TO"RND(1): DATA ONE: REM END\n'

suites = os.environ.get("ACHTBIT_SUITES", "")
needed = [os.path.join(suites, name) for name in ("nbs-ecma55-test", "Atari-BASIC-benchmarks")]
if not all(map(os.path.isdir, [os.environ.get("ACHTBIT_ROMS", ""), *needed])):
    print("skipped: needs ACHTBIT_ROMS and ACHTBIT_SUITES")
    sys.exit(77)
statuses = []
for machine in "vic20", "cpc6128":
    reduced = ["-m", machine, "--every", "12", "--expressions", "300", "--sequences", "20",
               "--seconds", "60"]
    bench, _ = compare_firmware.parse_arguments(reduced)
    trial = bench.run("original", "1 END")
    if trial.ending == REFUSED and "ROM" in trial.message:
        print(f"skipped: {trial.message}")
    else:
        statuses.append(compare_firmware.main(reduced))
sys.exit(max(statuses, default=77))
