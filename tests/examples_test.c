#include <stdio.h>

#include "achtbit/basic.h"
#include "basic/text/cbm_listing.h"
#include "support/machine.h"

enum { BASIC_START = 0x1001, VOLUME = 0x900E };

static ab_buffer read_example(const char *name) {
    char path[sizeof PROJECT_FOLDER + 64];
    snprintf(path, sizeof path, "%s/examples/%s.bas", PROJECT_FOLDER, name);
    ab_buffer listing = {0};
    assert_true(read_test_file(path, &listing));
    return listing;
}

static ab_machine *start_example(ab_firmware firmware, const char *options, const char *name) {
    ab_machine *machine = boot_vic20(firmware, options);
    ab_buffer listing = read_example(name);
    ab_buffer program = {0};
    assert_true(cbm_listing_to_program(ab_buffer_bytes(&listing), BASIC_START, &program, NULL));
    assert_true(ab_machine_queue_program(machine, ab_buffer_bytes(&program), NULL));
    type_text(machine, "RUN\n");
    ab_buffer_free(&listing);
    ab_buffer_free(&program);
    return machine;
}

static uint32_t picture_hash(const ab_machine *machine) {
    ab_frame frame = ab_machine_frame(machine);
    return bytes_crc32((ab_bytes){frame.pixels, frame.height * frame.stride});
}

static void assert_keeps_moving(ab_machine *machine) {
    run_seconds(machine, 6);
    for (unsigned step = 0; step < 4; step++) {
        uint32_t before = picture_hash(machine);
        run_seconds(machine, 1.7);
        assert_false(ab_machine_is_ready(machine));
        assert_int_not_equal(picture_hash(machine), before);
    }
}

static void each_picture_keeps_moving(void **state) {
    static const char *const names[] = {"fireworks", "lace", "sailing"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ab_machine *machine = start_example(firmware_of(state), "", names[i]);
        assert_keeps_moving(machine);
        ab_machine_destroy(machine);
    }
}

static void raster_bars_run_until_a_key(void **state) {
    static const char *const options[] = {"video=pal", "video=ntsc"};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        ab_machine *machine = start_example(firmware_of(state), options[i], "rasterbars");
        assert_keeps_moving(machine);
        ab_machine_key(machine, "space", true);
        run_until_text(machine, "READY.", 1);
        assert_int_equal(ab_machine_peek(machine, VOLUME), 0);
        ab_machine_destroy(machine);
    }
}

/* Its head is character 3 to 6, by direction. */
static bool snake_heads(const ab_machine *machine, unsigned direction) {
    for (uint32_t cell = 7680; cell < 7680 + 506; cell++) {
        if (ab_machine_peek(machine, cell) == 3 + direction) {
            return true;
        }
    }
    return false;
}

static void the_snake_plays_and_can_be_steered(void **state) {
    enum { DOWN = 1 };
    ab_machine *machine = start_example(firmware_of(state), "", "snake");
    assert_keeps_moving(machine);
    ab_machine_joystick(machine, 0, AB_JOYSTICK_DOWN);
    run_seconds(machine, 5); /* into the wall */
    assert_false(ab_machine_is_ready(machine));
    for (unsigned step = 0; !snake_heads(machine, DOWN); step++) {
        assert_true(step < 50);
        run_seconds(machine, 0.1);
    }
    ab_machine_destroy(machine);
}

typedef struct Console {
    const char *input;
    ab_buffer output;
} Console;

static int read_input(void *host) {
    Console *console = host;
    return *console->input ? *console->input++ : -1;
}

static void write_output(void *host, const char *text, size_t size) {
    ab_buffer_append(&((Console *)host)->output, text, size);
}

static void the_calendar_knows_leap_years(void **state) {
    ab_config config = test_config("vic20", firmware_of(state), "");
    ab_machine *machine = create_machine(&config);
    ab_buffer listing = read_example("calendar");
    Console console = {.input = "2000,2\n"};
    ab_basic_host host = {.host = &console, .read = read_input, .write = write_output};
    ab_basic_run *run = ab_basic_start(machine, ab_buffer_bytes(&listing), &host, NULL);
    assert_non_null(run);
    ab_basic_status status = AB_BASIC_RUNNING;
    while (status == AB_BASIC_RUNNING) {
        status = ab_basic_continue(run, 20 * (uint64_t)ab_machine_cycles_per_second(machine));
    }
    assert_int_equal(status, AB_BASIC_ENDED);
    assert_string_equal(ab_buffer_text(&console.output), "YEAR, MONTH? \n\n"
                                                         "    FEBRUARY 2000\n"
                                                         " MO TU WE TH FR SA SU\n"
                                                         "     1  2  3  4  5  6\n"
                                                         "  7  8  9 10 11 12 13\n"
                                                         " 14 15 16 17 18 19 20\n"
                                                         " 21 22 23 24 25 26 27\n"
                                                         " 28 29\n");
    ab_basic_destroy(run);
    ab_buffer_free(&console.output);
    ab_buffer_free(&listing);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(each_picture_keeps_moving),
        ON_BOTH_FIRMWARES(raster_bars_run_until_a_key),
        ON_BOTH_FIRMWARES(the_snake_plays_and_can_be_steered),
        ON_BOTH_FIRMWARES(the_calendar_knows_leap_years),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
