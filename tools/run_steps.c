/* Works a CPC 6128 with the original ROMs by the steps on stdin, one a line:
 *
 *     insert FILE     a disc in drive A; what the guest writes stays in memory
 *     eject
 *     frames N        lets N fiftieths of a second pass
 *     type TEXT       queues the text, as --type does
 *     typed           waits until that is done
 *     press KEY, release KEY
 *     joystick N      the first joystick's switches
 *     picture FILE    saves the frame as a PNG
 *
 * The arguments are the machine's options, as KEY=VALUE. */
#include "achtbit/input.h"
#include "achtbit/media.h"
#include "core/base.h"
#include "host/png_file.h"
#include "host/rom_search.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_BAD_INPUT = 2, LINE_SIZE = 4096, LARGEST_DISC = 1 << 24, PATIENCE_FRAMES = 500 };

static void run_frames(ab_machine *machine, uint64_t count) {
    uint64_t end = ab_machine_cycle(machine) + count * (ab_machine_cycles_per_second(machine) / 50);
    while (ab_machine_cycle(machine) < end) {
        ab_machine_run(machine, end);
    }
}

static bool insert(ab_machine *machine, const char *path, ab_error *error) {
    ab_buffer image = {0};
    bool inserted =
        file_read(path, LARGEST_DISC, &image, error) &&
        ab_machine_insert(machine, "drivea", path, ab_buffer_bytes(&image), false, error);
    ab_buffer_free(&image);
    return inserted;
}

static bool take_step(ab_machine *machine, const char *step, const char *rest, ab_error *error) {
    if (strcmp(step, "insert") == 0) {
        return insert(machine, rest, error);
    }
    if (strcmp(step, "type") == 0) {
        return ab_machine_type(machine, rest, error);
    }
    if (strcmp(step, "press") == 0 || strcmp(step, "release") == 0) {
        return ab_machine_key(machine, rest, step[0] == 'p') || FAIL(error, "no key '%s'", rest);
    }
    if (strcmp(step, "picture") == 0) {
        ab_frame frame = ab_machine_frame(machine);
        return png_file_save(rest, &frame, error);
    }
    if (strcmp(step, "eject") == 0) {
        ab_machine_eject(machine, "drivea");
    } else if (strcmp(step, "frames") == 0) {
        run_frames(machine, strtoul(rest, NULL, 10));
    } else if (strcmp(step, "joystick") == 0) {
        ab_machine_joystick(machine, 0, (unsigned)strtoul(rest, NULL, 10));
    } else if (strcmp(step, "typed") == 0) {
        for (unsigned i = 0; i < PATIENCE_FRAMES && ab_machine_is_typing(machine); i++) {
            run_frames(machine, 1);
        }
    } else {
        return FAIL(error, "unknown step '%s'", step);
    }
    return true;
}

static bool take_steps(ab_machine *machine, ab_error *error) {
    for (char line[LINE_SIZE]; fgets(line, sizeof line, stdin);) {
        line[strcspn(line, "\n")] = '\0';
        char *rest = line + strcspn(line, " ");
        if (*rest) {
            *rest++ = '\0';
        }
        if (!take_step(machine, line, rest, error)) {
            return false;
        }
    }
    return true;
}

static bool set_options(ab_config *config, char **options, ab_error *error) {
    for (; *options; options++) {
        char *value = strchr(*options, '=');
        if (!value) {
            return FAIL(error, "usage: run_steps [KEY=VALUE...] <STEPS");
        }
        *value++ = '\0';
        if (!ab_config_set(config, *options, value, error)) {
            return false;
        }
    }
    return true;
}

int main(int count, char **arguments) {
    (void)count;
    ab_config config = {.model = ab_model_find("cpc6128", NULL), .firmware = AB_FIRMWARE_ORIGINAL};
    ab_rom_set *roms = NULL;
    if (!roms_collect(&config, NULL, &roms)) {
        return EXIT_BAD_INPUT;
    }
    config.roms = roms;
    ab_error error;
    ab_machine *machine =
        set_options(&config, arguments + 1, &error) ? ab_machine_create(&config, &error) : NULL;
    bool done = machine && take_steps(machine, &error);
    if (!done) {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    ab_machine_destroy(machine);
    ab_rom_set_destroy(roms);
    return done ? EXIT_SUCCESS : EXIT_BAD_INPUT;
}
