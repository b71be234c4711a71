#include "machines/cbm_drives.h"

#include <string.h>

/* Of two for one model, the first is preferred. */
const ab_rom_info cbm_drive_roms[CBM_DRIVE_ROMS] = {
    {"dos1541-ii", "drive", "1541-II DOS (251968-03)", 0x4000, 0x899FA3C5, false},
    {"dos1541", "drive", "1541 DOS (325302-01, 901229-05)", 0x4000, 0x57224CDE, false},
    {"dos1571", "drive", "1571 DOS (310654-05)", 0x8000, 0x5755BAE3, false},
    {"dos1581", "drive", "1581 DOS (318045-02)", 0x8000, 0xA9011B84, false},
};

static const DriveModel rom_models[CBM_DRIVE_ROMS] = {DRIVE_1541, DRIVE_1541, DRIVE_1571,
                                                      DRIVE_1581};

static DriveChoice choice_for(const ab_config *config, unsigned index) {
    static const char *const values[] = {
        [CHOICE_NONE] = "none", [CHOICE_VIRTUAL] = "virtual", [CHOICE_1541] = "1541",
        [CHOICE_1571] = "1571", [CHOICE_1581] = "1581",       [CHOICE_AUTO] = "auto"};
    const char *value = ab_config_get(config, index == 0 ? "drive8" : "drive9");
    for (unsigned choice = 0; value && choice < COUNT_OF(values); choice++) {
        if (strcmp(value, values[choice]) == 0) {
            return choice;
        }
    }
    return index == 0 ? CHOICE_AUTO : CHOICE_NONE;
}

static bool may_use(const ab_config *config, DriveModel model) {
    bool may = false;
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        DriveChoice choice = choice_for(config, i);
        may = may || choice == CHOICE_AUTO || choice == CHOICE_1541 + model;
    }
    return may && config->firmware != AB_FIRMWARE_BUILTIN;
}

size_t cbm_drive_roms_wanted(const ab_config *config, const ab_rom_info **wanted) {
    size_t count = 0;
    for (size_t i = 0; i < CBM_DRIVE_ROMS; i++) {
        if (may_use(config, rom_models[i])) {
            wanted[count++] = &cbm_drive_roms[i];
        }
    }
    return count;
}

bool cbm_drives_init(IecBus *bus, IecSetup setup, const ab_machine *machine, const ab_rom_set *roms,
                     ab_error *error) {
    const ab_config *config = &machine->config;
    setup.clock = &machine->bus.clock;
    setup.cycles_per_second = machine->cycles_per_second;
    setup.plain = config->plain_paths;
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        DriveChoice choice = setup.drives[i] = choice_for(config, i);
        if (choice >= CHOICE_1541 && choice <= CHOICE_1581 &&
            config->firmware == AB_FIRMWARE_BUILTIN) {
            return FAIL(error,
                        "the built-in firmware cannot use a true drive; drive%u=%s needs the "
                        "original ROMs of the %s",
                        IEC_FIRST_DRIVE + i, drive_model_name(choice - CHOICE_1541),
                        config->model->title);
        }
    }
    for (size_t i = 0; i < CBM_DRIVE_ROMS; i++) {
        if (may_use(config, rom_models[i]) && setup.roms[rom_models[i]].size == 0) {
            setup.roms[rom_models[i]] = ab_rom_set_get(roms, &cbm_drive_roms[i]);
        }
    }
    return (iec_init(bus, &setup) || FAIL(error, "out of memory")) &&
           iec_connect_drives(bus, error);
}
