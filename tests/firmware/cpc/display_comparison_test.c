/* Seeded random calls of the screen pack and the text and graphics VDUs. The built-in firmware must
 * leave the same screen, variables and results as the original, in about the same time, and call
 * patched indirections in the same way. DISPLAY_SEQUENCES=1000 runs that many sequences of each
 * kind on each model, and DISPLAY_TIMES=1 prints the times. */
#include "firmware/cpc/graphics.h"
#include "firmware/cpc/text.h"
#include "support/cpc_checks.h"
#include "support/cpc_display_calls.h"
#include "support/cpc_twins.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUILTIN, ORIGINAL };
enum { DEFAULT_SEQUENCES = 21, CALLS_IN_SEQUENCE = 30, TEXT_CALLS_IN_SEQUENCE = 90 };
enum { LOG = 0x100, LOG_END = 0xA000, SPIES = 0xA010, SPY_SIZE = 0x20, RECORD_SIZE = 9 };

/* What each indirection is given, from the first on. */
static const unsigned indirection_arguments[] = {
    0, 0, A | HL, HL, A, DE | HL, DE | HL, DE | HL, C | HL, BC | HL, 0,
};

static const OsEntry timed_entries[] = {
    SCR_SET_MODE,      SCR_FILL_BOX,      SCR_SW_ROLL,    SCR_HORIZONTAL,    SCR_VERTICAL,
    TXT_OUTPUT,        TXT_WR_CHAR,       TXT_STR_SELECT, GRA_PLOT_ABSOLUTE, GRA_TEST_ABSOLUTE,
    GRA_LINE_ABSOLUTE, GRA_LINE_RELATIVE, GRA_WR_CHAR,    GRA_CLEAR_WINDOW,  GRA_FILL,
};

typedef struct Comparison {
    CpcTwins twins;
    const CpcOs *os; /* for the model's addresses */
    uint64_t microseconds[OS_ENTRY_COUNT][TWINS];
} Comparison;

/* The glyphs differ. */
static void borrow_font(ab_machine *builtin, ab_machine *original) {
    memcpy(cpc_of(builtin)->memory.lower_rom + OS_FONT,
           cpc_of(original)->memory.lower_rom + OS_FONT, 256 * MATRIX_SIZE);
}

static void start(Comparison *comparison, CpcModel model) {
    *comparison = (Comparison){.twins = twins_start(cpc_model_name(model), 1U + model)};
    CpcTwins *twins = &comparison->twins;
    comparison->os = &cpc_of(twins->machines[BUILTIN])->firmware.os;
    borrow_font(twins->machines[BUILTIN], twins->machines[ORIGINAL]);
    for (unsigned at = DATA; at < DATA + DATA_SIZE; at++) {
        twins_poke(twins, (uint16_t)at, &(uint8_t){(uint8_t)twins_random(twins, 256)}, 1);
    }
    twins_call(twins, SCR_INITIALISE, (CpcRegisters){0});
    twins_call(twins, TXT_INITIALISE, (CpcRegisters){0});
}

/* Has each indirection add its number and the registers to the log, or puts it back. */
static void plant_spies(Comparison *comparison, bool wanted) {
    for (unsigned i = 0; i < COUNT_OF(indirection_arguments); i++) {
        OsEntry entry = (OsEntry)(OS_FIRST_INDIRECTION + i);
        uint16_t routine = os_address(comparison->os->model, entry);
        unsigned spy = SPIES + i * (unsigned)SPY_SIZE;
        /* clang-format off */
        const uint8_t code[] = {
            0xE5, 0xD5, 0xC5, 0xF5,       /* PUSH HL, DE, BC, AF */
            0xED, 0x5B, WORD(LOG_END),    /* LD DE,(LOG_END) */
            0x3E, (uint8_t)i, 0x12, 0x13, /* LD A,i: LD (DE),A: INC DE */
            0x21, WORD(0), 0x39,          /* LD HL,0: ADD HL,SP */
            0x01, WORD(8), 0xED, 0xB0,    /* LD BC,8: LDIR */
            0xED, 0x53, WORD(LOG_END),    /* LD (LOG_END),DE */
            0xF1, 0xC1, 0xD1, 0xE1,       /* POP AF, BC, DE, HL */
            0xC3, WORD(routine),
        };
        /* clang-format on */
        twins_poke(&comparison->twins, (uint16_t)spy, code, sizeof code);
        twins_poke(&comparison->twins, os_vector(comparison->os->model, entry) + 1,
                   (uint8_t[]){WORD(wanted ? spy : routine)}, 2);
    }
}

