#include "support/machine.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>

const ab_firmware builtin_firmware = AB_FIRMWARE_BUILTIN;
const ab_firmware original_firmware = AB_FIRMWARE_ORIGINAL;

const ab_rom_set *test_roms(void) {
    static ab_rom_set *roms;
    if (roms) {
        return roms;
    }
    roms = ab_rom_set_create();
    const char *path = getenv("ACHTBIT_ROMS");
    DIR *folder = path ? opendir(path) : NULL;
    if (!folder) {
        return roms;
    }
    for (const struct dirent *entry; (entry = readdir(folder));) {
        ab_buffer image = {0};
        if (read_outside_file("ACHTBIT_ROMS", entry->d_name, &image)) {
            ab_rom_set_add(roms, ab_buffer_bytes(&image));
        }
        ab_buffer_free(&image);
    }
    closedir(folder);
    return roms;
}

static bool have_roms_for(const ab_config *config) {
    const ab_rom_info *needed[AB_MAX_NEEDED_ROMS];
    for (size_t i = 0, count = ab_roms_needed(config, needed); i < count; i++) {
        if (ab_rom_set_get(test_roms(), needed[i]).size == 0) {
            return false;
        }
    }
    return true;
}

bool have_original_roms(const char *model) {
    return have_roms_for(&(ab_config){.model = ab_model_find(model, NULL)});
}

ab_config test_config(const char *model, ab_firmware firmware, const char *options) {
    ab_config config = {.model = ab_model_find(model, NULL), .firmware = firmware};
    config.roms = test_roms();
    ab_option option;
    for (int used; sscanf(options, " %23[^=]=%39s%n", option.key, option.value, &used) == 2;) {
        assert_true(ab_config_set(&config, option.key, option.value, NULL));
        options += used;
    }
    if (firmware == AB_FIRMWARE_ORIGINAL && !have_roms_for(&config)) {
        skip();
    }
    return config;
}

ab_machine *create_machine(const ab_config *config) {
    ab_error error;
    ab_machine *machine = ab_machine_create(config, &error);
    if (!machine) {
        fail_msg("%s", error.message);
    }
    return machine;
}

ab_machine *boot_vic20(ab_firmware firmware, const char *options) {
    ab_config config = test_config("vic20", firmware, options);
    ab_machine *machine = create_machine(&config);
    run_until_ready(machine, 10);
    return machine;
}

static void fail_with_screen(const ab_machine *machine, const char *what, const char *detail) {
    ab_buffer screen = {0};
    ab_machine_screen_text(machine, &screen);
    fprintf(stderr, "The screen:\n%s", ab_buffer_text(&screen));
    ab_buffer_free(&screen);
    fail_msg("%s%s", what, detail);
}

static uint64_t cycle_after(const ab_machine *machine, double seconds) {
    return ab_machine_cycle(machine) + (uint64_t)(seconds * ab_machine_cycles_per_second(machine));
}

/* False once `end` is reached. */
static bool run_frame(ab_machine *machine, uint64_t end) {
    ab_stop stop = ab_machine_run(machine, end);
    if (stop == AB_STOP_UNSUPPORTED || stop == AB_STOP_JAMMED) {
        fail_with_screen(machine, ab_machine_stop_message(machine), "");
    }
    return ab_machine_cycle(machine) < end;
}

void run_seconds(ab_machine *machine, double seconds) {
    for (uint64_t end = cycle_after(machine, seconds); run_frame(machine, end);) {
    }
}

void run_until_ready(ab_machine *machine, double seconds) {
    uint64_t end = cycle_after(machine, seconds);
    while (ab_machine_is_typing(machine) || !ab_machine_is_ready(machine)) {
        if (!run_frame(machine, end)) {
            fail_with_screen(machine, "BASIC's prompt did not come", "");
        }
    }
}

void run_until_text(ab_machine *machine, const char *text, double seconds) {
    uint64_t end = cycle_after(machine, seconds);
    while (!ab_machine_screen_shows(machine, text) && run_frame(machine, end)) {
    }
    assert_screen_shows(machine, text);
}

void type_text(ab_machine *machine, const char *text) {
    ab_error error;
    if (!ab_machine_type(machine, text, &error)) {
        fail_msg("%s", error.message);
    }
    for (uint64_t end = cycle_after(machine, 600); ab_machine_is_typing(machine);) {
        if (!run_frame(machine, end)) {
            fail_with_screen(machine, "the guest did not take the text: ", text);
        }
    }
}

void poke_bytes(ab_machine *machine, uint16_t address, const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ab_machine_poke(machine, (uint32_t)(address + i), bytes[i]);
    }
}

ab_machine *save_and_restore(ab_machine *machine) {
    ab_buffer state = {0};
    ab_error error;
    assert_true(ab_machine_save_state(machine, &state, &error));
    ab_machine_destroy(machine);
    machine = ab_machine_restore(ab_buffer_bytes(&state), test_roms(), &error);
    ab_buffer_free(&state);
    if (!machine) {
        fail_msg("%s", error.message);
    }
    return machine;
}

void assert_screen_shows(const ab_machine *machine, const char *text) {
    if (!ab_machine_screen_shows(machine, text)) {
        fail_with_screen(machine, "the screen does not show: ", text);
    }
}
