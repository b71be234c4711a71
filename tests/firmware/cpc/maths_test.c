/* Calls every maths entry of each model with seeded operands. See support/cpc_floats.h. */
#include "firmware/cpc/maths.h"

#include "support/cpc_floats.h"

enum { FIRST = 0x8000, SECOND = 0x8010, INTEGER_SIGN = 0xBDCA };

/* What an entry is given, and which of its results count. */
enum {
    INTO_DE = 1 << 0,
    GIVES_FLOAT = 1 << 1,
    GIVES_OUTCOME = 1 << 2,
    GIVES_WORD = 1 << 3,
    GIVES_LONG = 1 << 4,
    GIVES_FRACTION = 1 << 5,
    GIVES_DECIMAL = 1 << 6,
    GIVES_A = 1 << 7,
    GIVES_CARRY = 1 << 8,
    GIVES_ZERO = 1 << 9,
    GIVES_SIGN = 1 << 10,
    GIVES_HL = 1 << 11,
    GIVES_BCE = 1 << 12,
    HL_IF_CARRY = 1 << 13,
    HL_UNLESS_CARRY = 1 << 14,
    DIVIDES = 1 << 15,
    KEEPS_BC_DE = 1 << 16,
    ORDER = GIVES_A | GIVES_CARRY | GIVES_ZERO | GIVES_SIGN | KEEPS_BC_DE,
    COMPUTES = GIVES_FLOAT | GIVES_OUTCOME,
};

typedef struct Subject {
    FloatRecord record;
    unsigned traits;
} Subject;

/* In the order of MathsEntry, then the 464's for integers. The times are the 6128's where it has
 * the entry. */
static const Subject subjects[] = {
    {{"copy", 0x9E377713, 115}, GIVES_FLOAT | GIVES_CARRY | KEEPS_BC_DE},
    {{"from word", 0xE62218E0, 124}, INTO_DE | GIVES_FLOAT},
    {{"from long", 0x038E23D9, 204}, GIVES_FLOAT | GIVES_CARRY | KEEPS_BC_DE},
    {{"to word", 0xFD6036D3, 199}, GIVES_WORD},
    {{"round", 0xBBEDEB4B, 282}, GIVES_LONG},
    {{"fix", 0xADB16C2A, 268}, GIVES_LONG | GIVES_FRACTION},
    {{"int", 0x0CDD7915, 285}, GIVES_LONG},
    {{"to decimal", 0x871AAB90, 2817}, GIVES_DECIMAL},
    {{"scale", 0x6EC3A1EF, 1593}, COMPUTES},
    {{"add", 0xA3027A21, 285}, COMPUTES},
    {{"subtract", 0x42702985, 299}, COMPUTES},
    {{"subtract from", 0x5F719B85, 297}, COMPUTES},
    {{"multiply", 0x786F5F56, 1021}, COMPUTES},
    {{"divide", 0x79C4B416, 1348}, COMPUTES},
    {{"shift", 0x9AA996FE, 88}, GIVES_FLOAT},
    {{"compare", 0xA9AE614A, 102}, ORDER},
    {{"negate", 0xFBA335A7, 80}, GIVES_FLOAT | KEEPS_BC_DE},
    {{"sign", 0xE900F26E, 91}, ORDER},
    {{"set degrees", 0x862F32E6, 64}, KEEPS_BC_DE},
    {{"pi", 0xCD16FA9F, 121}, GIVES_FLOAT | GIVES_CARRY},
    {{"sqr", 0x12C1BEB7, 14345}, COMPUTES},
    {{"power", 0x50076CDA, 9925}, COMPUTES},
    {{"log", 0x240B53F5, 6846}, COMPUTES},
    {{"log10", 0xB19A4FB7, 6768}, COMPUTES},
    {{"exp", 0x2F3EB899, 4206}, COMPUTES},
    {{"sin", 0x2716AB81, 7975}, COMPUTES},
    {{"cos", 0x64E9B408, 8224}, COMPUTES},
    {{"tan", 0xA2F5F354, 17111}, COMPUTES},
    {{"atn", 0xAABD1B1A, 15676}, COMPUTES},
    {{"from five bytes", 0x92C2A5D5, 191}, COMPUTES},
    {{"reset seed", 0x90A8C970, 76}, 0},
    {{"set seed", 0x31B1E114, 185}, 0},
    {{"random", 0x64DE06B0, 1078}, COMPUTES},
    {{"last random", 0x465AFAEF, 163}, COMPUTES},
    {{"signed to decimal", 0xDAE08FC4, 82}, GIVES_HL | GIVES_BCE},
    {{"unsigned to decimal", 0xB69C3002, 66}, GIVES_HL | GIVES_BCE},
    {{"apply sign", 0x44410BCB, 72}, GIVES_HL | GIVES_CARRY},
    {{"integer add", 0xADBFBA2A, 67}, GIVES_HL | GIVES_CARRY | GIVES_ZERO | KEEPS_BC_DE},
    {{"integer subtract", 0x03972A45, 67}, GIVES_HL | GIVES_CARRY | GIVES_ZERO | KEEPS_BC_DE},
    {{"integer subtract from", 0x60613295, 68}, GIVES_HL | GIVES_CARRY | GIVES_ZERO | KEEPS_BC_DE},
    {{"integer multiply", 0xD923CDA5, 165}, HL_IF_CARRY},
    {{"integer divide", 0x1149221D, 268}, HL_IF_CARRY | DIVIDES},
    {{"integer modulo", 0xBCF9D16F, 273}, HL_IF_CARRY | DIVIDES},
    {{"unsigned multiply", 0xE97F990E, 93}, HL_UNLESS_CARRY},
    {{"unsigned divide", 0xE41CC99B, 227}, HL_IF_CARRY | DIVIDES},
    {{"integer compare", 0xF1DFBED1, 72}, GIVES_HL | ORDER},
    {{"integer negate", 0x6BDFD37D, 69}, GIVES_HL | GIVES_CARRY | KEEPS_BC_DE},
    {{"integer sign", 0x66344DDA, 68}, GIVES_HL | ORDER},
};

