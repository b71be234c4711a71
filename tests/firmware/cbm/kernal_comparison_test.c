/* The built-in KERNAL against the original: the same calls must leave the same memory and
 * registers, in about the same time. KERNAL_TIMES=1 prints the times. */
#include "support/kernal_rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUILTIN, ORIGINAL, SIDES };
enum { SAME_A = 0x100, SAME_X = 0x200, SAME_Y = 0x400, SAME_AXY = SAME_A | SAME_X | SAME_Y };
enum { SAME_C = M6502_CARRY, SAME_NZ = M6502_NEGATIVE | M6502_ZERO };
enum { SAME_ALL = SAME_AXY | SAME_NZ | SAME_C };

typedef struct Pair {
    ab_machine *machines[SIDES];
    uint64_t cycles[SIDES];
    uint32_t seed;
    char step[80];
} Pair;

static Pair start_pair(const char *options) {
    Pair pair = {.seed = 20};
    pair.machines[ORIGINAL] = rig_start(AB_FIRMWARE_ORIGINAL, options);
    pair.machines[BUILTIN] = rig_start(AB_FIRMWARE_BUILTIN, options);
    return pair;
}

static void end_pair(Pair *pair) {
    ab_machine_destroy(pair->machines[BUILTIN]);
    ab_machine_destroy(pair->machines[ORIGINAL]);
}

static unsigned pick(Pair *pair, size_t count) {
    return (unsigned)((next_random(&pair->seed) >> 8) % count);
}

static void poke(Pair *pair, unsigned address, unsigned value) {
    for (unsigned side = 0; side < SIDES; side++) {
        ab_machine_poke(pair->machines[side], address, (uint8_t)value);
    }
}

static uint8_t peek(const Pair *pair, unsigned address) {
    return ab_machine_peek(pair->machines[ORIGINAL], address);
}

static void compare_range(const Pair *pair, unsigned first, unsigned last, unsigned mask) {
    for (unsigned address = first; address <= last; address++) {
        unsigned ours = ab_machine_peek(pair->machines[BUILTIN], address);
        if ((ours ^ peek(pair, address)) & mask) {
            fail_msg("after %s, $%04X holds $%02X instead of $%02X", pair->step, address, ours,
                     peek(pair, address));
        }
    }
}

/* Colour memory has four bits; the rest is whatever the bus held. */
static void compare_cells(const Pair *pair) {
    compare_range(pair, 0x00, 0xFF, 0xFF);
    compare_range(pair, 0x0200, CELL_COLOUR, 0xFF);
    compare_range(pair, CELL_COLOUR_UNDER_CURSOR, CELL_COLOUR_UNDER_CURSOR, 0x0F);
    compare_range(pair, CELL_SCREEN_PAGE, 0x033B, 0xFF);
    compare_range(pair, 0x9005, 0x9005, 0xFF);
    compare_range(pair, 0x9120, 0x9120, 0xFF);
}

static void compare_memory(const Pair *pair) {
    unsigned screen = peek(pair, CELL_SCREEN_PAGE) * 256U;
    unsigned colours = 0x9400 + screen % 0x400;
    compare_cells(pair);
    compare_range(pair, screen, screen + 0x1FF, 0xFF);
    compare_range(pair, colours, colours + 0x1FF, 0x0F);
}

static void compare_registers(const Pair *pair, const Registers results[SIDES], unsigned same) {
    Registers ours = results[BUILTIN];
    Registers theirs = results[ORIGINAL];
    if ((same & SAME_A && ours.a != theirs.a) || (same & SAME_X && ours.x != theirs.x) ||
        (same & SAME_Y && ours.y != theirs.y) || (ours.p ^ theirs.p) & (same | M6502_NO_IRQ)) {
        fail_msg("after %s, A X Y P are %02X %02X %02X %02X instead of %02X %02X %02X %02X",
                 pair->step, ours.a, ours.x, ours.y, ours.p, theirs.a, theirs.x, theirs.y,
                 theirs.p);
    }
}

