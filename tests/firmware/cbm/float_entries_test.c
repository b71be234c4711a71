/* Calls each floating-point entry with seeded operands, on our routines and on the original ROMs.
 * A checksum and the mean time of the original's answers are recorded, for runs without ROMs.
 * ACHTBIT_FLOAT_SAMPLES sets the number of operands an entry, and prints the figures. */
#include "firmware/cbm/float_entries.h"

#include <stdio.h>
#include <stdlib.h>

#include "basic/original_basic.h"
#include "guest/guest6502.h"

enum { BASIC = 0xC000, KERNAL = 0xE000, ROM_SIZE = 0x2000, RAISE_ERROR = 0xC437, TIMERS = 0x9110 };
enum { OPERAND = 0x1000, TEXT = 0x1100, STOP = 0x2000, JAM = 0x02, CHRGET = 0x73, CHRGOT = 0x79 };
enum { RECORDED_SAMPLES = 200, ANSWER_SIZE = 40 };

/* What an entry is given beyond any accumulator, and which of its results count. */
enum {
    AY_OPERAND = 1 << 0,
    AY_SERIES = 1 << 1,
    XY_OPERAND = 1 << 2,
    TAKES_TEXT = 1 << 3,
    BELOW_32_BITS = 1 << 4,
    NONZERO = 1 << 5,
    A_IS_ZERO = 1 << 6,
    SIGN_IN_FLAGS = 1 << 7,
    GIVES_A = 1 << 8,
    GIVES_Y = 1 << 9,
    GIVES_FLAGS = 1 << 10,
    GIVES_ARG = 1 << 11,
    GIVES_INTEGER = 1 << 12,
    GIVES_TEXT = 1 << 13,
    NO_FAC = 1 << 14,
    NO_ROUNDING = 1 << 15,
    TO_INTEGER = GIVES_INTEGER | NO_FAC,
    STORES = GIVES_A | GIVES_Y | GIVES_FLAGS,
};

typedef struct Subject {
    const char *name;
    uint16_t address;
    unsigned traits;
    uint32_t checksum;
    uint32_t mean_cycles;
} Subject;

