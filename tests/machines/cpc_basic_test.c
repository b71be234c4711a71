/* The three CPCs on both firmwares: the prompt, typing, and the screen as text. */
#include "core/base.h"
#include "support/cpc_checks.h"

#include <string.h>

#define AT_EACH_PROMPT(name)                                                                       \
    static void check_##name(ab_machine *machine);                                                 \
    static void name(void **state) {                                                               \
        for (CpcModel model = CPC_464; model < CPC_MODELS; model++) {                              \
            ab_machine *machine =                                                                  \
                boot_cpc(cpc_model_name(model), firmware_of(state), "printer=text");               \
            check_##name(machine);                                                                 \
            ab_machine_destroy(machine);                                                           \
        }                                                                                          \
    }                                                                                              \
    static void check_##name(ab_machine *machine)

AT_EACH_PROMPT(every_printable_character_is_typed_and_read_back) {
    type_text(machine,
              "rem aaAAa !\"#$%&'()*+,-./0123456789:;<=>?@[\\]^_`{{|}£ the quick brown fox");
    run_seconds(machine, 0.1);
    assert_screen_shows(machine,
                        "aaAAa !\"#$%&'()*+,-./0123456789:;<=>?@[\\]^_`{|}£ the quick brown fox");
}

AT_EACH_PROMPT(text_is_read_in_any_mode_and_colour_after_scrolling) {
    static const char *const modes[] = {"mode 0:pen 9:paper 6", "mode 1:pen 0:paper 3", "mode 2"};
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        type_text(machine, modes[i]);
        type_text(machine, ":for i=1 to 40:?i*i:next\n");
        run_until_ready(machine, 10);
        assert_screen_shows(machine, " 1521\n 1600\nReady");
    }
}

AT_EACH_PROMPT(typing_waits_for_a_busy_program_and_input_is_no_prompt) {
    type_text(machine, "1 for i=1 to 5000:next:input a$:?#8,len(a$):input a$\nrun\n"
                       "abcdefghijklmnopqrstuvwxyz0123456789\n");
    run_seconds(machine, 2);
    assert_false(ab_machine_is_ready(machine));
    ab_buffer printed = {0};
    ab_machine_read_port(machine, AB_PORT_PRINTER, &printed);
    assert_non_null(strstr(ab_buffer_text(&printed), " 36 \n"));
    ab_buffer_free(&printed);
    type_text(machine, "x\n");
    run_until_ready(machine, 1);
}

AT_EACH_PROMPT(typing_waits_for_a_command_that_drops_keys_but_not_for_ever) {
    type_text(machine, "1 ?6*7\n2 rem a line that takes a while to list\nlist:list\nrun\n");
    run_until_text(machine, "run\n 42", 1);
    type_text(machine, "call &bb18:?6*9\nx");
    run_until_text(machine, " 54", 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(every_printable_character_is_typed_and_read_back),
        ON_BOTH_FIRMWARES(text_is_read_in_any_mode_and_colour_after_scrolling),
        ON_BOTH_FIRMWARES(typing_waits_for_a_busy_program_and_input_is_no_prompt),
        ON_BOTH_FIRMWARES(typing_waits_for_a_command_that_drops_keys_but_not_for_ever),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