typedef struct Trial {
    ab_machine *machines[2]; /* built-in, original */
    CpcModel model;
    MathsEntry entry;
} Trial;

static uint16_t random_word(uint32_t *seed) {
    static const uint16_t edges[] = {0, 1, 2, 0x7FFF, 0x8000, 0xFFFF};
    uint32_t bits = random_bits(seed);
    uint16_t word = (uint16_t)((bits & UINT16_MAX) >> random_bits(seed) % 16);
    unsigned form = random_bits(seed) % 8;
    return form == 0 ? edges[bits % COUNT_OF(edges)] : form < 3 ? (uint16_t)-word : word;
}

static CpcRegisters prepare(const Trial *trial, ab_machine *machine, uint32_t seed,
                            FloatAnswer *answer) {
    CpcOs cells = {.model = trial->model};
    Number first = random_float(&seed);
    Number second = random_partner(first, &seed);
    /* The 464's original loses the sign of a number to the power of one. */
    if (trial->entry == MATHS_POWER && second.exponent == 0x81 && second.mantissa == 0x80000000 &&
        !second.negative) {
        first.negative = false;
    }
    poke_float(machine, FIRST, first);
    poke_float(machine, SECOND, second);
    write_le32(cpc_rig_ram(machine) + maths_seed_cell(&cells), random_bits(&seed));
    cpc_rig_ram(machine)[maths_degrees_cell(&cells)] = random_bits(&seed) % 2 ? 0xFF : 0;

    CpcRegisters in = {.hl = FIRST, .de = SECOND, .bc = (uint16_t)random_bits(&seed)};
    in.a = (uint8_t)random_word(&seed);
    if (subjects[trial->entry].traits & INTO_DE) {
        in.hl = random_word(&seed);
        in.de = FIRST;
    } else if (trial->entry >= MATHS_ENTRIES) {
        in.hl = random_word(&seed);
        in.de = random_word(&seed);
    }
    /* It writes astray if a scaling overflows before its last step of 13. */
    if (trial->entry == MATHS_SCALE && in.a <= 0x80 && first.exponent + 4 * in.a > UINT8_MAX) {
        in.a %= 14;
    }
    /* It gives a positive multiple of 256 the sign 0. */
    if (maths_vector(trial->model, trial->entry) == INTEGER_SIGN && in.h != 0) {
        in.l |= 1;
    }
    answer_add_float(answer, first);
    answer_add_float(answer, second);
    answer_add(answer, " %02X %04X %04X %04X ->", in.a, in.bc, in.de, in.hl);
    return in;
}