static const Subject subjects[] = {
    {"FACINX", 0xD1AA, TO_INTEGER | GIVES_A | GIVES_Y, 0xEE6F91B7, 491},
    {"AYINT", 0xD1BF, TO_INTEGER, 0x8F16CBF6, 463},
    {"GIVAYF", 0xD391, 0, 0x198D0ACB, 219},
    {"GIVAYF+4", 0xD395, 0, 0xD182FC59, 198},
    {"SNGFLT", 0xD3A2, 0, 0x90264997, 185},
    {"GETADR", 0xD7F7, TO_INTEGER | GIVES_A | GIVES_Y, 0xDC50A378, 206},
    {"FADDH", 0xD849, 0, 0x654B467C, 401},
    {"FSUB", 0xD850, AY_OPERAND, 0xA75CD643, 538},
    {"FSUBT", 0xD853, 0, 0x0EFA3AAE, 369},
    {"FADD", 0xD867, AY_OPERAND, 0xD0EF86DD, 495},
    {"FADDT", 0xD86A, 0, 0xE2319D7A, 414},
    {"FADFLT", 0xD8D2, 0, 0xAE2C6946, 102},
    {"NORMAL", 0xD8D7, 0, 0xAC1D1710, 38},
    {"ZEROFC", 0xD8F7, GIVES_A, 0x45319435, 14},
    {"OVERR", 0xD97E, 0, 0xAAC115E1, 0},
    {"LOG", 0xD9EA, 0, 0x2B3F01ED, 12951},
    {"FMULT", 0xDA28, AY_OPERAND, 0xD800438D, 1957},
    {"FMULTT", 0xDA2B, 0, 0xAEDAA41B, 1946},
    {"FMULTT+5", 0xDA30, NONZERO, 0xFEB8D20E, 1966},
    {"CONUPK", 0xDA8C, AY_OPERAND | GIVES_ARG | STORES, 0x3037A06A, 79},
    {"MUL10", 0xDAE2, 0, 0x19F8A5F8, 360},
    {"DIV10", 0xDAFE, 0, 0xB95097BC, 2520},
    {"FDIV", 0xDB0F, AY_OPERAND, 0x662AC950, 2262},
    {"FDIVT", 0xDB12, 0, 0xACCF8B52, 2168},
    {"FDIVT+2", 0xDB14, NONZERO, 0x4ADD3914, 2163},
    {"DV0ERR", 0xDB8A, 0, 0xEF23BC29, 0},
    {"MOVFM", 0xDBA2, AY_OPERAND | STORES, 0xB03432D5, 70},
    {"MOV2F", 0xDBC7, STORES, 0xA7E81C76, 120},
    {"MOV1F", 0xDBCA, STORES, 0xC6C549A1, 115},
    {"MOVVF", 0xDBD0, STORES, 0xD5A06674, 114},
    {"MOVMF", 0xDBD4, XY_OPERAND | STORES, 0x81B97BD6, 108},
    {"MOVMF+3", 0xDBD7, XY_OPERAND | STORES, 0xC8B2654F, 75},
    {"MOVFA", 0xDBFC, GIVES_A | GIVES_FLAGS, 0x6DD3D105, 81},
    {"MOVAF", 0xDC0C, GIVES_ARG | GIVES_A | GIVES_FLAGS, 0x1E78CAE3, 121},
    {"MOVEF", 0xDC0F, GIVES_ARG | GIVES_A | GIVES_FLAGS, 0x401BE3DB, 88},
    {"ROUND", 0xDC1B, NO_ROUNDING, 0x92B48CB3, 28},
    {"SIGN", 0xDC2B, GIVES_A | GIVES_FLAGS, 0x033ADBCA, 21},
    {"SGN", 0xDC39, 0, 0x924C3A92, 341},
    {"FLOAT", 0xDC3C, 0, 0x366CFE78, 233},
    {"FLOATS", 0xDC44, 0, 0xA5A15A9E, 215},
    {"FLOATC", 0xDC49, 0, 0xD4855167, 135},
    {"FLOATB", 0xDC4F, A_IS_ZERO, 0x7CCEBC94, 112},
    {"ABS", 0xDC58, 0, 0xC7F8FBDE, 11},
    {"FCOMP", 0xDC5B, AY_OPERAND | GIVES_A | GIVES_FLAGS, 0xBB655440, 57},
    {"QINT", 0xDC9B, BELOW_32_BITS | TO_INTEGER, 0xE7AB6BC1, 429},
    {"INT", 0xDCCC, 0, 0x9921F73A, 693},
    {"FIN", 0xDCF3, TAKES_TEXT, 0xD50311C3, 32399},
    {"FINLOG", 0xDD7E, 0, 0x610D2F98, 680},
    {"FOUT", 0xDDDD, NO_FAC | GIVES_TEXT | GIVES_A | GIVES_Y, 0x33AC5778, 8200},
    {"SQR", 0xDF71, 0, 0xC29137AD, 29991},
    {"FPWR", 0xDF78, AY_OPERAND, 0x9B21E079, 24952},
    {"FPWRT", 0xDF7B, 0, 0x59D62CA9, 24125},
    {"NEGOP", 0xDFB4, 0, 0x90A41F99, 18},
    {"EXP", 0xDFED, 0, 0xC818AD92, 18581},
    {"POLYX", 0xE040, AY_SERIES, 0xFDA13964, 11570},
    {"POLY", 0xE056, AY_SERIES, 0x007ECAEA, 7882},
    {"RND", 0xE094, 0, 0x4D01ECD1, 1917},
    {"RND+3", 0xE097, SIGN_IN_FLAGS, 0x8E6BDE61, 2078},
    {"RND(0)", 0xE09B, A_IS_ZERO | SIGN_IN_FLAGS, 0x4B920014, 267},
    {"RND(1)", 0xE0BB, 0, 0xA932D307, 2793},
    {"RND(-1)", 0xE0D0, 0, 0xDE2129A9, 259},
    {"STRNEX", 0xE0E0, 0, 0xDE352603, 180},
    {"COS", 0xE261, 0, 0x40A6CEF8, 23340},
    {"SIN", 0xE268, 0, 0xF35CCC0D, 22202},
    {"TAN", 0xE2B1, 0, 0xD42B3A7C, 44893},
    {"ATN", 0xE30B, 0, 0x86F08D13, 37155},
};

