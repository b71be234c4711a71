/* The Z80's wait states: the CPC's microseconds for every opcode, and other patterns. */
#include "cpu/z80_rig.h"

enum { START = 0x1000, CPC_PERIOD = 4, SKIP = '.' };

static Rig rig;

static void start(const uint8_t *code, size_t size, uint8_t fetch_period, uint8_t other_period) {
    memset(rig.ram, 0, sizeof rig.ram);
    memcpy(rig.ram + START, code, size);
    rig_start(&rig, START);
    rig.cpu.fetch_wait_period = fetch_period;
    rig.cpu.other_wait_period = other_period;
    rig.cpu.sp = 0x8000;
}

#define START_CPC(...)                                                                             \
    start((uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}), CPC_PERIOD, CPC_PERIOD)

static unsigned microseconds_so_far(void) {
    return (unsigned)(rig.bus.clock.now + CPC_PERIOD - 1) / CPC_PERIOD;
}

/* With all flags clear and B = 2: NZ, NC, PO and P hold, and DJNZ and block instructions repeat. */
static unsigned microseconds(const uint8_t code[4], uint8_t flags, uint16_t bc) {
    start(code, 4, CPC_PERIOD, CPC_PERIOD);
    rig.cpu.f = flags;
    rig.cpu.bc = bc;
    rig_step(&rig);
    return microseconds_so_far();
}

/* `table` has a digit for each value of code[place]. */
static void check_table(uint8_t code[4], size_t place, const char *table) {
    assert_int_equal(strlen(table), 256);
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        code[place] = (uint8_t)opcode;
        unsigned measured = microseconds(code, 0x00, 0x0202);
        if (table[opcode] != SKIP && measured != (unsigned)(table[opcode] - '0')) {
            fail_msg("%02X %02X %02X %02X takes %u, not %c", code[0], code[1], code[2], code[3],
                     measured, table[opcode]);
        }
    }
}

#define TWICE(row) row row
#define FOUR_TIMES(row) row row row row

// clang-format off
static const char plain_table[] =
    "1322112113221121" "4322112133221121" "3352112123521121" "3342333123421121"
    "1111112111111121" "1111112111111121" "1111112111111121" "2222221211111121"
    FOUR_TIMES("1111112111111121")
    "43335424233.3524" "4333542421333.24" "4336542421313.24" "4331542422313.24";

static const char index_table[] =
    "2433223224332232" "5433223244332232" "4463223234632232" "4453666234532232"
    "2222225222222252" "2222225222222252" "2222225222222252" "5555552522222252"
    FOUR_TIMES("2222225222222252")
    "54446535344.4635" "5444653532444.35" "5447653532424.35" "5442653533424.35";

static const char extended_table[] =
    FOUR_TIMES("2222222222222222")
    TWICE("4446242344462423") "4446242544462425" "4446242244462422"
    TWICE("2222222222222222") "5455222254552222" "6666222266662222"
    FOUR_TIMES("2222222222222222");

static const char bit_table[] =
    FOUR_TIMES("2222224222222242") FOUR_TIMES("2222223222222232")
    FOUR_TIMES("2222224222222242") FOUR_TIMES("2222224222222242");

static const char index_bit_table[] =
    FOUR_TIMES("7777777777777777") FOUR_TIMES("6666666666666666")
    FOUR_TIMES("7777777777777777") FOUR_TIMES("7777777777777777");
// clang-format on

TEST(every_opcode_takes_its_microseconds_on_the_cpc) {
    check_table((uint8_t[4]){0}, 0, plain_table);
    check_table((uint8_t[4]){0xDD}, 1, index_table);
    check_table((uint8_t[4]){0xFD}, 1, index_table);
    check_table((uint8_t[4]){0xED}, 1, extended_table);
    check_table((uint8_t[4]){0xCB}, 1, bit_table);
    check_table((uint8_t[4]){0xDD, 0xCB}, 3, index_bit_table);
    check_table((uint8_t[4]){0xFD, 0xCB}, 3, index_bit_table);
}

