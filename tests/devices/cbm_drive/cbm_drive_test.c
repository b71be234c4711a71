/* Whole drives, running programs of our own in place of the DOS. */
#include "devices/cbm_drive/board.h"
#include "support/disk.h"

#include <string.h>

enum { START = 0x8000, HANDLER = 0xF000 };

static uint8_t rom[DRIVE_ROM_SIZE];

static CbmDrive *drive_with(DriveModel model, ab_bytes code, bool plain) {
    /* BIT $1C04, $1804, $1801 and $400D; RTI */
    static const uint8_t handler[] = {0x2C, 0x04, 0x1C, 0x2C, 0x04, 0x18, 0x2C,
                                      0x01, 0x18, 0x2C, 0x0D, 0x40, 0x40};
    memcpy(rom, code.data, code.size);
    memcpy(rom + HANDLER - START, handler, sizeof handler);
    write_le16(rom + M6502_RESET_VECTOR - START, START);
    write_le16(rom + M6502_IRQ_VECTOR - START, HANDLER);
    CbmDrive *drive = cbm_drive_create(model, 8, (ab_bytes){rom, sizeof rom}, plain, 0);
    CbmDisk disk = blank_disk_of((CbmDiskKind)model);
    Surface surface;
    assert_true(surface_load(&surface, ab_buffer_bytes(&disk.image), NULL));
    mechanism_insert(cbm_drive_settle(drive, 0), &surface, false, true);
    cbm_drive_notice_disk(drive);
    cbm_disk_free(&disk);
    return drive;
}

static Tick us(Tick microseconds) {
    return microseconds * TICKS_PER_US;
}

TEST(the_bus_changes_in_the_very_cycle) {
    /* $1802 = $1A; then for ever: LDA $1800, AND #4, LSR, STA $1800, which copies CLK to DATA.
     * The reads are in cycles 9, 24 and 39, and each write is 8 later. */
    ab_bytes echo = LITERAL("\xA9\x1A\x8D\x02\x18\xAD\x00\x18\x29\x04\x4A\x8D\x00\x18\x4C\x05\x80");
    for (unsigned pulled = 24; pulled <= 25; pulled++) {
        CbmDrive *drive = drive_with(DRIVE_1541, echo, false);
        cbm_drive_set_lines(drive, us(pulled), IEC_LINE_CLK);
        Tick seen = us(pulled);
        while (!(cbm_drive_lines(drive, seen) & IEC_LINE_DATA)) {
            seen++;
        }
        assert_int_equal(seen, us(pulled == 24 ? 33 : 48));
        cbm_drive_destroy(drive);
    }
}

TEST(a_waiting_drive_rests_and_answers_atn) {
    /* $1C02 = $6F, which stops the motor; $1802 = $1A; BIT $1800 and BPL until ATN; $1800 = $18;
     * JMP to itself. */
    CbmDrive *drive = drive_with(DRIVE_1541,
                                 LITERAL("\xA9\x6F\x8D\x02\x1C\xA9\x1A\x8D\x02\x18\x2C\x00\x18\x10"
                                         "\xFB\xA9\x18\x8D\x00\x18\x4C\x14\x80"),
                                 false);
    Tick a_week = (Tick)7 * 24 * 3600 * TICKS_PER_SECOND;
    assert_int_equal(cbm_drive_lines(drive, us(5000)), 0);
    assert_int_equal(cbm_drive_quiet_until(drive), CYCLE_NEVER);
    cbm_drive_set_lines(drive, a_week, IEC_LINE_ATN);
    assert_int_equal(cbm_drive_lines(drive, a_week), IEC_LINE_DATA);
    assert_int_equal(cbm_drive_lines(drive, a_week + us(20)), IEC_LINE_CLK);
    cbm_drive_destroy(drive);
}

