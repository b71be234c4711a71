/* The window's keyboard: events as hosts with various layouts send them, into a VIC-20. */
#include "desktop/host_keys.h"
#include "support/machine.h"

#include <stdio.h>

enum { CELL_CURRENT_KEY = 0xC5, CELL_TEXT_COLOUR = 0x286, CELL_MODIFIERS = 0x28D };
enum { NO_KEY = 64, RED = 2, SHIFT_IS_DOWN = 1, COMMODORE_IS_DOWN = 2 };

static ab_machine *machine;
static HostKeys keys;

static int boot(void **state __attribute__((unused))) {
    machine = boot_vic20(AB_FIRMWARE_BUILTIN, "");
    keys = (HostKeys){0};
    return 0;
}

static int switch_off(void **state __attribute__((unused))) {
    ab_machine_destroy(machine);
    return 0;
}

static void send_key(uint32_t type, SDL_Keysym key, bool repeat) {
    SDL_Event event = {.key = {.type = type, .repeat = repeat, .keysym = key}};
    host_keys_handle(&keys, machine, &event);
}

static void send_text(const char *text) {
    SDL_Event event = {.text.type = SDL_TEXTINPUT};
    snprintf(event.text.text, sizeof event.text.text, "%s", text);
    host_keys_handle(&keys, machine, &event);
}

static void down(SDL_Scancode scancode, uint16_t modifiers, const char *text) {
    send_key(SDL_KEYDOWN, (SDL_Keysym){.scancode = scancode, .sym = text[0], .mod = modifiers},
             false);
    if (text[0]) {
        send_text(text);
    }
}

static void up(SDL_Scancode scancode) {
    send_key(SDL_KEYUP, (SDL_Keysym){.scancode = scancode}, false);
}

static void tap(SDL_Scancode scancode, uint16_t modifiers, const char *text) {
    down(scancode, modifiers, text);
    up(scancode);
}

static uint8_t peek_later(uint16_t address) {
    run_seconds(machine, 0.5);
    return ab_machine_peek(machine, address);
}

static void assert_typed(const char *text) {
    assert_int_equal(peek_later(CELL_CURRENT_KEY), NO_KEY);
    assert_screen_shows(machine, text);
}

TEST(characters_come_from_the_layout) {
    tap(SDL_SCANCODE_Y, 0, "z");
    down(SDL_SCANCODE_LSHIFT, KMOD_LSHIFT, "");
    tap(SDL_SCANCODE_0, KMOD_LSHIFT, "=");
    tap(SDL_SCANCODE_RIGHTBRACKET, KMOD_LSHIFT, "*");
    up(SDL_SCANCODE_LSHIFT);
    tap(SDL_SCANCODE_8, KMOD_RALT, "[");
    tap(SDL_SCANCODE_NONUSBACKSLASH, 0, "<");
    tap(SDL_SCANCODE_APOSTROPHE, 0, "\xC3\xA4"); /* which the machine lacks */
    send_text("\xC2\xA3!");                      /* from an input method */
    assert_typed("Z=*[<\xC2\xA3!");
}

TEST(a_key_is_down_as_long_as_the_hosts) {
    down(SDL_SCANCODE_Q, 0, "q");
    for (unsigned repeat = 0; repeat < 3; repeat++) {
        assert_int_not_equal(peek_later(CELL_CURRENT_KEY), NO_KEY);
        send_key(SDL_KEYDOWN, (SDL_Keysym){.scancode = SDL_SCANCODE_Q}, true);
        send_text("q");
    }
    up(SDL_SCANCODE_Q);
    down(SDL_SCANCODE_W, 0, "w");
    host_keys_release_all(&keys, machine);
    assert_typed("QW");
    assert_false(ab_machine_screen_shows(machine, "QQ"));
}

TEST(editing_keys) {
    tap(SDL_SCANCODE_A, 0, "a");
    tap(SDL_SCANCODE_C, 0, "c");
    tap(SDL_SCANCODE_LEFT, 0, "");
    tap(SDL_SCANCODE_INSERT, 0, "");
    tap(SDL_SCANCODE_X, 0, "x");
    assert_typed("AXC");
    tap(SDL_SCANCODE_BACKSPACE, 0, "");
    assert_typed("AC");
    tap(SDL_SCANCODE_HOME, KMOD_LSHIFT, "");
    assert_typed("");
    assert_false(ab_machine_screen_shows(machine, "READY"));
}