TEST(the_other_outcome_of_each_condition_takes_its_microseconds) {
    for (unsigned condition = 0; condition < 8; condition++) {
        bool taken = condition & 1;
        uint8_t field = (uint8_t)(condition << 3);
        assert_int_equal(microseconds((uint8_t[4]){0xC0 | field}, 0xFF, 0), taken ? 4 : 2);
        assert_int_equal(microseconds((uint8_t[4]){0xC2 | field}, 0xFF, 0), 3);
        assert_int_equal(microseconds((uint8_t[4]){0xC4 | field}, 0xFF, 0), taken ? 5 : 3);
        assert_int_equal(microseconds((uint8_t[4]){0x20 | (field & 0x18)}, 0xFF, 0), taken ? 3 : 2);
    }
    assert_int_equal(microseconds((uint8_t[4]){0x10}, 0, 0x0100), 3);       /* DJNZ */
    assert_int_equal(microseconds((uint8_t[4]){0xED, 0xB0}, 0, 0x0001), 5); /* LDIR */
    assert_int_equal(microseconds((uint8_t[4]){0xED, 0xB1}, 0, 0x0001), 4); /* CPIR */
    assert_int_equal(microseconds((uint8_t[4]){0xED, 0xB2}, 0, 0x0100), 5); /* INIR */
    assert_int_equal(microseconds((uint8_t[4]){0xED, 0xB3}, 0, 0x0100), 5); /* OTIR */
}

static Cycle time_of(AccessKind kind) {
    for (size_t i = 0; i < rig.access_count; i++) {
        if (rig.log[i].kind == kind) {
            return rig.log[i].time;
        }
    }
    return CYCLE_NEVER;
}

TEST(ports_and_memory_are_reached_in_the_documented_t_states) {
    static const struct {
        uint8_t code[2];
        AccessKind kind;
        Cycle time;
    } cases[] = {
        {{0xD3, 0x00}, PORT_WRITE, 8},
        {{0xED, 0x49}, PORT_WRITE, 9},
        {{0xED, 0xA3}, PORT_WRITE, 16},
        {{0xDB, 0x00}, PORT_READ, 10},
        {{0xED, 0x78}, PORT_READ, 14},
        {{0xED, 0xA2}, PORT_READ, 14},
        {{0x77}, WRITE, 5},
        {{0xC5}, WRITE, 9},
        {{0xED, 0xA0}, WRITE, 13},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        START_CPC(cases[i].code[0], cases[i].code[1]);
        rig_step(&rig);
        assert_int_equal(time_of(cases[i].kind), cases[i].time);
    }
}

static unsigned response_microseconds(const uint8_t code[2], unsigned mode) {
    START_CPC(code[0], code[1]);
    rig.cpu.iff1 = true;
    rig.cpu.interrupt_mode = (uint8_t)mode;
    rig.data = 0xFF;
    rig_step(&rig);
    unsigned before = microseconds_so_far();
    z80_set_irq(&rig.cpu, true, 0);
    rig_step(&rig);
    assert_int_not_equal(time_of(ACKNOWLEDGE), CYCLE_NEVER);
    return microseconds_so_far() - before;
}

/* An instruction that leaves two or three T-states of its last microsecond unused lets the
 * acknowledge cycle catch an earlier release of WAIT. */
TEST(the_interrupt_response_depends_on_the_instruction_before) {
    static const uint8_t usual[][2] = {{0x00}, {0x7E}, {0xC3}, {0xC9},
                                       {0x09}, {0x18}, {0xC5}, {0x76}};
    static const uint8_t quick[][2] = {{0x23},       {0x0B},       {0xC0},       {0xF9},
                                       {0xE3},       {0xDD, 0x23}, {0xED, 0x57}, {0xED, 0x4F},
                                       {0xED, 0xA0}, {0xED, 0xB0}, {0xED, 0xB1}};
    for (unsigned mode = 0; mode < Z80_INTERRUPT_MODES; mode++) {
        for (size_t i = 0; i < COUNT_OF(usual); i++) {
            assert_int_equal(response_microseconds(usual[i], mode), mode == 2 ? 7 : 5);
        }
        for (size_t i = 0; i < COUNT_OF(quick); i++) {
            assert_int_equal(response_microseconds(quick[i], mode), mode == 2 ? 6 : 4);
        }
    }
}

TEST(waiting_fetches_round_each_instruction_up_to_even) {
    /* LD A,(HL): 7. PUSH BC: 11. LD BC,nn: 10. OUT (n),A: 11. NOP. */
    static const uint8_t code[] = {0x7E, 0xC5, 0x01, 0x00, 0x00, 0xD3, 0x00, 0x00};
    static const Cycle ends[] = {7, 19, 30, 41, 46};
    start(code, sizeof code, 2, 1);
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        rig_step(&rig);
        assert_int_equal(rig.bus.clock.now, ends[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_opcode_takes_its_microseconds_on_the_cpc),
        cmocka_unit_test(the_other_outcome_of_each_condition_takes_its_microseconds),
        cmocka_unit_test(ports_and_memory_are_reached_in_the_documented_t_states),
        cmocka_unit_test(the_interrupt_response_depends_on_the_instruction_before),
        cmocka_unit_test(waiting_fetches_round_each_instruction_up_to_even),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
