/* The cassette manager. */
#include "media/cpc_records.h"
#include "support/cpc_files.h"

enum { WRONG_STATE = 0x0E, END_OF_FILE = 0x0F, MOTOR = 0x10 };

static void insert(ab_machine *machine, ab_bytes image) {
    assert_true(ab_machine_insert(machine, "tape", "a.cdt", image, false, NULL));
}

/* At 3000 baud, and without messages. */
static ab_machine *start(const char *model, ab_firmware firmware) {
    ab_machine *machine = cpc_rig_start(model, firmware, "");
    files_make_content(machine);
    insert(machine, (ab_bytes){0});
    ENTRY(CAS_INITIALISE, .a = 0);
    ENTRY(CAS_SET_SPEED, .a = 10, .hl = 110);
    ENTRY(CAS_NOISY, .a = 0xFF);
    return machine;
}

static void copy_tape(ab_machine *from, ab_machine *to) {
    ab_buffer image = {0};
    run_seconds(from, 0.1);
    assert_true(ab_machine_export(from, "tape", &image, NULL));
    insert(to, ab_buffer_bytes(&image));
    ab_buffer_free(&image);
}

static void assert_error(CpcRegisters result, uint8_t error) {
    assert_false(carry(result));
    assert_int_equal(result.a, error);
}

static CpcRecord next_record(ab_machine *machine, TapeCursor *cursor) {
    CpcRecord record = {0};
    assert_true(cpc_record_next(&cpc_of(machine)->tape.deck.tape, cursor, UINT32_MAX, &record));
    assert_in_range(record.leader_spans, 2 * 2048 - 2, 2 * 2048 + 6);
    return record;
}

static void a_file_is_blocks_of_records_of_segments(void **state) {
    ab_machine *machine = start("cpc464", firmware_of(state));
    assert_true(carry(files_save(machine, "Game", AMSDOS_BINARY, 2049)));
    run_seconds(machine, 0.1);
    TapeCursor cursor = {0};
    for (unsigned block = 0; block < 2; block++) {
        CpcBlockHeader header;
        CpcRecord record = next_record(machine, &cursor);
        assert_true(cpc_record_header(&record, &header));
        assert_string_equal((const char *)header.name, "GAME");
        assert_int_equal(header.is_first, block == 0);
        assert_int_equal(header.size, block == 0 ? 2048 : 1);
        assert_int_equal(header.address, FILE_SOURCE + block * 2048);
        ab_buffer_free(&record.bytes);
        record = next_record(machine, &cursor);
        assert_int_equal(record.bytes.data[0], CPC_DATA_SYNC);
        assert_int_equal(record.bytes.size, 1 + (block == 0 ? 8 : 1) * (256 + 2));
        ab_buffer_free(&record.bytes);
    }
    copy_tape(machine, machine);
    files_assert_loads(machine, "game", 2049);
    ab_machine_destroy(machine);
}

static void basic_saves_from_address_368(void **state) {
    ab_machine *machine = boot_cpc("cpc464", firmware_of(state), "");
    insert(machine, (ab_bytes){0});
    type_text(machine, "1 REM\nSPEED WRITE 1:SAVE\"!A\":?6*7\n");
    run_until_text(machine, " 42", 25);
    TapeCursor cursor = {0};
    CpcBlockHeader header;
    CpcRecord record = next_record(machine, &cursor);
    assert_true(cpc_record_header(&record, &header));
    assert_int_equal(header.address, 368);
    ab_buffer_free(&record.bytes);
    ab_machine_destroy(machine);
}

TEST(tapes_pass_between_the_firmwares) {
    ab_machine *original = start("cpc6128", AB_FIRMWARE_ORIGINAL);
    ab_machine *builtin = start("cpc6128", AB_FIRMWARE_BUILTIN);
    unsigned times[2];
    for (unsigned turn = 0; turn < 2; turn++) {
        ab_machine *writer = turn ? builtin : original;
        ab_machine *reader = turn ? original : builtin;
        insert(writer, (ab_bytes){0});
        times[turn] = files_save(writer, "a", AMSDOS_BINARY, 700).microseconds;
        copy_tape(writer, reader);
        files_assert_loads(reader, "", 700);
    }
    assert_in_range(times[1], times[0] / 100 * 97, times[0] / 100 * 103);
    ab_machine_destroy(original);
    ab_machine_destroy(builtin);
}

static CpcRegisters escape(ab_machine *machine) {
    assert_true(ab_machine_key(machine, "esc", true));
    CpcRegisters result = cpc_rig_finish_call(machine);
    ab_machine_key(machine, "esc", false);
    run_seconds(machine, 0.1);
    return result;
}