TEST(chords_by_character) {
    down(SDL_SCANCODE_LCTRL, KMOD_LCTRL, "");
    tap(SDL_SCANCODE_3, KMOD_LCTRL, "\""); /* a French keyboard */
    up(SDL_SCANCODE_LCTRL);
    assert_int_equal(peek_later(CELL_TEXT_COLOUR), RED);
    down(SDL_SCANCODE_LALT, KMOD_LALT, "");
    tap(SDL_SCANCODE_Q, KMOD_LALT, "a");
    assert_int_equal(peek_later(CELL_MODIFIERS), COMMODORE_IS_DOWN);
    up(SDL_SCANCODE_LALT);
    assert_typed("\xE2\x94\x8C "); /* the corner on the A key, and no A */
    down(SDL_SCANCODE_RSHIFT, KMOD_RSHIFT, "");
    assert_int_equal(peek_later(CELL_MODIFIERS), SHIFT_IS_DOWN);
}

TEST(keys_and_chords_by_position) {
    keys.positional = true;
    tap(SDL_SCANCODE_Y, 0, "z");
    tap(SDL_SCANCODE_LEFTBRACKET, 0, "[");
    down(SDL_SCANCODE_LSHIFT, KMOD_LSHIFT, "");
    tap(SDL_SCANCODE_2, KMOD_LSHIFT, "@");
    tap(SDL_SCANCODE_2, KMOD_LSHIFT, "@");
    up(SDL_SCANCODE_LSHIFT);
    assert_typed("Y@\"\"");
    down(SDL_SCANCODE_TAB, 0, "");
    tap(SDL_SCANCODE_3, 0, "3");
    assert_int_equal(peek_later(CELL_TEXT_COLOUR), RED);
}

TEST(joystick_keys_take_no_letters) {
    down(SDL_SCANCODE_KP_7, 0, "7");
    tap(SDL_SCANCODE_KP_0, 0, "0");
    assert_int_equal(host_keys_take_switches(&keys),
                     AB_JOYSTICK_UP | AB_JOYSTICK_LEFT | AB_JOYSTICK_FIRE);
    assert_int_equal(host_keys_take_switches(&keys), AB_JOYSTICK_UP | AB_JOYSTICK_LEFT);
    up(SDL_SCANCODE_KP_7);
    keys.cursor_joystick = true;
    down(SDL_SCANCODE_RIGHT, 0, "");
    down(SDL_SCANCODE_LCTRL, KMOD_LCTRL, "");
    tap(SDL_SCANCODE_W, KMOD_LCTRL, "w");
    assert_int_equal(host_keys_take_switches(&keys), AB_JOYSTICK_RIGHT | AB_JOYSTICK_FIRE);
    assert_typed("READY.                W");
}

static int boot_cpc(void **state __attribute__((unused))) {
    machine = NULL;
    keys = (HostKeys){0};
    if (have_original_roms("cpc6128")) {
        ab_config config = test_config("cpc6128", AB_FIRMWARE_ORIGINAL, "");
        machine = create_machine(&config);
        run_until_ready(machine, 5);
        run_seconds(machine, 0.1);
    }
    return 0;
}

static void tap_on_cpc(SDL_Scancode scancode, const char *text) {
    if (!machine) {
        skip();
    }
    tap(scancode, 0, text);
    run_seconds(machine, 0.2);
}

TEST(the_cpcs_own_keys) {
    tap_on_cpc(SDL_SCANCODE_X, "x");
    tap_on_cpc(SDL_SCANCODE_Y, "y");
    tap_on_cpc(SDL_SCANCODE_F3, "");
    assert_screen_shows(machine, "xy3");
    tap_on_cpc(SDL_SCANCODE_LEFT, "");
    tap_on_cpc(SDL_SCANCODE_LEFT, "");
    tap_on_cpc(SDL_SCANCODE_DELETE, ""); /* CLR takes the character under the cursor */
    tap_on_cpc(SDL_SCANCODE_RIGHT, "");
    tap_on_cpc(SDL_SCANCODE_KP_0, "0");
    tap_on_cpc(SDL_SCANCODE_KP_PERIOD, ".");
    assert_int_equal(host_keys_take_switches(&keys), AB_JOYSTICK_FIRE | AB_JOYSTICK_SECOND_FIRE);
    keys.cursor_joystick = true;
    tap_on_cpc(SDL_SCANCODE_KP_9, "9");
    tap_on_cpc(SDL_SCANCODE_RALT, "");
    assert_int_equal(host_keys_take_switches(&keys), AB_JOYSTICK_SECOND_FIRE);
    tap_on_cpc(SDL_SCANCODE_ESCAPE, "");
    assert_screen_shows(machine, "x39*Break*");
}

#define ON_A_MACHINE(test) cmocka_unit_test_setup_teardown(test, boot, switch_off)

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_A_MACHINE(characters_come_from_the_layout),
        ON_A_MACHINE(a_key_is_down_as_long_as_the_hosts),
        ON_A_MACHINE(editing_keys),
        ON_A_MACHINE(chords_by_character),
        ON_A_MACHINE(keys_and_chords_by_position),
        ON_A_MACHINE(joystick_keys_take_no_letters),
        cmocka_unit_test_setup_teardown(the_cpcs_own_keys, boot_cpc, switch_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