typedef struct Bench {
    Rig rig;
    Guest guest;
    CbmFloatEntries entries;
} Bench;

typedef struct Answer {
    uint8_t bytes[ANSWER_SIZE];
    uint32_t cycles;
} Answer;

static Bench *create_bench(void) {
    Bench *bench = test_calloc(1, sizeof *bench);
    rig_start(&bench->rig, 0);
    for (size_t page = 0; page < BUS_PAGES; page++) {
        bench->rig.bus.read_pages[page] = bench->rig.ram + page * BUS_PAGE_SIZE;
        bench->rig.bus.write_pages[page] = bench->rig.ram + page * BUS_PAGE_SIZE;
    }
    guest6502_init(&bench->guest, &bench->rig.cpu);
    return bench;
}

static Bench *create_builtin(CbmFloatLayout layout) {
    Bench *bench = create_bench();
    uint8_t *ram = bench->rig.ram;
    guest_add_rom(&bench->guest, layout.basic_base, ram + layout.basic_base, ROM_SIZE, true);
    guest_add_rom(&bench->guest, KERNAL, ram + KERNAL, ROM_SIZE, true);
    cbm_float_entries_install(&bench->entries, &bench->guest, layout);
    return bench;
}

static Bench *create_vic20(void) {
    return create_builtin((CbmFloatLayout){BASIC, 0, TIMERS});
}

static Bench *create_original(void) {
    enum { CHRGET_IN_ROM = 0xE387, CHRGET_SIZE = 24 };
    if (!have_original_roms("vic20")) {
        skip();
    }
    Bench *bench = create_bench();
    uint8_t *ram = bench->rig.ram;
    load_original_rom(&bench->rig, "vic20-basic", BASIC);
    load_original_rom(&bench->rig, "vic20-kernal-pal", KERNAL);
    memcpy(ram + CHRGET, ram + CHRGET_IN_ROM, CHRGET_SIZE);
    ram[RAISE_ERROR] = JAM;
    return bench;
}

static uint32_t pick(uint32_t *seed, uint32_t count) {
    return next_random(seed) * count >> 24;
}

/* Zeros and ones are where carries and the original's faults are. */
static uint8_t random_byte(uint32_t *seed, bool awkward) {
    static const uint8_t edges[] = {0, 0, 0, 0xFF, 0xFF, 0x80, 0x7F, 1};
    return awkward && pick(seed, 4) ? edges[pick(seed, COUNT_OF(edges))] : (uint8_t)pick(seed, 256);
}

static Number random_number(uint32_t *seed) {
    bool awkward = pick(seed, 2);
    Number number = {.negative = pick(seed, 3) == 0};
    for (unsigned i = 0; i < 4; i++) {
        number.mantissa = number.mantissa << 8 | random_byte(seed, awkward);
    }
    number.mantissa |= 0x80000000;
    number.extension = random_byte(seed, awkward);
    switch (pick(seed, 8)) {
    case 0: number.exponent = random_byte(seed, true); break;
    case 1: number.exponent = (uint8_t)(0x58 + pick(seed, 0x50)); break;
    case 2: number.exponent = (uint8_t)(0x80 + pick(seed, 0x12)); break;
    case 3: /* a small whole number */
        number.exponent = (uint8_t)(0x81 + pick(seed, 7));
        number.mantissa &= ~(UINT32_MAX >> (number.exponent - 0x80));
        number.extension = 0;
        break;
    default: number.exponent = (uint8_t)(0x7A + pick(seed, 14)); break;
    }
    return number;
}