static void text_files_prompts_and_the_catalogue(void **state) {
    ab_machine *machine = start("cpc664", firmware_of(state));
    assert_error(ENTRY(CAS_IN_CHAR, .a = 0), WRONG_STATE);
    assert_error(ENTRY(CAS_OUT_CLOSE, .a = 0), WRONG_STATE);
    files_open(machine, CAS_OUT_OPEN, "dropped");
    assert_error(files_open(machine, CAS_OUT_OPEN, "other"), WRONG_STATE);
    assert_true(carry(ENTRY(CAS_OUT_ABANDON, .a = 0)));
    ENTRY(CAS_NOISY, .a = 0);
    files_open(machine, CAS_OUT_OPEN, "text");
    assert_true(carry(ENTRY(CAS_OUT_CHAR, .a = 'x')));
    cpc_rig_begin_call(machine, os_vector(CPC_664, CAS_OUT_CLOSE), (CpcRegisters){0});
    assert_true(carry(files_answer(machine, "Press REC and PLAY then any key:", " ")));
    assert_screen_shows(machine, "Saving TEXT block 1");

    copy_tape(machine, machine);
    cpc_rig_begin_call(machine, os_vector(CPC_664, CAS_IN_OPEN),
                       files_name(machine, CAS_IN_OPEN, "text"));
    assert_int_equal(files_answer(machine, "Press PLAY then any key:", " ").a, AMSDOS_ASCII);
    assert_screen_shows(machine, "Loading TEXT block 1");
    assert_true(carry(ENTRY(CAS_TEST_EOF, .a = 0)));
    assert_int_equal(ENTRY(CAS_IN_CHAR, .a = 0).a, 'x');
    ENTRY(CAS_RETURN, .a = 0);
    assert_int_equal(ENTRY(CAS_IN_CHAR, .a = 0).a, 'x');
    assert_error(ENTRY(CAS_IN_CHAR, .a = 0), END_OF_FILE);
    assert_true(carry(ENTRY(CAS_IN_ABANDON, .a = 0)));

    copy_tape(machine, machine);
    cpc_rig_begin_call(machine, os_vector(CPC_664, CAS_CATALOG),
                       (CpcRegisters){.de = FILE_IN_BUFFER});
    run_seconds(machine, 0.3);
    assert_true(ab_machine_type(machine, " ", NULL));
    run_until_text(machine, "TEXT             block 1 * Ok", 20);
    assert_true(carry(escape(machine)));
    ab_machine_destroy(machine);
}

static void records_are_read_checked_and_broken_off(void **state) {
    enum { SYNC = 0x5A, BAD_CRC = 2, DIFFERS = 3 };
    ab_machine *machine = start("cpc6128", firmware_of(state));
    CpcRegisters before = ENTRY(CAS_START_MOTOR, .a = 0);
    assert_false(before.a & MOTOR);
    assert_in_range(before.microseconds, 2500000, 2650000);
    for (unsigned copy = 0; copy < 4; copy++) {
        assert_true(carry(ENTRY(CAS_WRITE, .a = SYNC, .hl = FILE_SOURCE, .de = 100)));
    }
    ENTRY(CAS_SET_SPEED, .a = 10, .hl = 20);
    assert_error(ENTRY(CAS_WRITE, .a = SYNC, .hl = FILE_SOURCE, .de = 100), 1);
    assert_true(ENTRY(CAS_RESTORE_MOTOR, .a = before.a).a & MOTOR);
    assert_false(ENTRY(CAS_STOP_MOTOR, .a = 0).a & MOTOR);

    copy_tape(machine, machine);
    ENTRY(CAS_START_MOTOR, .a = 0);
    cpc_rig_begin_call(machine, os_vector(CPC_6128, CAS_READ),
                       (CpcRegisters){.a = SYNC, .hl = FILE_TARGET, .de = 100});
    for (unsigned i = 0; i < 12; i++) {
        run_seconds(machine, 0.123);
        machine = save_and_restore(machine);
    }
    assert_true(carry(cpc_rig_finish_call(machine)));
    const uint8_t *ram = cpc_rig_ram(machine);
    assert_memory_equal(ram + FILE_TARGET, ram + FILE_SOURCE, 100);
    assert_true(carry(ENTRY(CAS_CHECK, .a = SYNC, .hl = FILE_SOURCE, .de = 100)));
    assert_error(ENTRY(CAS_CHECK, .a = SYNC, .hl = FILE_SOURCE + 1, .de = 100), DIFFERS);
    assert_in_range(ENTRY(CAS_READ, .a = SYNC, .hl = FILE_TARGET, .de = 300).a, 1, BAD_CRC);
    cpc_rig_begin_call(machine, os_vector(CPC_6128, CAS_READ), (CpcRegisters){.a = 1, .de = 1});
    run_seconds(machine, 0.5);
    assert_error(escape(machine), 0);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(a_file_is_blocks_of_records_of_segments),
        ON_BOTH_FIRMWARES(basic_saves_from_address_368),
        cmocka_unit_test(tapes_pass_between_the_firmwares),
        ON_BOTH_FIRMWARES(text_files_prompts_and_the_catalogue),
        ON_BOTH_FIRMWARES(records_are_read_checked_and_broken_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
