/* States of the C64 and C128 in every released format version go on where they were saved. They
 * were taken on stand-in ROMs. ACHTBIT_MAKE_FIXTURES=N adds those of version N. */
#include "support/c128_rig.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

enum { COUNTER = 0x0400, SPRITE_X = 0xD000, TIMER_LATCH = 0xDC04, TIMER_CONTROL = 0xDC0E };
enum { TIMER_FLAGS = 0xDC0D, PERIOD = 10000, PERIODS_BEFORE = 20, PERIODS_AFTER = 30 };

/* Counts the underflows of a timer in memory and in a sprite's position. */
static void make_fixture(C128 *c128, const char *path) {
    start_c128_code(c128, CODE(STORE(COUNTER, 0), STORE(TIMER_LATCH, PERIOD & 0xFF),
                               STORE(TIMER_LATCH + 1, PERIOD >> 8), STORE(TIMER_CONTROL, 0x11),
                               0xAD, WORD(TIMER_FLAGS), 0xF0, 0xFB,       /* LDA flags, BEQ back */
                               0xEE, WORD(COUNTER), 0xEE, WORD(SPRITE_X), /* INC, INC */
                               0x18, 0x90, 0xF2));                        /* CLC, BCC back */
    run_c128_to(c128, PERIODS_BEFORE * PERIOD + PERIOD / 2);
    ab_buffer state = {0};
    assert_true(ab_machine_save_state(&c128->machine, &state, NULL));
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(state.data, 1, state.size, file), state.size);
    assert_int_equal(fclose(file), 0);
    ab_buffer_free(&state);
}

static void each_state_counts_on(void **state) {
    const char *model = *state;
    const char *version = getenv("ACHTBIT_MAKE_FIXTURES");
    char path[sizeof PROJECT_FOLDER + 64];
    snprintf(path, sizeof path, "%s/tests/fixtures/stand-in/%s-%s.state", PROJECT_FOLDER,
             version ? version : "*", model);
    C128 *bare = create_bare_c128(model, "reu=128k", false);
    if (version) {
        make_fixture(bare, path);
    }
    glob_t found;
    assert_int_equal(glob(path, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        ab_buffer saved = {0};
        assert_true(read_test_file(found.gl_pathv[i], &saved));
        C128 *c128 = restore_bare_c128(bare, ab_buffer_bytes(&saved));
        assert_non_null(c128);
        run_c128_to(c128, c128_now(c128) + PERIODS_AFTER * PERIOD);
        assert_int_equal(c128_byte(c128, COUNTER), PERIODS_BEFORE + PERIODS_AFTER);
        assert_int_equal(c128_byte(c128, SPRITE_X), PERIODS_BEFORE + PERIODS_AFTER);
        ab_machine_destroy(&c128->machine);
        ab_buffer_free(&saved);
    }
    globfree(&found);
    ab_machine_destroy(&bare->machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(each_state_counts_on, "c64"),
        cmocka_unit_test_prestate(each_state_counts_on, "c128"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