static void write_random_text(uint32_t *seed, char *text) {
    static const char oddities[] = "+-.E \xAA\xAB:X009";
    size_t length = 1 + pick(seed, pick(seed, 8) ? 10 : 45);
    for (size_t i = 0; i < length; i++) {
        text[i] = (char)('0' + pick(seed, 10));
    }
    if (pick(seed, 2)) {
        text[pick(seed, (uint32_t)length)] = '.';
    }
    text[length] = 0;
    if (pick(seed, 3) == 0) {
        length += (size_t)snprintf(text + length, 8, "E%d", (int)pick(seed, 170) - 120);
    }
    while (pick(seed, 4) == 0) {
        char oddity = oddities[pick(seed, sizeof oddities - 1)];
        text[pick(seed, 2) ? 0 : pick(seed, (uint32_t)length)] = oddity;
    }
}

static void set_operands(Bench *bench, unsigned traits, uint32_t *seed) {
    Guest *guest = &bench->guest;
    Number fac = random_number(seed);
    Number other = random_number(seed);
    if (pick(seed, 6) == 0) { /* nearly equal */
        other.exponent = fac.exponent;
        other.mantissa = (fac.mantissa + pick(seed, 3) - 1) | 0x80000000;
    }
    fac.exponent = traits & BELOW_32_BITS ? MIN(fac.exponent, 0x9F) : fac.exponent;
    fac.exponent = traits & NONZERO ? MAX(fac.exponent, 1) : fac.exponent;
    fac.extension = traits & TAKES_TEXT ? 0 : fac.extension;
    memset(bench->rig.ram, 0, CHRGET);
    cbm_fac_write(guest, fac);
    cbm_arg_write(guest, other);
    cbm_packed_write(guest, OPERAND, other);
    guest_write16(guest, 0x49, OPERAND);
    cbm_packed_write(guest, CBM_RND_SEED, random_number(seed));
    for (uint16_t i = 4; i < 10; i++) {
        guest_write(guest, TIMERS + i, random_byte(seed, false));
    }
}

static void set_registers(Bench *bench, unsigned traits, uint32_t *seed) {
    Guest *guest = &bench->guest;
    M6502 *cpu = &bench->rig.cpu;
    Number fac = cbm_fac_read(guest);
    cpu->a = traits & A_IS_ZERO ? 0 : random_byte(seed, true);
    cpu->x = random_byte(seed, false);
    cpu->y = random_byte(seed, true);
    cpu->p = (uint8_t)(M6502_ALWAYS | pick(seed, 2));
    guest6502_test(guest, fac.exponent);
    if (traits & SIGN_IN_FLAGS) {
        bool zero = traits & A_IS_ZERO || number_is_zero(fac);
        guest6502_test(guest, (uint8_t)(zero ? 0 : fac.negative ? -1 : 1));
        guest_write(guest, CBM_FAC, zero ? 0 : fac.exponent);
    }
    if (traits & (AY_OPERAND | AY_SERIES | XY_OPERAND)) {
        uint16_t address = traits & AY_SERIES ? 0xD9C1 : OPERAND;
        cpu->a = cpu->x = (uint8_t)address;
        cpu->y = (uint8_t)(address >> 8);
    }
    guest_write16(guest, CHRGOT + 1, TEXT);
    if (traits & TAKES_TEXT) { /* as CHRGET leaves things */
        char *text = (char *)bench->rig.ram + TEXT;
        write_random_text(seed, text);
        size_t spaces = strspn(text, " ");
        guest_write16(guest, CHRGOT + 1, (uint16_t)(TEXT + spaces));
        cpu->a = (uint8_t)text[spaces];
        guest6502_set_flag(guest, M6502_CARRY, cpu->a < '0' || cpu->a > '9');
    }
}

