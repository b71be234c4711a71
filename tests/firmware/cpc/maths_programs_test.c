/* The maths entries as programs use them. */
#include <stdio.h>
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

TEST(the_464s_sign_of_256_is_right_unlike_the_originals) {
    enum { INTEGER_SIGN = 0xBDCA };
    ab_machine *machine = cpc_rig_start("cpc464", AB_FIRMWARE_BUILTIN, "");
    assert_int_equal(cpc_rig_call_address(machine, INTEGER_SIGN, (CpcRegisters){.hl = 256}).a, 1);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_original_basic_computes_on_the_built_in_entries),
        cmocka_unit_test(the_464s_sign_of_256_is_right_unlike_the_originals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
