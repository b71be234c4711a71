/* The same random calls on the built-in AMSDOS and the original give the same answers, screens and
 * discs, in about the same time. */
#include "support/cpc_files.h"

#include <string.h>

enum { TWINS = 2, RESULT_FLAGS = Z80_CARRY | Z80_ZERO };

static const char *const names[] = {"a",      "a.",         "a.bas", "a.bin",     "A.BAK",
                                    "b.txt",  "long-one.x", "3:a",   "b:a",       "b:c.d",
                                    "locked", "locked.bak", "kept",  "secret.bin"};
static const char *const patterns[] = {"*.*",   "a.*",  "*.ba?", "b:", "b:*.d",
                                       "3:*.*", "l*.*", "?",     ""};

static const char *pick(uint32_t *seed, const char *const *texts, size_t count) {
    return texts[next_random(seed) % count];
}

static void insert_disc_with_flags(ab_machine *machine) {
    static const AmsdosEntry entries[] = {
        {.name = {.letters = "LOCKED  BAS"}, .read_only = true},
        {.name = {.letters = "KEPT    BAK"}, .read_only = true},
        {.name = {.letters = "KEPT    BIN"}},
        {.name = {.letters = "SECRET  BIN"}, .hidden = true},
    };
    Floppy floppy = {0};
    AmsdosDisc disc;
    assert_true(amsdos_format(&disc, &floppy, AMSDOS_DATA, NULL));
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        assert_true(amsdos_add(&disc, &entries[i], (ab_bytes){(const uint8_t *)"text", 4}, NULL));
    }
    files_insert_disc(machine, "drivea", &floppy, false);
    floppy_free(&floppy);
}

static void note(ab_buffer *log, const char *call, const char *name, CpcRegisters result) {
    buffer_append_format(log, "%s %s: %02X %02X\n", call, name, result.f & RESULT_FLAGS,
                         carry(result) ? 0 : result.a);
}

static void open_input(ab_machine *machine, const char *name, ab_buffer *log) {
    CpcRegisters result = files_open(machine, CAS_IN_OPEN, name);
    note(log, "open", name, result);
    if (carry(result)) {
        buffer_append_format(log, "%02X %04X %04X %04X %08X\n", result.a, result.bc, result.de,
                             result.hl,
                             bytes_crc32((ab_bytes){cpc_rig_ram(machine) + result.hl, 69}));
    }
}

static void read_input(ab_machine *machine, uint32_t *seed, ab_buffer *log) {
    if (next_random(seed) % 2) {
        note(log, "load", "", ENTRY(CAS_IN_DIRECT, .hl = FILE_TARGET));
        buffer_append_format(log, "%08X\n",
                             bytes_crc32((ab_bytes){cpc_rig_ram(machine) + FILE_TARGET, 0x5000}));
        return;
    }
    for (unsigned count = next_random(seed) % 200; count > 0; count--) {
        CpcRegisters result = ENTRY(count % 7 ? CAS_IN_CHAR : CAS_TEST_EOF, .a = 0);
        buffer_append_format(log, "%02X%02X", result.a, result.f & RESULT_FLAGS);
    }
}

static void write_text(ab_machine *machine, uint32_t *seed, const char *name, ab_buffer *log) {
    CpcRegisters result = files_open(machine, CAS_OUT_OPEN, name);
    note(log, "write", name, result);
    for (unsigned count = next_random(seed) % 4 ? next_random(seed) % 130 : 2100; count > 0;
         count--) {
        result = ENTRY(CAS_OUT_CHAR, .a = (uint8_t)('a' + count % 23));
    }
    note(log, "characters", "", result);
}

static void act(ab_machine *machine, uint32_t seed, ab_buffer *log) {
    static const uint8_t types[] = {0, 1, 2, 2, 3, 4, 0x16};
    static const uint16_t sizes[] = {0, 1, 127, 128, 896, 1000, 2500, 16256, 16500};
    const char *name = pick(&seed, names, COUNT_OF(names));
    const char *other = pick(&seed, names, COUNT_OF(names));
    const char *pattern = pick(&seed, patterns, COUNT_OF(patterns));
    uint8_t type = types[next_random(&seed) % COUNT_OF(types)];
    uint16_t size = sizes[next_random(&seed) % COUNT_OF(sizes)];
    ENTRY(SCR_SET_MODE, .a = (uint8_t)(next_random(&seed) % 3));
    switch (next_random(&seed) % 16) {
    case 0: note(log, "cat", "", ENTRY(CAS_CATALOG, .de = FILE_TARGET)); break;
    case 1: files_command(machine, "DIR", pattern, NULL); break;
    case 2: files_command(machine, "ERA", size % 2 ? pattern : name, NULL); break;
    case 3: files_command(machine, "REN", name, other); break;
    case 4: write_text(machine, &seed, name, log); /* fall through */
    case 5: note(log, "close", "", ENTRY(size ? CAS_OUT_CLOSE : CAS_OUT_ABANDON, .a = 0)); break;
    case 6:
    case 7:
    case 8:
    case 9:
        note(log, "close", "", ENTRY(size ? CAS_IN_CLOSE : CAS_IN_ABANDON, .a = 0));
        open_input(machine, name, log); /* fall through */
    case 10: read_input(machine, &seed, log); break;
    default: note(log, "save", name, files_save(machine, name, type, size)); break;
    }
    buffer_append_format(log, "(%s %s %s %u %u)", name, other, pattern, type, size);
    ab_machine_screen_text(machine, log);
}