static CpcRegisters logged_registers(const uint8_t *record) {
    return (CpcRegisters){.af = read_le16(record + 1),
                          .bc = read_le16(record + 3),
                          .de = read_le16(record + 5),
                          .hl = read_le16(record + 7)};
}

static void compare_logs(const CpcTwins *twins) {
    const uint8_t *ours = cpc_rig_ram(twins->machines[BUILTIN]);
    const uint8_t *theirs = cpc_rig_ram(twins->machines[ORIGINAL]);
    twins_compare(twins, "the log's end", read_le16(ours + LOG_END), read_le16(theirs + LOG_END));
    for (unsigned at = LOG; at < read_le16(theirs + LOG_END); at += RECORD_SIZE) {
        twins_compare(twins, "the indirection called", ours[at], theirs[at]);
        twins_compare(
            twins, "the set of its arguments that differ",
            differing_registers(logged_registers(ours + at), logged_registers(theirs + at)) &
                indirection_arguments[theirs[at]],
            0);
    }
}

static void compare_range(const CpcTwins *twins, unsigned first, unsigned end) {
    if (memcmp(cpc_rig_ram(twins->machines[BUILTIN]) + first,
               cpc_rig_ram(twins->machines[ORIGINAL]) + first, end - first) != 0) {
        twins_compare_ram(twins, first, end - first);
    }
}

/* All but the scratch areas and the stale copy of the selected stream. */
static void compare_memory(const CpcTwins *twins, const CpcOs *os) {
    enum { CONTROL_TABLE_SIZE = 96, OTHER_SCREEN = 0x4000 };
    unsigned stream = os_cell(os, 0xB20C, 0xB6B5);
    unsigned size = text_cell(os, TEXT_FIRST_MATRIX) - text_cell(os, TEXT_ROW);
    unsigned stale = stream + 1 + cpc_rig_ram(twins->machines[ORIGINAL])[stream] * size;
    unsigned table = text_cell(os, TEXT_CONTROL_TABLE);
    compare_range(twins, screen_cell(os, SCREEN_MODE), screen_cell(os, SCREEN_PIXEL_MASKS));
    compare_range(twins, screen_cell(os, SCREEN_FLASH_PERIODS),
                  screen_cell(os, SCREEN_FLASH_BLOCK) + 8U);
    compare_range(twins, graphics_cell(os, GRAPHICS_ORIGIN_X), graphics_cell(os, GRAPHICS_SCRATCH));
    compare_range(twins, os_cell(os, 0xB20C, GRAPHICS_FIRST_PIXEL), stale);
    compare_range(twins, stale + size, text_cell(os, TEXT_SCRATCH));
    compare_range(twins, text_cell(os, TEXT_CONTROL_COUNT), text_cell(os, TEXT_CONTROL_BUFFER));
    compare_range(twins, table, table + CONTROL_TABLE_SIZE);
    compare_range(twins, OS_INDIRECTIONS, os_vector(os->model, KM_TEST_BREAK));
    compare_range(twins, OTHER_SCREEN, DATA + DATA_SIZE);
    compare_range(twins, OS_UPPER_ROM, OS_UPPER_ROM + SCREEN_SIZE);
}

static void compare_hardware(const CpcTwins *twins) {
    CpcScreen ours = cpc_video_screen(&cpc_of(twins->machines[BUILTIN])->video);
    CpcScreen theirs = cpc_video_screen(&cpc_of(twins->machines[ORIGINAL])->video);
    twins_compare(twins, "the screen's start", ours.start, theirs.start);
    twins_compare(twins, "the border", ours.border, theirs.border);
    for (size_t ink = 0; ink < sizeof ours.inks; ink++) {
        twins_compare(twins, "an ink", ours.inks[ink], theirs.inks[ink]);
    }
}

static void compare_call(Comparison *comparison, const Call *call) {
    CpcTwins *twins = &comparison->twins;
    twins_poke(twins, LOG_END, (uint8_t[]){WORD(LOG)}, 2);
    twins_call(twins, call->entry, pick_arguments(&twins->seed, twins->machines[ORIGINAL], call));
    twins_compare(twins, "the set of registers that differ",
                  differing_registers(twins->results[BUILTIN], twins->results[ORIGINAL]) &
                      (call->kept | call->results),
                  0);
    compare_logs(twins);
    compare_memory(twins, comparison->os);
    compare_hardware(twins);
    for (unsigned twin = 0; twin < TWINS; twin++) {
        comparison->microseconds[call->entry][twin] += twins->results[twin].microseconds;
    }
}

