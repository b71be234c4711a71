/* Sets of original ROMs. Each machine lists those that it knows. */
#include "machines/cbm_drives.h"

#include <stdlib.h>

enum { MAX_KNOWN_ROMS = 64 };

struct ab_rom_set {
    ab_buffer images[MAX_KNOWN_ROMS]; /* in the order of ab_rom_at */
};

const ab_rom_info *ab_rom_at(size_t index) {
    for (size_t model = 0; ab_model_at(model); model++) {
        const MachineType *type = machine_type_of(ab_model_at(model));
        if (index < type->rom_count) {
            return &type->roms[index];
        }
        index -= type->rom_count;
    }
    return index < CBM_DRIVE_ROMS ? &cbm_drive_roms[index] : NULL;
}

const ab_rom_info *ab_rom_identify(ab_bytes image) {
    bool summed = false;
    uint32_t crc32 = 0;
    for (size_t index = 0; ab_rom_at(index); index++) {
        const ab_rom_info *rom = ab_rom_at(index);
        if (rom->size != image.size) {
            continue;
        }
        crc32 = summed ? crc32 : bytes_crc32(image);
        summed = true;
        if (rom->crc32 == crc32) {
            return rom;
        }
    }
    return NULL;
}

size_t ab_roms_needed(const ab_config *config, const ab_rom_info *needed[AB_MAX_NEEDED_ROMS]) {
    return config->model ? machine_type_of(config->model)->roms_needed(config, needed) : 0;
}

size_t ab_roms_wanted(const ab_config *config, const ab_rom_info *wanted[AB_MAX_NEEDED_ROMS]) {
    const MachineType *type = config->model ? machine_type_of(config->model) : NULL;
    return type && type->roms_wanted ? type->roms_wanted(config, wanted) : 0;
}

ab_rom_set *ab_rom_set_create(void) {
    return calloc(1, sizeof(ab_rom_set));
}

void ab_rom_set_destroy(ab_rom_set *set) {
    for (size_t i = 0; set && i < MAX_KNOWN_ROMS; i++) {
        ab_buffer_free(&set->images[i]);
    }
    free(set);
}

/* MAX_KNOWN_ROMS for a ROM that is not listed. */
static size_t index_of(const ab_rom_info *rom) {
    size_t index = rom ? 0 : MAX_KNOWN_ROMS;
    while (index < MAX_KNOWN_ROMS && ab_rom_at(index) != rom) {
        index++;
    }
    return index;
}

static const ab_rom_info *keep(ab_rom_set *set, ab_bytes image) {
    const ab_rom_info *rom = ab_rom_identify(image);
    size_t index = index_of(rom);
    if (index == MAX_KNOWN_ROMS) {
        return NULL;
    }
    ab_buffer_free(&set->images[index]);
    ab_buffer_append(&set->images[index], image.data, image.size);
    return set->images[index].out_of_memory ? NULL : rom;
}

/* One chip may hold two ROMs that are also passed round apart. */
const ab_rom_info *ab_rom_set_add(ab_rom_set *set, ab_bytes image) {
    const ab_rom_info *rom = keep(set, image);
    if (rom) {
        size_t half = image.size / 2;
        keep(set, (ab_bytes){image.data, half});
        keep(set, (ab_bytes){image.data + half, half});
    }
    return rom;
}

ab_bytes ab_rom_set_get(const ab_rom_set *set, const ab_rom_info *rom) {
    size_t index = index_of(rom);
    return set && index < MAX_KNOWN_ROMS ? ab_buffer_bytes(&set->images[index]) : (ab_bytes){0};
}