static void describe_registers(FloatAnswer *answer, unsigned traits, CpcRegisters out) {
    bool carry = out.f & Z80_CARRY;
    unsigned flags = traits & GIVES_ZERO ? Z80_ZERO : 0;
    flags |= traits & GIVES_SIGN ? Z80_SIGN : 0;
    if (traits &
        (GIVES_CARRY | GIVES_OUTCOME | GIVES_WORD | GIVES_LONG | HL_IF_CARRY | HL_UNLESS_CARRY)) {
        flags |= Z80_CARRY;
    }
    if (!carry) {
        flags |= traits & GIVES_OUTCOME ? Z80_ZERO | Z80_SIGN : traits & DIVIDES ? Z80_ZERO : 0;
    } else if (traits & (GIVES_WORD | GIVES_FRACTION)) {
        flags |= Z80_ZERO | Z80_SIGN;
        traits |= GIVES_A;
    }
    answer_add(answer, " F=%02X", out.f & flags);
    if (traits & GIVES_A) {
        answer_add(answer, " A=%02X", out.a);
    }
    /* The 464's original loses HL in an overflow. */
    if (traits & (GIVES_HL | GIVES_LONG | GIVES_DECIMAL) || (traits & COMPUTES) == GIVES_FLOAT ||
        traits & (carry ? HL_IF_CARRY | GIVES_WORD | GIVES_FLOAT : HL_UNLESS_CARRY)) {
        answer_add(answer, " HL=%04X", out.hl);
    }
    if (traits & (KEEPS_BC_DE | GIVES_BCE | GIVES_DECIMAL | GIVES_WORD) ||
        (carry && traits & GIVES_LONG)) {
        answer_add(answer, " BC=%04X E=%02X", out.bc, out.e);
    }
    if (traits & (KEEPS_BC_DE | DIVIDES)) {
        answer_add(answer, " DE=%04X", out.de);
    }
}

static FloatAnswer ask(const void *subject, bool of_original, uint32_t seed) {
    const Trial *trial = subject;
    ab_machine *machine = trial->machines[of_original];
    const uint8_t *ram = cpc_rig_ram(machine);
    unsigned traits = subjects[trial->entry].traits;
    CpcOs cells = {.model = trial->model};
    FloatAnswer answer = {0};
    CpcRegisters in = prepare(trial, machine, seed, &answer);
    CpcRegisters out = cpc_rig_call_address(machine, maths_vector(trial->model, trial->entry), in);
    answer.microseconds = out.microseconds;
    if (trial->entry == MATHS_COPY) {
        assert_int_equal(out.a, trial->model == CPC_464 ? ram[SECOND + 4] : in.a);
    }
    describe_registers(&answer, traits, out);
    if (traits & (GIVES_LONG | GIVES_DECIMAL)) {
        /* Of a zero's digits only the first byte is set. */
        answer_add(&answer, " %08X",
                   traits & GIVES_DECIMAL && out.c == 1 ? ram[FIRST] : read_le32(ram + FIRST));
    } else {
        answer_add_float(&answer, locomotive_float_unpack(ram + FIRST));
    }
    answer_add_float(&answer, locomotive_float_unpack(ram + SECOND));
    answer_add(&answer, " %08X %02X", read_le32(ram + maths_seed_cell(&cells)),
               ram[maths_degrees_cell(&cells)]);
    return answer;
}

static void judge_model(const char *name, CpcModel model) {
    bool have_original = have_original_roms(name);
    Trial trial = {.model = model};
    trial.machines[0] = start_quiet_rig(name, AB_FIRMWARE_BUILTIN);
    trial.machines[1] = have_original ? start_quiet_rig(name, AB_FIRMWARE_ORIGINAL) : NULL;
    bool good = true;
    for (size_t i = 0; i < (model == CPC_464 ? COUNT_OF(subjects) : MATHS_ENTRIES); i++) {
        trial.entry = (MathsEntry)i;
        if (maths_vector(model, trial.entry)) {
            good &= judge_floats(&subjects[i].record, ask, &trial, have_original);
        }
    }
    ab_machine_destroy(trial.machines[0]);
    ab_machine_destroy(trial.machines[1]);
    assert_true(good);
}

TEST(the_464s_entries_answer_as_the_original) {
    judge_model("cpc464", CPC_464);
}

TEST(the_664s_entries_answer_as_the_original) {
    judge_model("cpc664", CPC_664);
}

TEST(the_6128s_entries_answer_as_the_original) {
    judge_model("cpc6128", CPC_6128);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_464s_entries_answer_as_the_original),
        cmocka_unit_test(the_664s_entries_answer_as_the_original),
        cmocka_unit_test(the_6128s_entries_answer_as_the_original),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
