/* The maths entries as programs use them. */
#include <string.h>

#include "firmware/cpc/maths.h"
#include "support/cpc_floats.h"

static const char *const models[CPC_MODELS] = {"cpc464", "cpc664", "cpc6128"};

#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)

static ab_machine *boot_with_original_basic(const char *model) {
    ab_machine *original = boot_cpc(model, AB_FIRMWARE_ORIGINAL, "");
    ab_config config = test_config(model, AB_FIRMWARE_BUILTIN, "");
    ab_machine *machine = create_machine(&config);
    ab_bytes basic = {cpc_rom(cpc_of(original), 0), CPC_BLOCK_SIZE};
    assert_true(cpc_add_rom(cpc_of(machine), 0, basic, NULL));
    ab_machine_destroy(original);
    run_until_text(machine, "Ready", 10);
    return machine;
}

/* Destroys the machine. */
static ab_buffer screen_after_sums(ab_machine *machine) {
    ab_buffer screen = {0};
    type_text(machine, "1 MODE 2:RANDOMIZE 7:a%=-300:b%=7\n"
                       "2 ?a%+b%;a%-b%;a%*b%;a%*a%;a%\\b%;a% MOD b%;-a%;SGN(a%);a%<b%;HEX$(a%)\n"
                       "3 FOR i=1 TO 5 STEP 2:x=(RND-.4)*10^i:y=ABS(x):IF i=3 THEN DEG\n"
                       "4 ?x+PI;x-1;x/3;INT(x);FIX(x);CINT(x/9);ROUND(x,1);SQR(y);y^-2.5;RND(0)\n"
                       "5 ?LOG(y);LOG10(y);EXP(x/y);SIN(x);COS(x);TAN(x);ATN(x);SGN(x);x>i:NEXT\n"
                       "6 ?1/0;1E38*9;VAL(\"-1.5e9\");USING\"##.##\";PI:?SQR(-1)\n"
                       "RUN\n");
    run_until_text(machine, "Improper argument in 6", 20);
    ab_machine_screen_text(machine, &screen);
    buffer_append_byte(&screen, 0);
    *strstr((char *)screen.data, " in 6") = '\0';
    ab_machine_destroy(machine);
    return screen;
}

TEST(each_original_basic_computes_on_the_built_in_entries) {
    for (CpcModel model = 0; model < CPC_MODELS; model++) {
        ab_buffer theirs = screen_after_sums(boot_cpc(models[model], AB_FIRMWARE_ORIGINAL, ""));
        ab_buffer ours = screen_after_sums(boot_with_original_basic(models[model]));
        assert_string_equal((char *)ours.data, (char *)theirs.data);
        ab_buffer_free(&theirs);
        ab_buffer_free(&ours);
    }
}

enum { PATCH = 0xA000, CALL = 0xCD, JP = 0xC3, RET = 0xC9 };

static void patch(ab_machine *machine, MathsEntry entry, const uint8_t *code, size_t size) {
    poke_bytes(machine, PATCH, code, size);
    poke_bytes(machine, maths_vector(cpc_of(machine)->model, entry), (uint8_t[]){JP, WORD(PATCH)},
               3);
}

static void assert_answer(ab_machine *machine, const char *line, const char *answer) {
    type_text(machine, "CLS:");
    type_text(machine, line);
    run_until_text(machine, answer, 2);
}

/* Each routine in turn is wrapped in one that adds one to its result's exponent. */
TEST(basic_calls_patched_vectors) {
    static const struct {
        MathsEntry entry;
        const char *line, *answer;
    } cases[] = {
        {MATHS_SQR, "?1+SQR(9)*2;0\n", " 13  0"},
        {MATHS_EXP, "?EXP(0);1\n", " 2  1"},
        {MATHS_LOG, "?LOG(2)\n", " 1.38629436"},
        {MATHS_LOG10, "?LOG10(100);2\n", " 4  2"},
        {MATHS_SIN, "?SIN(2)\n", " 1.81859485"},
        {MATHS_COS, "?COS(0);3\n", " 2  3"},
        {MATHS_TAN, "?TAN(1)\n", " 3.11481545"},
        {MATHS_ATN, "?ATN(1)\n", " 1.57079633"},
        {MATHS_ADD, "?1.5+2+3;1+1\n", " 20  2"},
        {MATHS_SUBTRACT_FROM, "?9.5-2*2-1<20;7.5-1\n", " 0  13"},
        {MATHS_MULTIPLY, "?1-1.5*2*3+1;4\n", "-34  4"},
        {MATHS_DIVIDE, "?-(12/3/2);5\n", "-8  5"},
        {MATHS_POWER, "?1+2*3^2-1;6\n", " 36  6"},
    };
    for (CpcModel model = 0; model < CPC_MODELS; model++) {
        ab_machine *machine = boot_cpc(models[model], firmware_of(state), "");
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            uint16_t vector = maths_vector(model, cases[i].entry);
            /* PUSH HL: CALL the old vector: POP IX: INC (IX+4): RET */
            uint8_t code[13] = {0xE5, CALL, WORD(PATCH + 10), 0xDD, 0xE1, 0xDD, 0x34, 4, RET};
            memcpy(code + 10, cpc_rig_ram(machine) + vector, OS_VECTOR_SIZE);
            patch(machine, cases[i].entry, code, sizeof code);
            assert_answer(machine, cases[i].line, cases[i].answer);
            poke_bytes(machine, vector, code + 10, OS_VECTOR_SIZE);
        }
        ab_machine_destroy(machine);
    }
}

