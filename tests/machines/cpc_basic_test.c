/* The three CPCs on their original ROMs: the prompt, typing, and the screen as text. */
#include "core/base.h"
#include "support/machine.h"

#include <string.h>

static ab_machine *boot(void **state) {
    ab_config config = test_config(*state, AB_FIRMWARE_ORIGINAL, "printer=text");
    ab_machine *machine = create_machine(&config);
    run_until_ready(machine, 3);
    assert_screen_shows(machine, "Ready");
    return machine;
}

static void every_printable_character_is_typed_and_read_back(void **state) {
    ab_machine *machine = boot(state);
    type_text(machine,
              "rem aaAAa !\"#$%&'()*+,-./0123456789:;<=>?@[\\]^_`{{|}£ the quick brown fox");
    run_seconds(machine, 0.1);
    assert_screen_shows(machine,
                        "aaAAa !\"#$%&'()*+,-./0123456789:;<=>?@[\\]^_`{|}£ the quick brown fox");
    ab_machine_destroy(machine);
}

static void text_is_read_in_any_mode_and_colour_after_scrolling(void **state) {
    ab_machine *machine = boot(state);
    static const char *const modes[] = {"mode 0:pen 9:paper 6", "mode 1:pen 0:paper 3", "mode 2"};
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        type_text(machine, modes[i]);
        type_text(machine, ":for i=1 to 40:?i*i:next\n");
        run_until_ready(machine, 10);
        assert_screen_shows(machine, " 1521\n 1600\nReady");
    }
    ab_machine_destroy(machine);
}

static void typing_waits_for_a_busy_program_and_input_is_no_prompt(void **state) {
    ab_machine *machine = boot(state);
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
    ab_machine_destroy(machine);
}

#define ON_EACH_MODEL(test)                                                                        \
    {#test " (464)", test, NULL, NULL, "cpc464"}, {#test " (664)", test, NULL, NULL, "cpc664"}, {  \
#test " (6128)", test, NULL, NULL, "cpc6128"                                               \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_EACH_MODEL(every_printable_character_is_typed_and_read_back),
        ON_EACH_MODEL(text_is_read_in_any_mode_and_colour_after_scrolling),
        ON_EACH_MODEL(typing_waits_for_a_busy_program_and_input_is_no_prompt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