static uint32_t call(Bench *bench, uint16_t address) {
    if (bench->guest.entry_count == 0) {
        return call_original(&bench->rig, address, STOP);
    }
    Clock *clock = &bench->rig.bus.clock;
    bench->rig.cpu.s = 0xFF;
    guest_call(&bench->guest, address, STOP);
    Cycle start = clock->now;
    clock->deadline = start;
    guest_serve_traps(&bench->guest);
    assert_int_equal(bench->guest.halt, GUEST_RUNNING);
    uint32_t cycles = bench->guest.owed + (uint32_t)(clock->now - start);
    bench->guest.owed = 0;
    return cycles;
}

static uint8_t *note_register(uint8_t *next, const uint8_t *cells) {
    memcpy(next, cells, 5);
    next[5] = cells[5] >> 7;
    return next + 6;
}

static void note_results(const Bench *bench, const Subject *subject, uint8_t *next) {
    const uint8_t *ram = bench->rig.ram;
    const M6502 *cpu = &bench->rig.cpu;
    unsigned traits = subject->traits;
    if (!(traits & NO_FAC)) {
        next = note_register(next, ram + CBM_FAC);
        *next++ = traits & NO_ROUNDING ? 0 : ram[CBM_FAC_ROUNDING];
    }
    *next++ = traits & GIVES_A ? cpu->a : 0;
    *next++ = traits & GIVES_Y ? cpu->y : 0;
    *next++ = traits & GIVES_FLAGS ? cpu->p & (M6502_NEGATIVE | M6502_ZERO) : 0;
    *next++ = ram[CHRGOT + 1];
    memcpy(next, ram + 0x14, 2);
    memcpy(next + 2, ram + CBM_RND_SEED, CBM_FLOAT_SIZE);
    next += 2 + CBM_FLOAT_SIZE;
    if (traits & GIVES_ARG) {
        note_register(next, ram + CBM_ARG);
    } else if (traits & GIVES_INTEGER) {
        memcpy(next, ram + CBM_FAC + 1, 4);
    } else if (traits & GIVES_TEXT) {
        memcpy(next, ram + 0x100, strnlen((const char *)ram + 0x100, NUMBER_TEXT_SIZE));
    } else if ((traits & STORES) == STORES) {
        memcpy(next, ram + OPERAND, CBM_FLOAT_SIZE);
        memcpy(next + CBM_FLOAT_SIZE, ram + 0x57, 2 * (size_t)CBM_FLOAT_SIZE);
    }
}

static Answer ask(Bench *bench, const Subject *subject, uint32_t *seed) {
    set_operands(bench, subject->traits, seed);
    set_registers(bench, subject->traits, seed);
    Answer answer = {.cycles = call(bench, subject->address)};
    if (bench->rig.cpu.pc == RAISE_ERROR) {
        answer.bytes[0] = bench->rig.cpu.x;
        answer.cycles = 0;
    } else {
        assert_int_equal(bench->rig.cpu.pc, STOP);
        note_results(bench, subject, answer.bytes + 1);
    }
    return answer;
}

/* For the short moves, a few cycles are more than 3%. */
static void check_time(const Subject *subject, uint32_t mean) {
    uint32_t tolerance = MAX(subject->mean_cycles * 3 / 100, 12U);
    if (mean + tolerance < subject->mean_cycles || mean > subject->mean_cycles + tolerance) {
        fail_msg("%s takes %u cycles, not %u", subject->name, mean, subject->mean_cycles);
    }
}

static void check_recorded_answers(Bench *bench) {
    for (const Subject *subject = subjects; subject < subjects + COUNT_OF(subjects); subject++) {
        static uint8_t answers[RECORDED_SAMPLES][ANSWER_SIZE];
        uint32_t seed = subject->address;
        uint32_t cycles = 0;
        for (size_t i = 0; i < RECORDED_SAMPLES; i++) {
            Answer answer = ask(bench, subject, &seed);
            memcpy(answers[i], answer.bytes, ANSWER_SIZE);
            cycles += answer.cycles;
        }
        uint32_t checksum = bytes_crc32((ab_bytes){(const uint8_t *)answers, sizeof answers});
        if (checksum != subject->checksum) {
            fail_msg("%s gives the checksum 0x%08X", subject->name, checksum);
        }
        check_time(subject, cycles / RECORDED_SAMPLES);
    }
    test_free(bench);
}

