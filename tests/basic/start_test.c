/* Starting BASIC, and breaking into it, at the keyboard. */
#include "core/base.h"
#include "support/machine.h"

static void enter(ab_machine *machine, const char *text) {
    type_text(machine, text);
    run_until_ready(machine, 20);
}

static void memory_follows_the_expansion(void **state) {
    static const struct {
        const char *options;
        uint8_t first_page, end_page;
        const char *banner;
    } expansions[] = {
        {"ram=0", 16, 30, "3583 BYTES FREE"},     {"ram=3k", 4, 30, "6655 BYTES FREE"},
        {"ram=8k", 18, 64, "11775 BYTES FREE"},   {"ram=16k", 18, 96, "19967 BYTES FREE"},
        {"ram=24k", 18, 128, "28159 BYTES FREE"},
    };
    for (size_t i = 0; i < COUNT_OF(expansions); i++) {
        ab_machine *machine = boot_vic20(firmware_of(state), expansions[i].options);
        assert_int_equal(ab_machine_peek(machine, 44), expansions[i].first_page);
        assert_int_equal(ab_machine_peek(machine, 56), expansions[i].end_page);
        assert_screen_shows(machine, expansions[i].banner);
        ab_machine_destroy(machine);
    }
}

static void the_first_screen_and_cells_are_as_documented(void **state) {
    static const uint8_t jumps[] = {0x4C, 0x48, 0xD2, 0xAA, 0xD1, 0x91, 0xD3};
    static const uint8_t vectors[] = {0x3A, 0xC4, 0x83, 0xC4, 0x7C, 0xC5,
                                      0x1A, 0xC7, 0xE4, 0xC7, 0x86, 0xCE};
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    for (uint32_t i = 0; i < sizeof jumps; i++) {
        assert_int_equal(ab_machine_peek(machine, i), jumps[i]);
    }
    for (uint32_t i = 0; i < sizeof vectors; i++) {
        assert_int_equal(ab_machine_peek(machine, 0x0300 + i), vectors[i]);
    }
    ab_text_screen screen;
    ab_machine_text_screen(machine, &screen);
    assert_int_equal(screen.cells[2][0].character, '3');
    assert_int_equal(screen.cells[4][0].character, 'R');
    ab_machine_destroy(machine);
}

static void an_expanded_machine_restarts_as_a_plain_one(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "ram=8k");
    enter(machine, "poke 642,16:poke 781,0:sys 64970:sys 64818\n");
    run_until_text(machine, "3583 BYTES FREE", 5);
    ab_machine_destroy(machine);
}

/* As a cartridge does it, with a vector of its own in between. */
static void the_cold_start_can_be_made_in_parts(void **state) {
    static const uint8_t code[] = {
        0x20, 0x5B, 0xE4,             /* JSR: vectors */
        0xA9, 0x74, 0x8D, 0x00, 0x03, /* errors go straight to READY at $C474 */
        0x20, 0xA4, 0xE3,             /* JSR: memory */
        0x20, 0x04, 0xE4,             /* JSR: banner and NEW, which keeps one return address */
        0x4C, 0x74, 0xC4,
    };
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    poke_bytes(machine, 828, code, sizeof code);
    enter(machine, "poke 644,20:sys 828\n");
    assert_screen_shows(machine, "1023 BYTES FREE");
    enter(machine, "?6*7:?1/0\n");
    assert_screen_shows(machine, " 42");
    assert_false(ab_machine_screen_shows(machine, "ERROR"));
    ab_machine_destroy(machine);
}

static void stop_breaks_and_cont_goes_on(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    type_text(machine, "10 if a=0 then 10\n20 ?\"went\"+\" on\"\nrun\n");
    run_seconds(machine, 0.2);
    enter(machine, "{stop}");
    assert_screen_shows(machine, "BREAK IN 10");
    enter(machine, "a=1:cont\n");
    assert_screen_shows(machine, "WENT ON");
    ab_machine_destroy(machine);
}

static void a_brk_in_the_rom_makes_a_warm_start(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    enter(machine, "a=42:poke 36879,8:sys 52100\n");
    enter(machine, "?a;peek(36879)\n");
    assert_screen_shows(machine, " 42  27");
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(memory_follows_the_expansion),
        ON_BOTH_FIRMWARES(the_first_screen_and_cells_are_as_documented),
        ON_BOTH_FIRMWARES(an_expanded_machine_restarts_as_a_plain_one),
        ON_BOTH_FIRMWARES(the_cold_start_can_be_made_in_parts),
        ON_BOTH_FIRMWARES(stop_breaks_and_cont_goes_on),
        ON_BOTH_FIRMWARES(a_brk_in_the_rom_makes_a_warm_start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