/* An address from M6502_NMI_VECTOR on stands for that interrupt. */
static void call(Pair *pair, uint16_t address, Registers registers, unsigned same) {
    Registers results[SIDES];
    snprintf(pair->step, sizeof pair->step, "$%04X with %02X %02X %02X %02X at %u,%u", address,
             registers.a, registers.x, registers.y, registers.p, peek(pair, CELL_ROW),
             peek(pair, CELL_COLUMN));
    for (unsigned side = 0; side < SIDES; side++) {
        results[side] = (address >= M6502_NMI_VECTOR ? rig_interrupt : rig_call_with)(
            pair->machines[side], address, registers);
        pair->cycles[side] += results[side].cycles;
    }
    compare_registers(pair, results, same);
    compare_memory(pair);
}

static void print(Pair *pair, uint8_t character) {
    call(pair, KERNAL_CHROUT, (Registers){character, 0x55, 0xAA, M6502_CARRY | M6502_NO_IRQ, 0},
         SAME_ALL);
}

static void restart_times(Pair *pair) {
    memset(pair->cycles, 0, sizeof pair->cycles);
}

static void compare_times(Pair *pair, const char *what, unsigned percent) {
    long long ours = (long long)pair->cycles[BUILTIN];
    long long theirs = (long long)pair->cycles[ORIGINAL];
    if (getenv("KERNAL_TIMES")) {
        printf("%-24s %10lld cycles, original %10lld\n", what, ours, theirs);
    } else if (llabs(ours - theirs) * 100 > theirs * percent) {
        fail_msg("%s takes %lld cycles instead of %lld", what, ours, theirs);
    }
    restart_times(pair);
}

/* Each mix favours other codes, so that lines grow long and every mode gets its turn. */
static uint8_t random_character(Pair *pair, unsigned mix) {
    static const uint8_t editing[] = {0x11, 0x91, 0x1D, 0x9D, 0x14, 0x94, 0x94, 0x9D, 0x0D, 0x22};
    static const unsigned editing_percent[] = {2, 10, 40, 80};
    if (pick(pair, 100) < editing_percent[mix % COUNT_OF(editing_percent)]) {
        return editing[pick(pair, COUNT_OF(editing))];
    }
    return (uint8_t)(pick(pair, 8) == 0 ? pick(pair, 256) : ' ' + 3 + pick(pair, 60));
}

static void print_random(Pair *pair, unsigned count, unsigned mix) {
    for (unsigned i = 0; i < count; i++) {
        print(pair, random_character(pair, mix));
    }
}

TEST(start_up_leaves_the_same_memory_and_chips) {
    static const char *const options[] = {"ram=0",   "ram=3k",  "ram=8k",    "ram=16k",
                                          "ram=24k", "ram=all", "video=ntsc"};
    static const uint16_t chips[] = {0x9000, 0x9001, 0x9002, 0x900E, 0x900F, 0x9112,
                                     0x9113, 0x911B, 0x911C, 0x911E, 0x911F, 0x9122,
                                     0x9123, 0x9126, 0x9127, 0x912B, 0x912C};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        Pair pair = start_pair(options[i]);
        snprintf(pair.step, sizeof pair.step, "a start with %s", options[i]);
        compare_memory(&pair);
        for (size_t chip = 0; chip < COUNT_OF(chips); chip++) {
            compare_range(&pair, chips[chip], chips[chip], 0xFF);
        }
        compare_range(&pair, 0xEDE4, 0xEDF3, 0xFF);
        end_pair(&pair);
    }
}

TEST(documented_data_is_in_its_place) {
    static const uint16_t ranges[][2] = {
        {0xE921, 0xE928}, {0xEA8C, 0xEA8C}, {0xEB1D, 0xEB1D}, {0xEC46, 0xEC4D}, {0xEC5E, 0xED20},
        {0xEDA3, 0xEE13}, {0xF174, 0xF1E1}, {0xF262, 0xF263}, {0xF76F, 0xF76F}, {0xF77D, 0xF77D},
        {0xFD4D, 0xFD51}, {0xFD6D, 0xFD8C}, {0xFF5B, 0xFF5B}, {0xFF8A, 0xFFF5}, {0xFFFA, 0xFFFF},
    };
    Pair pair = start_pair("");
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        compare_range(&pair, ranges[i][0], ranges[i][1], 0xFF);
    }
    end_pair(&pair);
}

static unsigned rounds(unsigned usual) {
    const char *factor = getenv("KERNAL_ROUNDS");
    return factor ? usual * (unsigned)strtoul(factor, NULL, 10) : usual;
}