TEST(a_patched_routines_flags_name_its_error) {
    enum { LD_A = 0x3E, OR_A = 0xB7 };
    ab_machine *machine = boot_cpc("cpc6128", firmware_of(state), "");
    patch(machine, MATHS_POWER, (uint8_t[]){LD_A, 0, OR_A, RET}, 4);
    assert_answer(machine, "?7^2+70\n", " 77");
    assert_screen_shows(machine, "Division by zero");
    patch(machine, MATHS_POWER, (uint8_t[]){LD_A, 0xFF, OR_A, RET}, 4);
    assert_answer(machine, "?8^2+80\n", " 88");
    assert_screen_shows(machine, "Overflow");
    patch(machine, MATHS_POWER, (uint8_t[]){LD_A, 1, OR_A, RET}, 4);
    assert_answer(machine, "?7^2+70\n", "Improper argument");
    ab_machine_destroy(machine);
}

/* Newton's iteration on the other entries, as in "CPC Intern". */
TEST(a_faster_square_root_can_be_patched_in) {
    enum { RADICAND = 0xA100, GUESS = 0xA108, LD_B = 0x06, LD_DE = 0x11, EX_DE_HL = 0xEB };
    enum { PUSH_BC = 0xC5, POP_BC = 0xC1, PUSH_HL = 0xE5, DJNZ = 0x10 };
    enum { COPY = 0xBD61, ADD = 0xBD7C, DIVIDE = 0xBD88 };
    /* clang-format off */
    static const uint8_t code[] = {
        LD_DE, WORD(RADICAND), EX_DE_HL, CALL, WORD(COPY), EX_DE_HL,
        LD_B, 3,
        PUSH_BC,
        LD_DE, WORD(GUESS), EX_DE_HL, CALL, WORD(COPY), EX_DE_HL,
        LD_DE, WORD(RADICAND), CALL, WORD(COPY),
        LD_DE, WORD(GUESS), CALL, WORD(DIVIDE),
        LD_DE, WORD(GUESS), CALL, WORD(ADD),
        PUSH_HL, 0xDD, 0xE1, 0xDD, 0x35, 4, /* POP IX: DEC (IX+4) */
        POP_BC, DJNZ, (uint8_t)-36,
        RET,
    };
    /* clang-format on */
    ab_machine *machine = boot_cpc("cpc6128", firmware_of(state), "");
    patch(machine, MATHS_SQR, code, sizeof code);
    assert_answer(machine, "?SQR(2)\n", " 1.41421569"); /* 577/408, after three rounds */
    ab_machine_destroy(machine);
}

TEST(the_464s_sign_of_256_is_right_unlike_the_originals) {
    enum { INTEGER_SIGN = 0xBDCA };
    ab_machine *machine = cpc_rig_start("cpc464", AB_FIRMWARE_BUILTIN, "");
    assert_int_equal(cpc_rig_call_address(machine, INTEGER_SIGN, (CpcRegisters){.hl = 256}).a, 1);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_original_basic_computes_on_the_built_in_entries),
        ON_BOTH_FIRMWARES(basic_calls_patched_vectors),
        ON_BOTH_FIRMWARES(a_patched_routines_flags_name_its_error),
        ON_BOTH_FIRMWARES(a_faster_square_root_can_be_patched_in),
        cmocka_unit_test(the_464s_sign_of_256_is_right_unlike_the_originals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
