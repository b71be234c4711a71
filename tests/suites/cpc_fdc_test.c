/* Kevin Thacker's FDC test. It formats a disc, and then numbers its tests from &00 on. */
#include "support/machine.h"

#include <stdio.h>
#include <string.h>

enum { TXT_OUTPUT = 0xBB5A, KM_WAIT_CHAR = 0xBB06, LOGGER = 0x8FF0, LOG = 0x9000, RET = 0xC9 };
enum { TEST_COUNT = 0x58, PATIENCE_SECONDS = 400 };

/* Its text scrolls off the screen, and it waits for a key after each failure. */
static void log_output_and_never_wait(ab_machine *machine) {
    static const uint8_t jump[] = {0xC3, LOGGER & 0xFF, LOGGER >> 8};
    /* push hl; ld hl,LOG; ld (hl),a; inc hl; ld (LOGGER+2),hl; pop hl; and then
     * what was in the jump block */
    static const uint8_t logger[] = {0xE5, 0x21, LOG & 0xFF,          LOG >> 8,    0x77,
                                     0x23, 0x22, (LOGGER + 2) & 0xFF, LOGGER >> 8, 0xE1};
    poke_bytes(machine, LOGGER, logger, sizeof logger);
    for (uint32_t i = 0; i < sizeof jump; i++) {
        ab_machine_poke(machine, LOGGER + (uint32_t)sizeof logger + i,
                        ab_machine_peek(machine, TXT_OUTPUT + i));
    }
    poke_bytes(machine, TXT_OUTPUT, jump, sizeof jump);
    ab_machine_poke(machine, KM_WAIT_CHAR, RET);
}

static bool read_log(const ab_machine *machine, char *log, size_t capacity) {
    for (size_t i = 0; i < capacity; i++) {
        log[i] = (char)(i + 1 < capacity ? ab_machine_peek(machine, LOG + (uint32_t)i) : 0);
    }
    return strstr(log, "COMPLETE!");
}

TEST(all_tests_but_one_pass) {
    ab_config config = test_config("cpc6128", AB_FIRMWARE_ORIGINAL, "");
    ab_buffer disc = {0};
    if (!read_outside_file("ACHTBIT_SUITES", "CPCCore/UnitTests/res/FDC/fdctest.dsk", &disc)) {
        skip();
    }
    ab_machine *machine = create_machine(&config);
    assert_true(ab_machine_insert(machine, "drivea", "", ab_buffer_bytes(&disc), false, NULL));
    ab_buffer_free(&disc);
    run_until_ready(machine, 5);
    type_text(machine, "run\"fdctest\n");
    run_until_text(machine, "2. DO TEST", 20);
    type_text(machine, "10");
    run_until_text(machine, "TRACK 1A", 60); /* by when the menu has scrolled away */
    run_until_text(machine, "2. DO TEST", 60);
    type_text(machine, "2");
    run_seconds(machine, 1);
    type_text(machine, "0");
    log_output_and_never_wait(machine);
    char log[0x1600];
    for (int i = 0; i < PATIENCE_SECONDS && !read_log(machine, log, sizeof log); i++) {
        run_seconds(machine, 1);
    }
    ab_machine_destroy(machine);
    unsigned passed = 0;
    for (const char *found = log; (found = strstr(found, "PASS")); found++) {
        passed++;
    }
    /* &52 checks the ID bytes in Format's result, which the data sheet calls meaningless. */
    if (passed != TEST_COUNT - 1 || !strstr(log, "52:00 00 00 09 09 0A 09 FAIL 02")) {
        fputs(log, stderr);
        fail_msg("%u of %d pass", passed, TEST_COUNT);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(all_tests_but_one_pass)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