TEST(bytes_set_the_overflow_flag) {
    /* $1C02 = $6F, $1C00 = $46, $1C0C = $EE; BIT $1C00 and BMI until sync;
     * CLV, BVC to itself, LDA $1C01, STA $00; JMP to itself. */
    CbmDrive *drive =
        drive_with(DRIVE_1541,
                   LITERAL("\xA9\x6F\x8D\x02\x1C\xA9\x46\x8D\x00\x1C\xA9\xEE\x8D\x0C\x1C\x2C\x00"
                           "\x1C\x30\xFB\xB8\x50\xFE\xAD\x01\x1C\x85\x00\x4C\x1C\x80"),
                   false);
    assert_true(cbm_drive_is_busy(drive, us(20000)));
    assert_true(drive->ram[0] == 0x52 || drive->ram[0] == 0x55);
    cbm_drive_destroy(drive);
}

TEST(a_1571_sends_and_takes_fast_bytes) {
    /* $1803 = $22, which gives 1 MHz and input; LDA $400D, AND #8 and BEQ until a byte has come;
     * $1801 = $22; timer A = 6, $400E = $41; INC $400C sends the byte plus one; JMP to itself. */
    CbmDrive *drive = drive_with(
        DRIVE_1571,
        LITERAL(
            "\xA9\x22\x8D\x03\x18\xAD\x0D\x40\x29\x08\xF0\xF9\xA9\x22\x8D\x01\x18\xA9\x06\x8D\x04"
            "\x40\xA9\x00\x8D\x05\x40\xAE\x0C\x40\xE8\xA9\x41\x8D\x0E\x40\x8E\x0C\x40\x4C\x27\x80"),
        false);
    uint8_t byte;
    cbm_drive_give_fast_byte(drive, us(100), 0x41);
    assert_false(cbm_drive_take_fast_byte(drive, us(160), &byte));
    assert_true(cbm_drive_take_fast_byte(drive, us(220), &byte));
    assert_int_equal(byte, 0x42);
    assert_false(cbm_drive_take_fast_byte(drive, us(400), &byte));
    cbm_drive_destroy(drive);
}

static void append_instruction(ab_buffer *code, uint8_t opcode, uint16_t address) {
    const uint8_t bytes[] = {opcode, (uint8_t)address, (uint8_t)(address >> 8)};
    ab_buffer_append(code, bytes, sizeof bytes);
}

/* Accesses of all kinds to the chips, with loops that wait for a line, a byte or an interrupt. */
static ab_buffer random_program(DriveModel model, uint32_t *seed) {
    static const uint16_t chips[DRIVE_MODELS][4] = {{0x1800, 0x1C00, 0x1800, 0x1C00},
                                                    {0x1800, 0x1C00, 0x2000, 0x4000},
                                                    {0x4000, 0x4000, 0x4000, 0x6000}};
    static const uint8_t opcodes[] = {0x8D, 0x8D, 0x8D, 0x8D, 0xAD, 0xEE, 0x9D, 0x7D, 0x1E, 0xBE};
    ab_buffer code = {0};
    for (unsigned i = 0; i < 60; i++) {
        uint16_t address =
            (uint16_t)(chips[model][next_random(seed) % 4] + next_random(seed) % (i % 2 ? 16 : 4));
        const uint8_t load[] = {0xA9, (uint8_t)next_random(seed)};
        ab_buffer_append(&code, load, sizeof load);
        append_instruction(&code, opcodes[next_random(seed) % COUNT_OF(opcodes)], address);
        switch (next_random(seed) % 24) {
        case 0: buffer_append_byte(&code, 0x58); break; /* CLI */
        case 1: buffer_append_byte(&code, 0x78); break; /* SEI */
        case 2:                                         /* until ATN changes: BIT, and BPL or BMI */
        case 3:
            append_instruction(&code, 0x2C, model == DRIVE_1581 ? 0x4001 : 0x1800);
            ab_buffer_append(&code, i % 2 ? "\x10\xFB" : "\x30\xFB", 2);
            break;
        case 4: /* until any register changes: LDA, CMP and BEQ */
            append_instruction(&code, 0xAD, address);
            append_instruction(&code, 0xCD, address);
            ab_buffer_append(&code, "\xF0\xFB", 2);
            break;
        default: break;
        }
    }
    append_instruction(&code, 0x4C, START);
    return code;
}

