#include "support/cpc_display_calls.h"

#include "firmware/cpc/screen.h"

/* clang-format off */
#define CALL(entry, arguments, kept, results, ...) \
    {#entry, entry, arguments, kept, results, {__VA_ARGS__}}

const Call display_calls[] = {
    CALL(SCR_INITIALISE,    ANY,         0,        0,           1,   0,  0),
    CALL(SCR_RESET,         ANY,         0,        0,           2,   0,  0),
    CALL(SCR_SET_OFFSET,    ANY,         BC | DE,  0,           8,   4,  4),
    CALL(SCR_SET_BASE,      BASE,        BC | DE,  0,           4,   1,  1),
    CALL(SCR_SET_POSITION,  BASE,        BC | DE,  A | HL,      4,   0,  0),
    CALL(SCR_GET_LOCATION,  ANY,         BC | DE,  A | HL,      4,   0,  0),
    CALL(SCR_SET_MODE,      ANY,         0,        0,           2,   1,  1),
    CALL(SCR_GET_MODE,      ANY,         PAIRS,    AF,          4,   0,  0),
    CALL(SCR_CLEAR,         ANY,         0,        0,           1,   0,  0),
    CALL(SCR_MODE_CLEAR,    ANY,         0,        0,           1,   0,  0),
    CALL(SCR_CHAR_LIMITS,   ANY,         DE | HL,  BC,          4,   0,  0),
    CALL(SCR_CHAR_POSITION, BOX,         C | DE,   B | HL,      4,   0,  0),
    CALL(SCR_DOT_POSITION,  DOT,         0,        BC | HL,     4,   0,  0),
    CALL(SCR_NEXT_BYTE,     BYTE,        BC | DE,  HL,          4,   0,  0),
    CALL(SCR_PREV_BYTE,     BYTE,        BC | DE,  HL,          4,   0,  0),
    CALL(SCR_NEXT_LINE,     BYTE,        BC | DE,  HL,          4,   0,  0),
    CALL(SCR_PREV_LINE,     BYTE,        BC | DE,  HL,          4,   0,  0),
    CALL(SCR_INK_ENCODE,    ANY,         PAIRS,    A,           4,   0,  0),
    CALL(SCR_INK_DECODE,    ANY,         PAIRS,    A,           4,   0,  0),
    CALL(SCR_SET_INK,       ANY,         0,        0,           4,   0,  0),
    CALL(SCR_GET_INK,       ANY,         0,        BC,          4,   0,  0),
    CALL(SCR_SET_BORDER,    ANY,         0,        0,           4,   0,  0),
    CALL(SCR_GET_BORDER,    ANY,         0,        BC,          4,   0,  0),
    CALL(SCR_SET_FLASHING,  ANY,         BC | DE,  0,           4,   0,  0),
    CALL(SCR_GET_FLASHING,  ANY,         BC | DE,  HL,          4,   0,  0),
    CALL(SCR_FILL_BOX,      BOX,         0,        0,           8,   0,  2),
    CALL(SCR_FLOOD_BOX,     BYTE,        0,        0,           8,   0,  0),
    CALL(SCR_CHAR_INVERT,   BOX,         0,        0,           8,   0,  0),
    CALL(SCR_HW_ROLL,       BOX,         0,        0,           8,   0,  1),
    CALL(SCR_SW_ROLL,       BOX,         0,        0,           8,   0,  0),
    CALL(SCR_UNPACK,        MATRIX,      0,        0,           4,   0,  0),
    CALL(SCR_REPACK,        BOX,         0,        0,           4,   0,  0),
    CALL(SCR_ACCESS,        ANY,         BC,       0,           8,   0,  8),
    CALL(SCR_PIXELS,        BYTE,        PAIRS,    0,           4,   0,  0),
    CALL(SCR_WRITE,         BYTE,        PAIRS,    0,           4,   0,  0),
    CALL(SCR_READ,          PIXEL,       PAIRS,    A,           8,   0,  0),
    CALL(SCR_HORIZONTAL,    RIGHTWARD,   0,        0,           8,   0,  2),
    CALL(SCR_VERTICAL,      UPWARD,      0,        0,           8,   0,  2),

    CALL(TXT_INITIALISE,    ANY,         0,        0,           0,   1,  0),
    CALL(TXT_RESET,         ANY,         0,        0,           0,   1,  0),
    CALL(TXT_VDU_ENABLE,    ANY,         PAIRS,    0,           0,   8,  0),
    CALL(TXT_VDU_DISABLE,   ANY,         PAIRS,    0,           0,   1,  0),
    CALL(TXT_ASK_STATE,     ANY,         PAIRS,    A,           0,   2,  0),
    CALL(TXT_OUTPUT,        CHARACTER,   ALL,      0,           0, 250,  0),
    CALL(TXT_OUT_ACTION,    CHARACTER,   0,        0,           0,  10,  0),
    CALL(TXT_WR_CHAR,       ANY,         0,        0,           8,  10,  8),
    CALL(TXT_WRITE_CHAR,    BOX,         0,        0,           0,   4,  0),
    CALL(TXT_RD_CHAR,       ANY,         PAIRS,    A | CY | Z,  0,   8,  0),
    CALL(TXT_UNWRITE,       BOX,         0,        A | CY,      0,   2,  0),
    CALL(TXT_SET_GRAPHIC,   MOSTLY_ZERO, PAIRS,    0,           0,   4,  0),
    CALL(TXT_WIN_ENABLE,    POSITION,    0,        0,           0,   8,  0),
    CALL(TXT_GET_WINDOW,    ANY,         BC,       DE | HL | CY, 0,  2,  0),
    CALL(TXT_CLEAR_WINDOW,  ANY,         0,        0,           0,   1,  0),
    CALL(TXT_SET_COLUMN,    SMALL,       BC | DE,  0,           0,   4,  0),
    CALL(TXT_SET_ROW,       SMALL,       BC | DE,  0,           0,   4,  0),
    CALL(TXT_SET_CURSOR,    POSITION,    BC | DE,  0,           0,  12,  0),
    CALL(TXT_GET_CURSOR,    ANY,         BC | DE,  A | HL,      0,   4,  0),
    CALL(TXT_VALIDATE,      POSITION,    C | DE,   B | HL | CY, 0,   4,  0),
    CALL(TXT_CUR_ENABLE,    ANY,         PAIRS,    0,           0,   4,  0),
    CALL(TXT_CUR_DISABLE,   ANY,         PAIRS,    0,           0,   2,  0),
    CALL(TXT_CUR_ON,        ANY,         ALL,      0,           0,   8,  0),
    CALL(TXT_CUR_OFF,       ANY,         ALL,      0,           0,   2,  0),
    CALL(TXT_PLACE_CURSOR,  ANY,         PAIRS,    0,           0,   2,  0),
    CALL(TXT_REMOVE_CURSOR, ANY,         PAIRS,    0,           0,   2,  0),
    CALL(TXT_DRAW_CURSOR,   ANY,         PAIRS,    0,           0,   1,  0),
    CALL(TXT_UNDRAW_CURSOR, ANY,         PAIRS,    0,           0,   1,  0),
    CALL(TXT_SET_PEN,       ANY,         BC | DE,  0,           2,   6,  2),
    CALL(TXT_GET_PEN,       ANY,         PAIRS,    A,           0,   2,  0),
    CALL(TXT_SET_PAPER,     ANY,         BC | DE,  0,           2,   6,  0),
    CALL(TXT_GET_PAPER,     ANY,         PAIRS,    A,           0,   2,  0),
    CALL(TXT_INVERSE,       ANY,         BC | DE,  0,           0,   2,  0),
    CALL(TXT_SET_BACK,      MOSTLY_ZERO, BC | DE,  0,           0,   4,  0),
    CALL(TXT_GET_BACK,      ANY,         BC,       A | Z,       0,   2,  0),
    CALL(TXT_GET_MATRIX,    ANY,         BC | DE,  HL | CY,     0,   2,  0),
    CALL(TXT_SET_MATRIX,    MATRIX,      0,        CY,          0,   4,  0),
    CALL(TXT_SET_M_TABLE,   TABLE,       0,        A | HL | CY, 0,   3,  1),
    CALL(TXT_GET_M_TABLE,   ANY,         BC | DE,  A | HL | CY, 0,   2,  0),
    CALL(TXT_GET_CONTROLS,  ANY,         AF | BC | DE, HL,      0,   1,  0),
    CALL(TXT_STR_SELECT,    ANY,         BC | DE,  A,           0,   8,  0),
    CALL(TXT_SWAP_STREAMS,  ANY,         0,        0,           0,   4,  0),

    CALL(GRA_INITIALISE,    ANY,         0,        0,           0,   0,  2),
    CALL(GRA_RESET,         ANY,         0,        0,           0,   0,  1),
    CALL(GRA_DEFAULT,       ANY,         0,        0,           0,   0,  2),
    CALL(GRA_MOVE_ABSOLUTE, POINT,       0,        0,           0,   4, 16),
    CALL(GRA_MOVE_RELATIVE, DISTANCE,    0,        0,           0,   0,  8),
    CALL(GRA_ASK_CURSOR,    ANY,         BC,       DE | HL,     0,   0,  2),
    CALL(GRA_FROM_USER,     POINT,       BC,       DE | HL,     0,   0,  4),
    CALL(GRA_SET_ORIGIN,    DISTANCE,    0,        0,           0,   0,  6),
    CALL(GRA_GET_ORIGIN,    ANY,         AF | BC,  DE | HL,     0,   0,  2),
    CALL(GRA_WIN_WIDTH,     POINT,       0,        0,           0,   0,  3),
    CALL(GRA_WIN_HEIGHT,    POINT,       0,        0,           0,   0,  3),
    CALL(GRA_GET_W_WIDTH,   ANY,         BC,       DE | HL,     0,   0,  2),
    CALL(GRA_GET_W_HEIGHT,  ANY,         BC,       DE | HL,     0,   0,  2),
    CALL(GRA_CLEAR_WINDOW,  ANY,         0,        0,           0,   0,  2),
    CALL(GRA_SET_PEN,       ANY,         PAIRS,    0,           0,   1, 10),
    CALL(GRA_GET_PEN,       ANY,         PAIRS,    A,           0,   0,  2),
    CALL(GRA_SET_PAPER,     ANY,         PAIRS,    0,           0,   1,  6),
    CALL(GRA_GET_PAPER,     ANY,         PAIRS,    A,           0,   0,  2),
    CALL(GRA_SET_BACK,      MOSTLY_ZERO, ALL,      0,           0,   1,  6),
    CALL(GRA_SET_FIRST,     MOSTLY_ZERO, ALL,      0,           0,   0,  4),
    CALL(GRA_SET_LINE_MASK, PATTERN,     ALL,      0,           2,   0,  6),
    CALL(GRA_PLOT_ABSOLUTE, POINT,       0,        0,           0,   0, 10),
    CALL(GRA_PLOT_RELATIVE, DISTANCE,    0,        0,           0,   0,  6),
    CALL(GRA_PLOT,          POINT,       0,        0,           0,   0,  2),
    CALL(GRA_TEST_ABSOLUTE, POINT,       0,        A,           0,   0,  6),
    CALL(GRA_TEST_RELATIVE, DISTANCE,    0,        A,           0,   0,  4),
    CALL(GRA_TEST,          POINT,       0,        A,           0,   0,  2),
    CALL(GRA_LINE_ABSOLUTE, POINT,       0,        0,           0,   0, 50),
    CALL(GRA_LINE_RELATIVE, DISTANCE,    0,        0,           0,   0, 30),
    CALL(GRA_LINE,          POINT,       0,        0,           0,   0,  4),
    CALL(GRA_WR_CHAR,       ANY,         0,        0,           0,   0, 16),
    CALL(GRA_FILL,          BUFFER,      0,        CY,          0,   0,  6),
};

/* clang-format on */

const size_t display_call_count = COUNT_OF(display_calls);

static unsigned pick(uint32_t *seed, size_t count) {
    return (unsigned)((next_random(seed) >> 8) % count);
}

static uint8_t pick_byte(uint32_t *seed, unsigned count) {
    return (uint8_t)pick(seed, count);
}

/* Mostly on the screen, some around it, and a few far off. */
static uint16_t pick_coordinate(uint32_t *seed, unsigned size) {
    unsigned how = pick(seed, 40);
    unsigned margin = how == 0 ? 0x7F00 : how < 3 ? 3000 : how < 10 ? 100 : 0;
    return (uint16_t)(pick(seed, size + 2 * margin) - margin);
}

static uint16_t pick_distance(uint32_t *seed) {
    static const unsigned limits[] = {0, 3, 20, 20, 200};
    unsigned limit = limits[pick(seed, COUNT_OF(limits))];
    return (uint16_t)(pick(seed, 2 * limit + 1) - limit);
}

static uint8_t pick_place(uint32_t *seed, unsigned size) {
    return pick_byte(seed, pick(seed, 8) ? size + 3 : 256);
}

static uint8_t pick_output(uint32_t *seed) {
    enum { SET_MODE = 4 };
    uint8_t character = pick_byte(seed, pick(seed, 2) ? ' ' : 256);
    return character == SET_MODE && pick(seed, 4) ? '\n' : character;
}

static void pick_box(uint32_t *seed, unsigned mode, CpcRegisters *r) {
    unsigned columns = screen_last_column(mode) + 1U;
    r->h = pick_byte(seed, columns);
    r->l = pick_byte(seed, SCREEN_ROWS);
    r->d = r->h + pick_byte(seed, columns - r->h);
    r->e = r->l + pick_byte(seed, SCREEN_ROWS - r->l);
    r->b = pick(seed, 2) ? r->b : 0;
}

CpcRegisters pick_arguments(uint32_t *seed, ab_machine *machine, const Call *call) {
    unsigned mode = cpc_rig_ram(machine)[cpc_of(machine)->model == CPC_464 ? 0xB1C8 : SCREEN_MODE];
    mode = MIN(mode, 2);
    CpcRegisters r = {0};
    uint16_t *pairs[] = {&r.af, &r.bc, &r.de, &r.hl, &r.ix, &r.iy};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        *pairs[i] = (uint16_t)pick(seed, 0x10000);
    }
    unsigned columns = screen_last_column(mode) + 1U;
    unsigned width = columns * MATRIX_SIZE;
    switch (call->arguments) {
    case ANY: break;
    case MOSTLY_ZERO: r.a = pick(seed, 3) ? 0 : r.a; break;
    case SMALL: r.a = pick_place(seed, SCREEN_ROWS); break;
    case PATTERN: r.a = pick(seed, 3) ? r.a : 0xFF; break;
    case CHARACTER: r.a = pick_output(seed); break;
    case POSITION:
        r.h = pick_place(seed, columns);
        r.d = pick_place(seed, columns);
        r.l = pick_place(seed, SCREEN_ROWS);
        r.e = pick_place(seed, SCREEN_ROWS);
        break;
    case BOX:
        pick_box(seed, mode, &r);
        r.de = call->entry == SCR_REPACK ? DATA : r.de;
        break;
    case PIXEL:
    case BYTE:
        r.hl |= pick(seed, 4) ? 0xC000 : 0xC7FF;
        r.hl = pick(seed, 4) ? r.hl : r.hl & 0xF800;
        r.c = call->arguments == PIXEL ? screen_pixel_mask(mode, r.c) : r.c;
        r.e %= 40;
        break;
    case DOT:
    case RIGHTWARD:
    case UPWARD:
        r.de = (uint16_t)pick(seed, width);
        r.hl = (uint16_t)pick(seed, SCREEN_LINES);
        r.bc = (uint16_t)(call->arguments == UPWARD ? r.hl + pick(seed, SCREEN_LINES - r.hl)
                                                    : r.de + pick(seed, width - r.de));
        break;
    case BASE: r.a |= 0x40; break;
    case MATRIX:
        r.hl = (uint16_t)(DATA + pick(seed, DATA_SIZE / 2));
        r.de = DATA + DATA_SIZE / 2 + MATRIX_SIZE;
        break;
    case TABLE:
        r.hl = (uint16_t)(DATA + pick(seed, DATA_SIZE / 2));
        r.de = (uint16_t)pick(seed, 300);
        break;
    case POINT:
        r.de = pick_coordinate(seed, 640);
        r.hl = pick_coordinate(seed, 400);
        break;
    case DISTANCE:
        r.de = pick_distance(seed);
        r.hl = pick_distance(seed);
        break;
    case BUFFER:
        r.hl = FILL_BUFFER;
        r.de = FILL_SIZE;
        break;
    }
    return r;
}

unsigned differing_registers(CpcRegisters one, CpcRegisters other) {
    return (unsigned)(one.f ^ other.f) | (one.a != other.a ? A : 0) | (one.b != other.b ? B : 0) |
           (one.c != other.c ? C : 0) | (one.d != other.d ? D : 0) | (one.e != other.e ? E : 0) |
           (one.h != other.h ? H : 0) | (one.l != other.l ? L : 0);
}

const Call *find_call(OsEntry entry) {
    for (size_t i = 0; i < display_call_count; i++) {
        if (display_calls[i].entry == entry) {
            return &display_calls[i];
        }
    }
    return NULL;
}

const Call *pick_call(uint32_t *seed, ab_machine *machine, Kind kind) {
    for (;;) {
        const Call *call = &display_calls[pick(seed, display_call_count)];
        if (pick(seed, 256) < call->weights[kind] &&
            os_vector(cpc_of(machine)->model, call->entry)) {
            return call;
        }
    }
}