TEST(random_text_leaves_the_same_screen) {
    for (unsigned expanded = 0; expanded < 2; expanded++) {
        Pair pair = start_pair(expanded ? "ram=8k" : "ram=0");
        for (unsigned round = 0; round < rounds(8); round++) {
            poke(&pair, CELL_PUSH_DOWN, round / 4 % 2);
            print_random(&pair, 700, round);
        }
        compare_times(&pair, "random text", 3);
        end_pair(&pair);
    }
}

/* Below the last row the original takes its own code for row addresses. */
static bool is_on_screen(const Pair *pair) {
    return peek(pair, CELL_ROW) < RIG_ROWS;
}

/* As in POKE 214,ROW:PRINT:POKE 211,COLUMN, and also without the PRINT. */
TEST(a_poked_cursor_leaves_the_same_screen) {
    static const uint8_t moves[] = {0x11, 0x1D, 0x91, 0x0D};
    Pair pair = start_pair("");
    for (unsigned round = 0; round < rounds(100); round++) {
        poke(&pair, CELL_ROW, pick(&pair, RIG_ROWS));
        if (pick(&pair, 2)) {
            print(&pair, '\r');
        }
        poke(&pair, CELL_COLUMN, pick(&pair, RIG_COLUMNS));
        for (unsigned i = pick(&pair, 30); i > 0 && is_on_screen(&pair); i--) {
            print(&pair, pick(&pair, 6) ? (uint8_t)('A' + i) : moves[pick(&pair, sizeof moves)]);
        }
        print(&pair, round % 8 && is_on_screen(&pair) ? '\r' : 0x93);
    }
    end_pair(&pair);
}

/* Feeds the keyboard buffer until the line is entered, with the cursor blinking now and then. */
static void type_line(Pair *pair, const uint8_t *keys, size_t count) {
    Registers results[SIDES];
    for (unsigned side = 0; side < SIDES; side++) {
        ab_machine *machine = pair->machines[side];
        rig_begin(machine, KERNAL_CHRIN, (Registers){.x = 0x12, .y = 0x34});
        for (size_t i = 0; i < count; i++) {
            while (ab_machine_peek(machine, CELL_CURSOR_OFF) != 0) {
                assert_false(rig_run(machine, 500));
            }
            ab_machine_poke(machine, CELL_KEY_BUFFER, keys[i]);
            ab_machine_poke(machine, CELL_KEY_COUNT, 1);
            while (i + 1 < count && ab_machine_peek(machine, CELL_KEY_COUNT) != 0) {
                assert_false(rig_run(machine, 500));
            }
        }
        assert_true(rig_run(machine, 1000000));
        results[side] = rig_registers(machine);
    }
    snprintf(pair->step, sizeof pair->step, "a typed line");
    compare_registers(pair, results, SAME_ALL);
    compare_memory(pair);
}

static void read_rest_of_line(Pair *pair) {
    while (peek(pair, CELL_READING_SCREEN)) {
        call(pair, KERNAL_CHRIN, (Registers){.x = 1, .y = 2}, SAME_ALL);
    }
}

TEST(random_typing_gives_the_same_lines) {
    Pair pair = start_pair("");
    for (unsigned round = 0; round < rounds(60); round++) {
        uint8_t keys[120];
        size_t count = pick(&pair, round % 3 ? sizeof keys : 3);
        for (size_t i = 0; i < count; i++) {
            do {
                keys[i] = random_character(&pair, round);
            } while (keys[i] == '\r' || keys[i] == 0x83);
        }
        keys[count++] = '\r';
        print_random(&pair, pick(&pair, 8), round);
        poke(&pair, CELL_CURSOR_OFF, 0);
        poke(&pair, CELL_BLINK_COUNTDOWN, 1);
        call(&pair, M6502_IRQ_VECTOR, (Registers){0}, SAME_ALL);
        poke(&pair, CELL_CURSOR_OFF, 1);
        type_line(&pair, keys, count);
        restart_times(&pair);
        read_rest_of_line(&pair);
        print(&pair, '\r');
    }
    end_pair(&pair);
}

