/* What needs real keys: ESC, the editor at the prompt, and typing with interrupts off. */
#include "support/cpc_rig.h"

static void tap(ab_machine *machine, const char *key) {
    assert_true(ab_machine_key(machine, key, true));
    run_seconds(machine, 0.1);
    assert_true(ab_machine_key(machine, key, false));
    run_seconds(machine, 0.2);
}

static void break_in(ab_machine *machine) {
    tap(machine, "esc");
    tap(machine, "esc");
}

static ab_machine *start_program(void **state, const char *lines) {
    ab_machine *machine = boot_cpc("cpc6128", firmware_of(state), "");
    type_text(machine, lines);
    type_text(machine, "run\n");
    run_seconds(machine, 0.3);
    return machine;
}

/* The programs count in this byte. */
static bool is_counting(ab_machine *machine) {
    uint8_t before = ab_machine_peek(machine, 30000);
    run_seconds(machine, 0.05);
    return ab_machine_peek(machine, 30000) != before;
}

#define COUNTING "20 poke 30000,(peek(30000)+1)and 255:goto 20\n"

static void escape_pauses_and_then_breaks_in(void **state) {
    ab_machine *machine = start_program(state, COUNTING);
    tap(machine, "esc");
    assert_false(is_counting(machine));
    tap(machine, "space");
    assert_true(is_counting(machine));
    break_in(machine);
    assert_screen_shows(machine, "run\nBreak in 20\nReady");
    type_text(machine, "cont\n");
    run_seconds(machine, 0.2);
    assert_true(is_counting(machine));
    break_in(machine);
    assert_screen_shows(machine, "cont\nBreak in 20\nReady");
    ab_machine_destroy(machine);
}

static void the_key_that_ends_a_pause_is_typed(void **state) {
    ab_machine *machine = start_program(state, "10 while a$=\"\":a$=inkey$:wend:?\"got \"a$\n");
    tap(machine, "esc");
    tap(machine, "x");
    assert_screen_shows(machine, "got x");
    ab_machine_destroy(machine);
}

static void on_break_calls_its_subroutine_each_time(void **state) {
    ab_machine *machine =
        start_program(state, "10 on break gosub 30\n" COUNTING
                             "30 n=n+1:?n;:if n=2 then on break stop\n40 return\n");
    break_in(machine);
    assert_true(is_counting(machine));
    break_in(machine);
    break_in(machine);
    assert_screen_shows(machine, " 1  2\nBreak in 20");
    ab_machine_destroy(machine);
}

static void on_break_also_serves_input(void **state) {
    ab_machine *machine =
        start_program(state, "10 on break gosub 30:input a:?a*2:end\n30 ?\"no\":return\n");
    break_in(machine);
    type_text(machine, "21\n");
    run_until_text(machine, "no\n? 21\n 42", 1);
    ab_machine_destroy(machine);
}

static void on_break_cont_ignores_escape(void **state) {
    ab_machine *machine = start_program(state, "10 on break cont\n" COUNTING);
    break_in(machine);
    assert_true(is_counting(machine));
    ab_machine_destroy(machine);
}

static void escape_abandons_a_line_at_the_prompt(void **state) {
    ab_machine *machine = start_program(state, "10 oops\n");
    tap(machine, "esc");
    type_text(machine, "?1");
    tap(machine, "esc");
    type_text(machine, "auto 20\n");
    run_seconds(machine, 0.2);
    tap(machine, "esc");
    type_text(machine, "?2\n");
    run_seconds(machine, 0.3);
    assert_screen_shows(machine, "Syntax error in 10\n10 oops*Break*\n\nReady\n?1*Break*");
    assert_screen_shows(machine, "?1*Break*\nauto 20\n20 *Break*\n\nReady\n?2\n 2");
    ab_machine_destroy(machine);
}

/* Bit 4 clears the Gate Array's count of lines before it can ask for an interrupt. */
static void a_loop_of_outs_keeps_even_a_reset_away(void **state) {
    enum { CLOCK = 0xB8B4, RUNNING_LINE = 0xAE1D, FIRST_LINE = 0x172 };
    ab_machine *machine = start_program(state, "10 OUT &7F00,&X10010110:GOTO 10\n");
    uint8_t ticks = ab_machine_peek(machine, CLOCK);
    assert_true(ab_machine_key(machine, "shift", true));
    assert_true(ab_machine_key(machine, "ctrl", true));
    break_in(machine);
    run_seconds(machine, 1);
    assert_int_equal(ab_machine_peek(machine, CLOCK), ticks);
    assert_int_equal(read_le16(cpc_rig_ram(machine) + RUNNING_LINE), FIRST_LINE);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(escape_pauses_and_then_breaks_in),
        ON_BOTH_FIRMWARES(the_key_that_ends_a_pause_is_typed),
        ON_BOTH_FIRMWARES(on_break_calls_its_subroutine_each_time),
        ON_BOTH_FIRMWARES(on_break_also_serves_input),
        ON_BOTH_FIRMWARES(on_break_cont_ignores_escape),
        ON_BOTH_FIRMWARES(escape_abandons_a_line_at_the_prompt),
        ON_BOTH_FIRMWARES(a_loop_of_outs_keeps_even_a_reset_away),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