static ab_buffer state_of(CbmDrive *drive, Tick time) {
    ab_buffer saved = {0};
    StateIo io = state_for_saving(&saved);
    cbm_drive_state(drive, time, &io);
    return saved;
}

static CbmDrive *restored(DriveModel model, ab_bytes saved, Tick time, bool *failed) {
    CbmDrive *drive = cbm_drive_create(model, 8, (ab_bytes){rom, sizeof rom}, false, 0);
    StateIo io = state_for_loading(saved, NULL);
    cbm_drive_state(drive, time, &io);
    *failed = io.failed;
    return drive;
}

/* The fast drive is also looked at in between, and goes through a saved state. */
static void compare_paths(DriveModel model, uint32_t seed) {
    ab_buffer code = random_program(model, &seed);
    CbmDrive *plain = drive_with(model, ab_buffer_bytes(&code), true);
    CbmDrive *fast = drive_with(model, ab_buffer_bytes(&code), false);
    Tick time = 0;
    for (unsigned round = 0; round < 24; round++) {
        Tick span = next_random(&seed) % (round % 3 ? us(4000) : us(40));
        cbm_drive_settle(fast, time + span / 3);
        time += span;
        if (round == 12) {
            bool failed;
            ab_buffer saved = state_of(fast, time);
            cbm_drive_destroy(fast);
            fast = restored(model, ab_buffer_bytes(&saved), time, &failed);
            assert_false(failed);
            ab_buffer_free(&saved);
        }
        assert_int_equal(cbm_drive_lines(fast, time), cbm_drive_lines(plain, time));
        unsigned lines = next_random(&seed) % 8;
        cbm_drive_set_lines(fast, time, lines);
        cbm_drive_set_lines(plain, time, lines);
    }
    ab_buffer expected = state_of(plain, time + us(50));
    ab_buffer saved = state_of(fast, time + us(50));
    assert_int_equal(saved.size, expected.size);
    assert_memory_equal(saved.data, expected.data, saved.size);
    ab_buffer_free(&saved);
    ab_buffer_free(&expected);
    ab_buffer_free(&code);
    cbm_drive_destroy(fast);
    cbm_drive_destroy(plain);
}

TEST(shortcuts_slices_and_states_change_nothing) {
    for (uint32_t seed = 1; seed <= 90; seed++) {
        compare_paths(seed % DRIVE_MODELS, seed);
    }
    compare_paths(DRIVE_1541, 432); /* has CA2 in a handshake mode when the state is taken */
}

TEST(a_damaged_state_is_refused_or_harmless) {
    uint32_t seed = 7;
    unsigned refused = 0;
    for (DriveModel model = DRIVE_1541; model < DRIVE_MODELS; model++) {
        ab_buffer code = random_program(model, &seed);
        CbmDrive *drive = drive_with(model, ab_buffer_bytes(&code), false);
        mechanism_eject(cbm_drive_settle(drive, us(3000)));
        ab_buffer saved = state_of(drive, us(3000));
        for (size_t at = 0; at < saved.size; at++) {
            uint8_t change = (uint8_t)(1U << next_random(&seed) % 8);
            saved.data[at] ^= change;
            bool failed;
            CbmDrive *damaged = restored(model, ab_buffer_bytes(&saved), us(3000), &failed);
            if (!failed) {
                cbm_drive_settle(damaged, us(4000));
            }
            refused += failed;
            cbm_drive_destroy(damaged);
            saved.data[at] ^= change;
        }
        ab_buffer_free(&saved);
        ab_buffer_free(&code);
        cbm_drive_destroy(drive);
    }
    assert_true(refused > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bus_changes_in_the_very_cycle),
        cmocka_unit_test(a_waiting_drive_rests_and_answers_atn),
        cmocka_unit_test(bytes_set_the_overflow_flag),
        cmocka_unit_test(a_1571_sends_and_takes_fast_bytes),
        cmocka_unit_test(shortcuts_slices_and_states_change_nothing),
        cmocka_unit_test(a_damaged_state_is_refused_or_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