TEST(the_screen_reads_back_the_same) {
    Pair pair = start_pair("");
    for (unsigned i = 0; i < RIG_COLUMNS * RIG_ROWS; i++) {
        poke(&pair, RIG_SCREEN + i, i % RIG_COLUMNS == 0 && i > 256 ? '"' : i);
    }
    poke(&pair, CELL_INPUT_DEVICE, DEVICE_SCREEN);
    for (unsigned i = 0; i < RIG_COLUMNS * (RIG_ROWS - 1); i++) {
        call(&pair, KERNAL_GETIN, (Registers){0}, SAME_ALL);
    }
    compare_times(&pair, "reading the screen", 10);
    end_pair(&pair);
}

static void hold_keys(Pair *pair, const unsigned *keys, size_t count) {
    rig_hold_keys(pair->machines[BUILTIN], keys, count);
    rig_hold_keys(pair->machines[ORIGINAL], keys, count);
}

static void take_interrupts(Pair *pair, unsigned count) {
    for (unsigned i = 0; i < count; i++) {
        call(pair, M6502_IRQ_VECTOR, (Registers){1, 2, 3, M6502_CARRY, 0}, SAME_ALL);
    }
}

TEST(random_keys_are_scanned_the_same) {
    static const unsigned favourites[] = {
        RIG_KEY_SHIFT, RIG_KEY_COMMODORE, RIG_KEY_CTRL, RIG_KEY_SPACE, 38, 31};
    Pair pair = start_pair("");
    for (unsigned round = 0; round < rounds(400); round++) {
        unsigned keys[3];
        size_t count = pick(&pair, 4);
        for (size_t i = 0; i < count; i++) {
            keys[i] =
                pick(&pair, 2) ? pick(&pair, 64) : favourites[pick(&pair, COUNT_OF(favourites))];
        }
        hold_keys(&pair, keys, count);
        poke(&pair, CELL_REPEAT_MODE, pick(&pair, 2) ? 0 : pick(&pair, 4) << 6);
        poke(&pair, CELL_CASE_LOCK, pick(&pair, 8) ? 0 : 0x80);
        poke(&pair, CELL_CURSOR_OFF, pick(&pair, 2));
        take_interrupts(&pair, pick(&pair, 4) ? 2 : 30);
        for (unsigned i = pick(&pair, 3); i > 0; i--) {
            call(&pair, KERNAL_GETIN, (Registers){9, 9, 9, M6502_CARRY, 0}, SAME_ALL);
        }
    }
    compare_times(&pair, "random keys", 3);
    end_pair(&pair);
}

TEST(interrupts_take_the_same_time) {
    Pair pair = start_pair("");
    take_interrupts(&pair, 100);
    compare_times(&pair, "100 idle IRQs", 0);
    poke(&pair, CELL_CURSOR_OFF, 0);
    take_interrupts(&pair, 100);
    compare_times(&pair, "100 with the cursor", 0);
    hold_keys(&pair, (const unsigned[]){RIG_KEY_A}, 1);
    take_interrupts(&pair, 100);
    compare_times(&pair, "100 with a key", 2);
    call(&pair, M6502_NMI_VECTOR, (Registers){1, 2, 3, 0, 0}, SAME_ALL);
    compare_times(&pair, "an NMI from elsewhere", 0);
    end_pair(&pair);
}

TEST(each_kind_of_character_takes_the_same_time) {
    static const uint8_t characters[] = {'A',  0xC1, 0x0D, 0x11, 0x91, 0x1D, 0x9D,
                                         0x12, 0x92, 0x13, 0x93, 0x14, 0x94, 0x05,
                                         0x1F, 0x90, 0x9E, 0x0E, 0x8E, 0x08, 0x00};
    Pair pair = start_pair("");
    for (size_t i = 0; i < COUNT_OF(characters); i++) {
        char what[16];
        print(&pair, 0x93);
        print(&pair, '\r');
        call(&pair, KERNAL_PLOT, (Registers){.x = 10, .y = 10}, SAME_ALL);
        restart_times(&pair);
        for (unsigned count = 0; count < 10; count++) {
            print(&pair, characters[i]);
        }
        snprintf(what, sizeof what, "10 of $%02X", characters[i]);
        compare_times(&pair, what, 5);
    }
    call(&pair, KERNAL_PLOT, (Registers){.x = 22}, SAME_ALL);
    print(&pair, '\r');
    compare_times(&pair, "scrolling", 2);
    hold_keys(&pair, (const unsigned[]){RIG_KEY_CTRL}, 1);
    print(&pair, '\r');
    compare_times(&pair, "scrolling with CTRL", 1);
    end_pair(&pair);
}