/* An entry that has taken little time in all may have had bad luck with the flyback. */
static void compare_times(const Comparison *comparison) {
    enum { TELLING_MICROSECONDS = 10000 };
    for (size_t i = 0; i < COUNT_OF(timed_entries); i++) {
        const uint64_t *times = comparison->microseconds[timed_entries[i]];
        if (times[ORIGINAL] < TELLING_MICROSECONDS) {
            continue;
        }
        unsigned percent = (unsigned)(100 * times[BUILTIN] / times[ORIGINAL]);
        if (getenv("DISPLAY_TIMES")) {
            printf("%s %s %u%%\n", cpc_model_name(comparison->os->model),
                   find_call(timed_entries[i])->name, percent);
        }
        assert_in_range(percent, 85, 115);
    }
}

/* A sequence starts with a change of mode, and inherits everything that outlasts it. */
static void compare_sequences(Kind kind) {
    const char *wanted = getenv("DISPLAY_SEQUENCES");
    unsigned long sequences = wanted ? strtoul(wanted, NULL, 10) : DEFAULT_SEQUENCES;
    unsigned length = kind == TEXT_CALLS ? TEXT_CALLS_IN_SEQUENCE : CALLS_IN_SEQUENCE;
    for (CpcModel model = CPC_464; model < CPC_MODELS; model++) {
        Comparison comparison;
        start(&comparison, model);
        CpcTwins *twins = &comparison.twins;
        for (unsigned sequence = 0; sequence < sequences; sequence++) {
            plant_spies(&comparison, sequence % 3 == 2);
            compare_call(&comparison, find_call(SCR_SET_MODE));
            for (unsigned i = 0; i < length; i++) {
                const Call *call = pick_call(&twins->seed, twins->machines[ORIGINAL], kind);
                compare_call(&comparison, call);
                if (call->entry == SCR_INITIALISE) { /* which leaves the windows too wide */
                    compare_call(&comparison, find_call(TXT_INITIALISE));
                }
            }
        }
        compare_times(&comparison);
        twins_finish(twins);
    }
}

TEST(screen_calls_match_the_original) {
    compare_sequences(SCREEN_CALLS);
}

TEST(text_calls_match_the_original) {
    compare_sequences(TEXT_CALLS);
}

TEST(graphics_calls_match_the_original) {
    compare_sequences(GRAPHICS_CALLS);
}

TEST(the_original_basic_draws_the_same_on_the_built_in_packs) {
    static const char program[] =
        "mode 0:window#1,3,9,4,9:paper#1,5:for i=1 to 15:pen#1,i:print#1,i;\"ab\";:"
        "draw 40*i,399-i*i*3,i:next:origin 99,99,50,500,300,50:tag:print\"tag\";:tagoff:"
        "locate 1,25:print test(9,9):print\"do\";\"ne\"\n";
    for (CpcModel model = CPC_464; model < CPC_MODELS; model++) {
        CpcTwins twins = {.machines[ORIGINAL] =
                              boot_cpc(cpc_model_name(model), AB_FIRMWARE_ORIGINAL, "")};
        ab_config config = test_config(cpc_model_name(model), AB_FIRMWARE_BUILTIN, "");
        twins.machines[BUILTIN] = create_machine(&config);
        borrow_font(twins.machines[BUILTIN], twins.machines[ORIGINAL]);
        ab_bytes basic = {cpc_of(twins.machines[ORIGINAL])->memory.basic_rom, CPC_BLOCK_SIZE};
        assert_true(cpc_add_rom(cpc_of(twins.machines[BUILTIN]), 0, basic, NULL));
        for (unsigned twin = 0; twin < TWINS; twin++) {
            run_until_ready(twins.machines[twin], 10);
            type_text(twins.machines[twin], program);
            run_until_text(twins.machines[twin], "done", 10);
            run_until_ready(twins.machines[twin], 10);
        }
        compare_range(&twins, OS_UPPER_ROM, OS_UPPER_ROM + SCREEN_SIZE);
        ab_machine_destroy(twins.machines[BUILTIN]);
        ab_machine_destroy(twins.machines[ORIGINAL]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(screen_calls_match_the_original),
        cmocka_unit_test(text_calls_match_the_original),
        cmocka_unit_test(graphics_calls_match_the_original),
        cmocka_unit_test(the_original_basic_draws_the_same_on_the_built_in_packs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
