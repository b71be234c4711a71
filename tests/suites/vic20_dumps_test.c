/* The VIC against dumps from real chips: Daniel Kahlin's split tests, among VICE's test programs.
 * They sample a register or the floating bus in each of 256 successive cycles, four times over. */
#include "core/base.h"
#include "support/machine.h"

#include <stdio.h>

enum { RESULTS = 0x1800, RESULT_SIZE = 0x400, RESULTS_IN_DUMP = 2 + 0x40 };

typedef struct Dump {
    const char *program;
    const char *options;
    const char *dump;
    unsigned unsettled; /* samples in which the real pen register's lowest bit was caught low */
} Dump;

static const Dump dumps[] = {
    {"timing/timing.prg", "video=pal", "timing/dumps/dump6561e.prg", 0},
    {"timing/timing_ntsc.prg", "video=ntsc", "timing/dumps/dump6560-101.prg", 0},
    {"lightpen/lightpen.prg", "video=pal", "lightpen/dumps/dump6561e.prg", 1},
    {"lightpen/lightpen_ntsc.prg", "video=ntsc", "lightpen/dumps/dump6560.prg", 1},
};

static ab_buffer read_split_test(const char *name) {
    char path[256];
    snprintf(path, sizeof path, "VICE-testprogs/VIC20/split-tests/%s", name);
    ab_buffer content = {0};
    if (!read_outside_file("ACHTBIT_SUITES", path, &content)) {
        skip();
    }
    return content;
}

TEST(the_results_equal_those_of_real_chips) {
    for (const Dump *dump = dumps; dump < dumps + COUNT_OF(dumps); dump++) {
        ab_config config = test_config("vic20", AB_FIRMWARE_ORIGINAL, dump->options);
        ab_buffer program = read_split_test(dump->program);
        ab_buffer real = read_split_test(dump->dump);
        assert_int_equal(real.size, RESULTS_IN_DUMP + RESULT_SIZE);
        ab_machine *machine = create_machine(&config);
        assert_true(ab_machine_queue_program(machine, ab_buffer_bytes(&program), NULL));
        type_text(machine, "run\n");
        run_until_text(machine, "stability: passed", 60);
        unsigned differences = 0;
        for (unsigned i = 0; i < RESULT_SIZE; i++) {
            unsigned wrong_bits =
                ab_machine_peek(machine, RESULTS + i) ^ real.data[RESULTS_IN_DUMP + i];
            assert_in_range(wrong_bits, 0, 1);
            differences += wrong_bits;
        }
        assert_int_equal(differences, dump->unsettled);
        ab_machine_destroy(machine);
        ab_buffer_free(&program);
        ab_buffer_free(&real);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_results_equal_those_of_real_chips)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
