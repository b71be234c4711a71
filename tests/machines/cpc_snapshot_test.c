/* Snapshots in a running CPC. They bring their own code, so the machine's ROMs may be blank. */
#include "machines/cpc/cpc.h"
#include "media/sna.h"
#include "support/stand_in_roms.h"

#include <string.h>

enum { HALT = 0x76, PROGRAM = 0x8000, FRAME_CYCLES = 19968 * 4 };

static uint8_t ram[SNA_MOST_BANKS][SNA_BANK_SIZE];
static ab_error error;

static ab_machine *create(const char *options) {
    return create_stand_in_cpc("cpc6128", options, (ab_bytes){(const uint8_t[]){HALT}, 1});
}

/* The firmware's screen with both ROMs off, and a program that counts its interrupts. */
static Sna make_snapshot(unsigned bank_count) {
    static const uint8_t crtc[] = {63, 40, 46, 0x8E, 38, 0, 25, 30, 0, 7, 0, 0, 0x30, 0};
    static const uint8_t program[] = {
        0xFB, 0x76,       /* EI; HALT */
        0xED, 0x5F,       /* LD A,R */
        0x77, 0x2C,       /* LD (HL),A; INC L */
        0xDD, 0xFD, 0x23, /* INC IY behind a further prefix */
        0x18, 0xF5,       /* JR to the start */
    };
    Sna sna = {.version = 3, .model = SNA_CPC6128, .bank_count = bank_count};
    for (unsigned bank = 0; bank < bank_count; bank++) {
        memset(ram[bank], (int)(0x10 + bank), SNA_BANK_SIZE);
        sna.banks[bank] = (ab_bytes){ram[bank], SNA_BANK_SIZE};
    }
    memcpy(ram[0] + PROGRAM, program, sizeof program);
    ram[0][Z80_MODE1_ADDRESS] = 0xC9;
    uint8_t *header = sna.header;
    for (unsigned offset = SNA_AF; offset < SNA_MODE_AND_ROMS; offset++) {
        header[offset] = (uint8_t)(offset < SNA_PEN ? offset : offset % 16);
    }
    header[SNA_IFF1] = header[SNA_IFF2] = 0;
    header[SNA_INTERRUPT_MODE] = 1;
    write_le16(header + SNA_PC, PROGRAM);
    write_le16(header + SNA_HL, 0xC000);
    header[SNA_MODE_AND_ROMS] = 0x8D;
    memcpy(header + SNA_CRTC_REGISTERS, crtc, sizeof crtc);
    header[SNA_CRTC_SELECTED] = 13;
    header[SNA_UPPER_ROM] = 7;
    memcpy(header + SNA_PPI_PORTS, (uint8_t[]){0x12, 0x00, 0x05, 0x82}, 4);
    header[SNA_PSG_SELECTED] = 8;
    memcpy(header + SNA_PSG_REGISTERS, (uint8_t[]){0x8E, 1, 2, 3, 4, 5, 6, 0x3E, 15}, 9);
    header[SNA_DISC_MOTOR] = 1;
    header[SNA_DISC_TRACKS] = 17;
    header[SNA_CRTC_COLUMN] = 20;
    header[SNA_CRTC_ROW] = 11;
    header[SNA_CRTC_LINE] = 3;
    header[SNA_INTERRUPT_LINES] = 40;
    return sna;
}

static bool load(ab_machine *machine, const Sna *sna) {
    ab_buffer file = {0};
    sna_write(sna, true, &file);
    bool loaded = ab_machine_load_snapshot(machine, (ab_bytes){file.data, file.size}, &error);
    ab_buffer_free(&file);
    return loaded;
}

static ab_buffer save(ab_machine *machine) {
    ab_buffer file = {0};
    assert_true(ab_machine_save_snapshot(machine, &file, &error));
    return file;
}

static void assert_same_and_free(ab_buffer left, ab_buffer right) {
    assert_int_equal(left.size, right.size);
    assert_memory_equal(left.data, right.data, left.size);
    ab_buffer_free(&left);
    ab_buffer_free(&right);
}

static void run_cycles(ab_machine *machine, uint64_t cycles) {
    uint64_t end = ab_machine_cycle(machine) + cycles;
    while (ab_machine_run(machine, end) != AB_STOP_CYCLE) {
    }
}

TEST(a_snapshot_reaches_the_chips) {
    ab_machine *machine = create("ram=576k");
    Sna sna = make_snapshot(9);
    sna.header[SNA_RAM_CONTROL] = 0x3C;
    assert_true(load(machine, &sna));
    const Cpc *cpc = cpc_of(machine);
    assert_int_equal(cpc->cpu.a, 0x12);
    assert_int_equal(cpc->cpu.r, 0x19);
    assert_int_equal(cpc->cpu.iy, 0x201F);
    assert_int_equal(cpc->cpu.other_de, 0x2B2A);
    assert_int_equal(ab_machine_peek(machine, 0x4000), 0x18);
    assert_int_equal(ab_machine_peek(machine, 0xC000), 0x10);
    assert_int_equal(cpc_video_screen(&cpc->video).mode, 1);
    assert_int_equal(cpc_video_screen(&cpc->video).border, 15);
    assert_int_equal(cpc_in(machine, 0xF6FF), 0x05);
    assert_int_equal(ay_read(&cpc->ay, 0xFF), 15);
    assert_int_equal(cpc->drives[0].cylinder, 17);
    ab_machine_destroy(machine);
}