TEST(inner_entries_agree) {
    static const struct {
        uint16_t address;
        unsigned same;
    } entries[] = {
        {0xE500, SAME_ALL},        {0xE505, SAME_ALL},
        {0xE50A, SAME_ALL},        {0xE50C, SAME_AXY | SAME_NZ},
        {0xE513, SAME_ALL},        {0xE518, SAME_AXY},
        {0xE51B, SAME_AXY},        {0xE536, SAME_AXY},
        {0xE55F, SAME_AXY},        {0xE581, SAME_AXY},
        {0xE587, SAME_AXY},        {0xE5B5, SAME_AXY},
        {0xE5BB, SAME_ALL},        {0xE5C3, SAME_ALL},
        {0xE6B8, SAME_ALL},        {0xE6EA, 0},
        {0xE742, SAME_ALL},        {0xE8C3, 0},
        {0xE912, SAME_A},          {0xE975, SAME_X},
        {0xEA7E, SAME_ALL},        {0xEA8D, SAME_ALL},
        {0xEA8F, SAME_ALL},        {0xEAA1, SAME_ALL},
        {0xEAAA, SAME_ALL},        {0xEAB2, SAME_ALL},
        {0xEB1E, SAME_ALL},        {0xEBD6, SAME_ALL},
        {0xF734, SAME_ALL},        {0xF755, SAME_ALL},
        {0xF760, SAME_ALL},        {0xF767, SAME_ALL},
        {0xF770, SAME_ALL},        {0xF772, SAME_ALL},
        {0xF787, SAME_ALL},        {0xF3CF, SAME_AXY | SAME_NZ},
        {0xF3EF, SAME_ALL},        {0xFBD2, SAME_ALL},
        {0xFD11, SAME_C},          {0xFD1B, SAME_AXY},
        {0xFD3F, M6502_ZERO},      {0xFD52, SAME_ALL},
        {0xFE49, SAME_ALL},        {0xFE50, SAME_ALL},
        {0xFE57, SAME_ALL},        {0xFE66, SAME_ALL},
        {0xFE6A, SAME_ALL},        {0xFE6F, SAME_ALL},
        {0xFE73, SAME_ALL},        {0xFE75, SAME_ALL},
        {0xFE7B, SAME_ALL},        {0xFE82, SAME_ALL},
        {0xFE8A, SAME_ALL},        {0xFDCA, SAME_ALL},
        {0xEF96, SAME_X | SAME_Y}, {0xF1F5, SAME_ALL},
        {0xF1F9, SAME_ALL},
    };
    Pair pair = start_pair("");
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        char what[16];
        print_random(&pair, 100, 0);
        restart_times(&pair);
        for (unsigned round = 0; round < rounds(4); round++) {
            Registers registers = {(uint8_t)pick(&pair, 256), (uint8_t)pick(&pair, RIG_ROWS),
                                   (uint8_t)pick(&pair, RIG_COLUMNS), round % 2, 0};
            call(&pair, entries[i].address, registers, entries[i].same);
            if (entries[i].address == 0xE587) {
                break; /* it is not to be repeated: each call adds to the column */
            }
        }
        snprintf(what, sizeof what, "$%04X", entries[i].address);
        compare_times(&pair, what, 25);
        print(&pair, '\r');
    }
    end_pair(&pair);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(start_up_leaves_the_same_memory_and_chips),
        cmocka_unit_test(documented_data_is_in_its_place),
        cmocka_unit_test(random_text_leaves_the_same_screen),
        cmocka_unit_test(a_poked_cursor_leaves_the_same_screen),
        cmocka_unit_test(random_typing_gives_the_same_lines),
        cmocka_unit_test(the_screen_reads_back_the_same),
        cmocka_unit_test(random_keys_are_scanned_the_same),
        cmocka_unit_test(interrupts_take_the_same_time),
        cmocka_unit_test(each_kind_of_character_takes_the_same_time),
        cmocka_unit_test(inner_entries_agree),
    };
    return have_original_roms("vic20") ? cmocka_run_group_tests(tests, NULL, NULL) : EXIT_SKIPPED;
}