static void assert_same_discs(ab_machine *const machines[TWINS], const char *slot,
                              const char *log) {
    ab_buffer images[TWINS] = {0};
    for (size_t i = 0; i < TWINS; i++) {
        assert_true(ab_machine_export(machines[i], slot, &images[i], NULL));
    }
    for (size_t i = 0; i < images[0].size; i++) {
        if (images[0].data[i] != images[1].data[i]) {
            fail_msg("%s has %02X for %02X at %zX after\n%s", slot, images[0].data[i],
                     images[1].data[i], i, log);
        }
    }
    ab_buffer_free(&images[0]);
    ab_buffer_free(&images[1]);
}

static void start_twins(ab_machine *machines[TWINS], AmsdosFormat second_format) {
    machines[1] = cpc_rig_start("cpc6128", AB_FIRMWARE_ORIGINAL, "drives=2");
    machines[0] = cpc_rig_start("cpc6128", AB_FIRMWARE_BUILTIN, "drives=2");
    for (size_t i = 0; i < TWINS; i++) {
        files_start_amsdos(machines[i]);
        insert_disc_with_flags(machines[i]);
        files_insert_blank_disc(machines[i], "driveb", second_format);
    }
}

static void compare_session(uint32_t seed) {
    ab_machine *machines[TWINS];
    start_twins(machines, seed % 2 ? AMSDOS_SYSTEM : AMSDOS_IBM);
    for (unsigned turn = 0; turn < 30; turn++) {
        ab_buffer logs[TWINS] = {0};
        uint32_t action = next_random(&seed);
        for (size_t i = 0; i < TWINS; i++) {
            act(machines[i], action, &logs[i]);
        }
        assert_string_equal(ab_buffer_text(&logs[0]), ab_buffer_text(&logs[1]));
        assert_same_discs(machines, "drivea", ab_buffer_text(&logs[0]));
        assert_same_discs(machines, "driveb", ab_buffer_text(&logs[0]));
        ab_buffer_free(&logs[0]);
        ab_buffer_free(&logs[1]);
    }
    uint64_t time = ab_machine_cycle(machines[1]);
    assert_in_range(ab_machine_cycle(machines[0]), time * 88 / 100, time * 108 / 100);
    ab_machine_destroy(machines[0]);
    ab_machine_destroy(machines[1]);
}

TEST(random_calls) {
    for (uint32_t seed = 1; seed <= 2; seed++) {
        compare_session(seed);
    }
}

/* With no disc and no messages, a command fails at once. It has taken the name if it has asked the
 * controller, and leaves it parsed. */
TEST(random_names) {
    static const char letters[] = "ab19 0 :.:.*?p;\xE2";
    ab_machine *machines[TWINS];
    start_twins(machines, AMSDOS_DATA);
    uint32_t seed = 1;
    for (size_t i = 0; i < TWINS; i++) {
        ab_machine *machine = machines[i];
        ab_machine_eject(machine, "drivea");
        ab_machine_eject(machine, "driveb");
        ADDRESS(files_command_address(machine, "\1"), .a = 0xFF);
        ENTRY(TXT_VDU_DISABLE, .a = 0);
    }
    for (unsigned turn = 0; turn < 600; turn++) {
        enum { RESULT_COUNT = 0xBE4B, PARSED = 0xA7E4, PARSED_SIZE = 13 };
        char name[8] = "";
        for (unsigned i = 0, length = next_random(&seed) % sizeof name; i < length; i++) {
            name[i] = letters[next_random(&seed) % (sizeof letters - 1)];
        }
        for (size_t i = 0; i < TWINS; i++) {
            cpc_rig_ram(machines[i])[RESULT_COUNT] = 0;
            if (turn % 3 == 0) {
                files_open(machines[i], CAS_IN_OPEN, name);
            } else {
                files_command(machines[i], turn % 3 == 1 ? "DIR" : "ERA", name, NULL);
            }
        }
        const uint8_t *ours = cpc_rig_ram(machines[0]);
        const uint8_t *theirs = cpc_rig_ram(machines[1]);
        if (!ours[RESULT_COUNT] != !theirs[RESULT_COUNT] ||
            (ours[RESULT_COUNT] && memcmp(ours + PARSED, theirs + PARSED, PARSED_SIZE) != 0)) {
            fail_msg("the name '%s' is taken differently", name);
        }
    }
    ab_machine_destroy(machines[0]);
    ab_machine_destroy(machines[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_calls),
        cmocka_unit_test(random_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