TEST(a_loaded_snapshot_is_saved_as_it_came) {
    for (unsigned banks = 2; banks <= 5; banks += 3) {
        ab_machine *machine = create(banks == 2 ? "crtc=4" : "crtc=4 ram=320k");
        Sna sna = make_snapshot(banks);
        sna.crtc_type = 4;
        sna.roms[5] = (ab_bytes){ram[1], SNA_ROM_SIZE};
        assert_true(load(machine, &sna));
        ab_buffer expected = {0};
        sna_write(&sna, banks > 2, &expected);
        assert_same_and_free(save(machine), expected);
        ab_machine_destroy(machine);
    }
}

TEST(the_interrupt_comes_when_the_counters_say) {
    ab_machine *machine = create("");
    Sna sna = make_snapshot(1);
    assert_true(load(machine, &sna));
    /* Eleven lines and then the way from column 20 to the end of HSYNC: 744 microseconds. */
    run_cycles(machine, 740 * 4);
    assert_true(cpc_of(machine)->cpu.halted);
    run_cycles(machine, 8 * 4);
    assert_int_equal(cpc_of(machine)->cpu.pc, Z80_MODE1_ADDRESS);
    ab_machine_destroy(machine);
}

/* The program is caught halted, in its interrupt, within its prefixes and just after EI. */
TEST(a_program_goes_on_from_a_snapshot_taken_at_any_instruction) {
    ab_machine *machine = create("");
    ab_machine *copy = create("");
    Sna sna = make_snapshot(1);
    for (uint64_t microsecond = 740; microsecond < 775; microsecond++) {
        assert_true(load(machine, &sna));
        run_cycles(machine, microsecond * 4);
        ab_buffer file = save(machine);
        assert_true(ab_machine_load_snapshot(copy, (ab_bytes){file.data, file.size}, &error));
        ab_buffer_free(&file);
        run_cycles(machine, FRAME_CYCLES);
        run_cycles(copy, FRAME_CYCLES);
        assert_int_equal(cpc_of(machine)->cpu.iy, 0x201F + 7);
        assert_int_equal(cpc_of(copy)->cpu.iy, 0x201F + 7);
        assert_int_equal(cpc_of(copy)->cpu.hl, 0xC007);
        assert_int_equal(cpc_of(copy)->cpu.sp, cpc_of(machine)->cpu.sp);
    }
    ab_machine_destroy(machine);
    ab_machine_destroy(copy);
}

TEST(a_snapshot_that_needs_more_ram_changes_nothing) {
    ab_machine *machine = create("ram=64k");
    ab_buffer before = save(machine);
    Sna sna = make_snapshot(2);
    assert_false(load(machine, &sna));
    assert_non_null(strstr(error.message, "needs 128K"));
    assert_same_and_free(before, save(machine));
    ab_machine_destroy(machine);
}

static void assert_state_loads(ab_machine *machine, const ab_rom_set *roms) {
    ab_buffer state = {0};
    assert_true(ab_machine_save_state(machine, &state, &error));
    ab_machine *restored = ab_machine_restore(ab_buffer_bytes(&state), roms, &error);
    ab_buffer_free(&state);
    if (!restored) {
        fail_msg("%s", error.message);
    }
    ab_machine_destroy(restored);
}

TEST(any_register_values_leave_a_machine_that_runs_and_saves) {
    static const char *const options[] = {"crtc=0", "crtc=1", "crtc=2", "crtc=3", "crtc=4"};
    uint32_t seed = 1;
    for (size_t round = 0; round < 8 * COUNT_OF(options); round++) {
        ab_machine *machine = create(options[round % COUNT_OF(options)]);
        Sna sna = make_snapshot(1);
        for (size_t offset = 0; offset < SNA_HEADER_SIZE; offset++) {
            sna.header[offset] = (uint8_t)(next_random(&seed) >> 8);
        }
        assert_true(load(machine, &sna));
        ab_rom_set *roms = stand_in_roms(ab_machine_config(machine), (ab_bytes){ram[0], 1});
        assert_state_loads(machine, roms);
        run_cycles(machine, FRAME_CYCLES);
        assert_state_loads(machine, roms);
        ab_rom_set_destroy(roms);
        ab_machine_destroy(machine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_snapshot_reaches_the_chips),
        cmocka_unit_test(a_loaded_snapshot_is_saved_as_it_came),
        cmocka_unit_test(the_interrupt_comes_when_the_counters_say),
        cmocka_unit_test(a_program_goes_on_from_a_snapshot_taken_at_any_instruction),
        cmocka_unit_test(a_snapshot_that_needs_more_ram_changes_nothing),
        cmocka_unit_test(any_register_values_leave_a_machine_that_runs_and_saves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
