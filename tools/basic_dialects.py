"""What compare_firmware.py needs to know of each machine's BASIC, and its random programs."""

import random
import re
from dataclasses import dataclass, replace

MICROSOFT_KEYWORDS = (
    "END|FOR|NEXT|INPUT|DIM|READ|LET|GOTO|GO TO|GOSUB|GO SUB|IF|RESTORE|RETURN|STOP|ON|DEF|PRINT|"
    "TO|THEN|NOT|STEP|AND|OR|RANDOMIZE|OPTION")


@dataclass(frozen=True)
class Dialect:
    error_message: str  # a pattern
    pi: str
    needs_spaces: bool  # around keywords
    replacements: tuple[tuple[str, str], ...]  # patterns in the suites' programs
    expression_forms: tuple[str, ...]
    graphics_forms: tuple[str, ...]  # with the fields of random_graphics


# Most forms keep their operands in range, so that few expressions end in an error.
COMMON_EXPRESSIONS = (
    "{}+{}", "{}-{}", "{}*{}", "{}/{}", "({})*({})", "({})/({})", "({})-({})", "-{}",
    "ABS({})^ATN({})", "({})^2", "({})^-3", "SQR(ABS({}))", "LOG(ABS({}))", "SQR({})",
    "EXP(9*SIN({}))", "SIN({})", "COS({})", "TAN({})", "ATN({})", "INT({})", "SGN({})",
    "({}<{})", "({}={})", "VAL(STR$({}))", "RND(-ABS({})-1)", "(ATN({})*999 AND 7777)")

# RND(0) reads hardware timers to the cycle on one machine, and repeats itself on the other.
COMMON_REPLACEMENTS = ((r"RND *\( *0 *\)", "RND(1)"), (r"(?m)^\d+ OPTION DIALECT.*", ""))

CBM = Dialect(error_message=r"\?.* ERROR", pi="π", needs_spaces=False,
              replacements=COMMON_REPLACEMENTS, expression_forms=COMMON_EXPRESSIONS,
              graphics_forms=())

# The two fonts differ, so only symbols of the program's own are printed.
LOCOMOTIVE_1_0 = Dialect(
    error_message=r" in \d+$", pi="PI", needs_spaces=True,
    replacements=(*COMMON_REPLACEMENTS, (r"(?m)^(\d+ +RANDOMIZE) *$", r"\1 1")),
    expression_forms=(*COMMON_EXPRESSIONS, "LOG10(ABS({}))", "FIX({})", "ROUND({})", "ROUND({},3)",
                      "ROUND({},-2)", "CINT(ATN({})*9999)", "CREAL({})", "MIN({},{})", "MAX({},{})",
                      "(ATN({})*9999\\7)", "(ATN({})*9999 MOD 13)", "UNT(ABS(ATN({}))*40000)"),
    graphics_forms=(
        "PLOT {x},{y},{ink}", "PLOTR {dx},{dy}", "MOVE {x},{y}", "MOVER {dx},{dy}", "DRAW {x},{y}",
        "DRAW {x},{y},{ink}", "DRAWR {dx},{dy}", "DRAWR {dx},0,{ink}", "DRAWR 0,{dy},{ink}",
        "DRAW {far_x},{far_y},{ink}", "ORIGIN {dx},{dy}", "CLG {ink}:DRAW {x},{y},{ink}+1 AND 15",
        "ORIGIN {dx},{dy},{x},{other_x},{y},{other_y}", "PRINT CHR$(23)CHR$({write_mode});",
        "PLOT XPOS+{dx},YPOS,TEST({x},{y})+1 AND 15", "DRAWR {dx},{dy},TESTR({dy},0)+1 AND 15",
        "SYMBOL 255,{byte},{other_byte},{byte},129,{other_byte}:TAG:PRINT CHR$(255);:TAGOFF",
        "LOCATE 1,25:PRINT CHR$(10);"))

LOCOMOTIVE_1_1 = replace(LOCOMOTIVE_1_0, graphics_forms=(
    *LOCOMOTIVE_1_0.graphics_forms, "DRAW {x},{y},{ink},{write_mode}", "MOVE {x},{y},{ink}",
    "PLOT {x},{y},,{write_mode}", "MASK {byte}", "MASK {byte},{flag}", "MASK 255,1",
    "GRAPHICS PEN {ink},{flag}", "GRAPHICS PAPER {ink}", "MOVE {x},{y}:FILL {ink}"))

DIALECTS = {"vic20": CBM, "cpc464": LOCOMOTIVE_1_0, "cpc664": LOCOMOTIVE_1_1,
            "cpc6128": LOCOMOTIVE_1_1}


def adapt(dialect: Dialect, listing: str) -> str:
    """Makes a program for Microsoft's or Minimal BASIC fit the dialect."""
    for pattern, replacement in dialect.replacements:
        listing = re.sub(pattern, replacement, listing)
    if not dialect.needs_spaces:
        return listing
    return re.sub(rf'"[^"\n]*"?| *(REM.*|DATA[^:\n]*)| *({MICROSOFT_KEYWORDS}) *', spaced, listing)


def spaced(match: re.Match[str]) -> str:
    if match[1]:
        return " " + re.sub("^(REM|DATA) ?", r"\1 ", match[1])
    return f" {match[2]} " if match[2] else match[0]


def random_operand(dialect: Dialect, dice: random.Random) -> str:
    digits = str(dice.randrange(1, 10 ** dice.randint(1, 10)))
    point = dice.randint(0, len(digits))
    decimal = f"{digits[:point]}.{digits[point:]}"
    forms = [str(dice.randint(0, 12)), str(dice.randint(1, 1000)), digits, decimal, decimal,
             f"{decimal}E{dice.randint(-14, 8)}", dice.choice(["A", "B", "C", dialect.pi])]
    return dice.choice(forms)


def random_expression(dialect: Dialect, dice: random.Random, depth: int) -> str:
    if depth == 0:
        return random_operand(dialect, dice)
    operands = [random_expression(dialect, dice, dice.randrange(depth)) for _ in range(2)]
    return dice.choice(dialect.expression_forms).format(*operands)


def random_graphics(dialect: Dialect, dice: random.Random, count: int) -> str:
    """A listing of that many lines after its MODE. Some points lie off the screen."""
    ranges = {"x": (-40, 680), "other_x": (-40, 680), "y": (-40, 440), "other_y": (-40, 440),
              "dx": (-200, 200), "dy": (-150, 150), "far_x": (-9000, 9000), "far_y": (-9000, 9000),
              "ink": (0, 15), "write_mode": (0, 3), "flag": (0, 1), "byte": (0, 255),
              "other_byte": (0, 255)}
    lines = [f"MODE {dice.randint(0, 2)}"]
    for _ in range(count):
        fields = {name: dice.randint(*bounds) for name, bounds in ranges.items()}
        lines.append(dice.choice(dialect.graphics_forms).format(**fields))
    return "".join(f"{number} {line}\n" for number, line in enumerate(lines, 1))
