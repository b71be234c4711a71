/* Traps, calls and watches on a Z80 whose ROM lies over RAM. */
#include "cpu/z80_rig.h"
#include "guest/guest_z80.h"

enum { ROM = 0xC000, ROM_SIZE = 0x4000, PROGRAM = 0x4000, STACK = 0x8000 };
enum { CALL = 0xCD, RET = 0xC9, HALT = 0x76, EI = 0xFB, INC_A = 0x3C, LD_B_B = 0x40 };

static Rig rig;
static Guest guest;
static uint8_t rom[ROM_SIZE];
static unsigned visits;

static void show_rom(bool shown) {
    for (size_t offset = 0; offset < ROM_SIZE; offset += BUS_PAGE_SIZE) {
        rig.bus.read_pages[(ROM + offset) >> 8] = (shown ? rom : rig.ram + ROM) + offset;
    }
}

/* The program calls the ROM's first address, and halts. */
static void start(bool builtin) {
    memset(&rig, 0, sizeof rig);
    memset(&guest, 0, sizeof guest);
    memcpy(rig.ram + PROGRAM, (uint8_t[]){CALL, 0x00, ROM >> 8, HALT}, 4);
    rig_start(&rig, PROGRAM);
    rig_map_ram(&rig);
    rig.cpu.sp = STACK;
    rig.cpu.a = 0;
    visits = 0;
    guest_z80_init(&guest, &rig.cpu);
    guest_add_rom(&guest, ROM, rom, ROM_SIZE, builtin);
    show_rom(true);
}

static void run(void) {
    while (!rig_run_to(&rig, 1000) && guest.halt == GUEST_RUNNING) {
        guest_serve_traps(&guest);
    }
}

static void assert_finished_with(uint8_t a) {
    assert_int_equal(guest.halt, GUEST_RUNNING);
    assert_int_equal(rig.cpu.pc, PROGRAM + 4);
    assert_int_equal(rig.cpu.sp, STACK);
    assert_int_equal(rig.cpu.a, a);
}

static void call_program(void *context, unsigned address) {
    guest_call(context, (uint16_t)address, ROM + 1);
}

static void double_a(void *context, unsigned index) {
    (void)index;
    guest_z80_cpu(context)->a *= 2;
    guest_return(context);
}

TEST(a_routine_calls_the_guest_and_resumes_in_the_next_byte) {
    start(true);
    memcpy(rig.ram + 0x5000, (uint8_t[]){INC_A, LD_B_B, INC_A, RET}, 4);
    guest_install(&guest, ROM, call_program, &guest, 0x5000);
    guest_install(&guest, ROM + 1, double_a, &guest, 0);
    run();
    assert_finished_with(4);
}

TEST(every_other_byte_of_a_builtin_rom_stops_the_run_in_front_of_it) {
    for (unsigned address = ROM; address < ROM + 64; address++) {
        start(true);
        write_le16(rig.ram + PROGRAM + 1, (uint16_t)address);
        run();
        assert_int_equal(guest.halt, GUEST_UNSUPPORTED);
        assert_int_equal(rig.cpu.pc, address);
        assert_int_equal(rig.bus.clock.now, 17);
        assert_int_equal(rig.cpu.r, 1);
    }
}

static void jump_under_rom(void *context, unsigned address) {
    show_rom(false);
    guest_jump(context, (uint16_t)address);
}

TEST(a_copy_of_a_trap_in_the_ram_under_it_is_an_instruction) {
    start(true);
    guest_install(&guest, ROM, jump_under_rom, &guest, ROM + 1);
    guest_install(&guest, ROM + 1, double_a, &guest, 0);
    memcpy(rig.ram + ROM + 1, (uint8_t[]){rom[1], INC_A, RET}, 3);
    run();
    assert_finished_with(1);
}

static void wait_for_interrupt(void *context, unsigned index) {
    (void)index;
    guest_tick(context, 10);
}

TEST(a_routine_that_waits_right_after_ei_is_interrupted) {
    start(true);
    guest_place(&guest, ROM, (uint8_t[]){EI}, 1);
    guest_install(&guest, ROM + 1, wait_for_interrupt, &guest, 0);
    rig.ram[Z80_MODE1_ADDRESS] = HALT;
    rig.cpu.interrupt_mode = 1;
    z80_set_irq(&rig.cpu, true, 100);
    run();
    assert_int_equal(rig.cpu.pc, Z80_MODE1_ADDRESS + 1);
    assert_int_equal(guest_pop16(&guest), ROM + 1);
}

static bool count_visit(void *context, Guest *watched) {
    (void)context;
    (void)watched;
    visits++;
    return false;
}

TEST(a_watch_on_an_original_rom_changes_neither_result_nor_time) {
    for (unsigned watched = ROM; watched < ROM + 4; watched++) {
        memcpy(rom, (uint8_t[]){INC_A, LD_B_B, INC_A, RET}, 4);
        start(false);
        assert_true(guest_watch(&guest, (uint16_t)watched, count_visit, NULL));
        run();
        assert_finished_with(2);
        assert_int_equal(visits, 1);
        assert_int_equal(rig.bus.clock.now, 17 + 12 + 10 + 241 * 4);
        assert_int_equal(rig.cpu.r, (5 + 241) % 128);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_routine_calls_the_guest_and_resumes_in_the_next_byte),
        cmocka_unit_test(every_other_byte_of_a_builtin_rom_stops_the_run_in_front_of_it),
        cmocka_unit_test(a_copy_of_a_trap_in_the_ram_under_it_is_an_instruction),
        cmocka_unit_test(a_routine_that_waits_right_after_ei_is_interrupted),
        cmocka_unit_test(a_watch_on_an_original_rom_changes_neither_result_nor_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