TEST(entries_give_the_recorded_answers) {
    check_recorded_answers(create_vic20());
}

TEST(the_recorded_answers_are_the_originals) {
    check_recorded_answers(create_original());
}

static void print_bytes(const char *title, const uint8_t *bytes, size_t size) {
    printf("%10s", title);
    for (size_t i = 0; i < size; i++) {
        printf(" %02X", bytes[i]);
    }
    printf("\n");
}

static unsigned count_differences(Bench *ours, Bench *original, const Subject *subject,
                                  unsigned long samples, bool report) {
    unsigned differences = 0;
    double our_cycles = 0;
    double original_cycles = 0;
    double deviation = 0;
    uint32_t seed = ~(uint32_t)subject->address;
    for (unsigned long i = 0; i < samples; i++) {
        uint32_t same_seed = seed;
        uint32_t seed_to_show = seed;
        Answer answer = ask(ours, subject, &seed);
        Answer expected = ask(original, subject, &same_seed);
        our_cycles += answer.cycles;
        original_cycles += expected.cycles;
        deviation += abs((int)answer.cycles - (int)expected.cycles);
        if (memcmp(answer.bytes, expected.bytes, ANSWER_SIZE) != 0 && differences++ < 2) {
            set_operands(ours, subject->traits, &seed_to_show);
            print_bytes(subject->name, ours->rig.ram + CBM_FAC, CBM_FAC_ROUNDING - CBM_FAC + 1);
            print_bytes("ours", answer.bytes, ANSWER_SIZE);
            print_bytes("original", expected.bytes, ANSWER_SIZE);
        }
    }
    if (report && original_cycles > 0) {
        printf("%-9s %u differences; %.0f cycles, ours %+.1f%%, off by %.1f%% on average\n",
               subject->name, differences, original_cycles / (double)samples,
               100 * (our_cycles / original_cycles - 1), 100 * deviation / original_cycles);
    }
    return differences;
}

TEST(entries_agree_with_the_original) {
    const char *asked = getenv("ACHTBIT_FLOAT_SAMPLES");
    unsigned long samples = asked ? strtoul(asked, NULL, 10) : 50;
    Bench *original = create_original();
    Bench *ours = create_vic20();
    unsigned differences = 0;
    for (size_t i = 0; i < COUNT_OF(subjects); i++) {
        differences += count_differences(ours, original, &subjects[i], samples, asked != NULL);
    }
    test_free(ours);
    test_free(original);
    assert_int_equal(differences, 0);
}

TEST(constants_lie_where_the_original_has_them) {
    Bench *original = create_original();
    Bench *ours = create_vic20();
    size_t placed = 0;
    for (size_t address = BASIC; address < 0x10000; address++) {
        if (ours->rig.ram[address] != ours->guest.cpu_type->trap_opcode((uint16_t)address)) {
            assert_int_equal(ours->rig.ram[address], original->rig.ram[address]);
            placed++;
        }
    }
    assert_true(placed > 230);
    test_free(ours);
    test_free(original);
}

TEST(entries_move_to_the_addresses_of_the_c64) {
    Bench *bench = create_builtin((CbmFloatLayout){0xA000, 3, 0xDC00});
    cbm_fac_write(&bench->guest, cbm_packed_read(&bench->guest, 0xB9BC));
    call(bench, 0xE30E);
    call(bench, 0xBDDD);
    assert_string_equal((const char *)bench->rig.ram + 0x100, " .785398163");
    call(bench, 0xB97E);
    assert_int_equal(bench->rig.cpu.pc, 0xA437);
    test_free(bench);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(entries_give_the_recorded_answers),
        cmocka_unit_test(the_recorded_answers_are_the_originals),
        cmocka_unit_test(entries_agree_with_the_original),
        cmocka_unit_test(constants_lie_where_the_original_has_them),
        cmocka_unit_test(entries_move_to_the_addresses_of_the_c64),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
