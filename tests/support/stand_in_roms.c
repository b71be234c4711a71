#include "support/stand_in_roms.h"

#include "core/base.h"

/* Runs the CRC's shift register backwards over 32 bits. */
static uint32_t ending_for(ab_bytes start, uint32_t crc32) {
    uint32_t wanted = ~crc32;
    for (int bit = 0; bit < 32; bit++) {
        wanted = wanted >> 31 ? (wanted ^ 0xEDB88320U) << 1 | 1 : wanted << 1;
    }
    return wanted ^ ~bytes_crc32(start);
}

ab_rom_set *stand_in_roms(const ab_config *config, ab_bytes code) {
    ab_rom_set *set = ab_rom_set_create();
    const ab_rom_info *needed[AB_MAX_NEEDED_ROMS];
    for (size_t i = 0, count = ab_roms_needed(config, needed); i < count; i++) {
        ab_buffer image = {0};
        ab_buffer_append(&image, code.data, code.size);
        assert_true(buffer_resize(&image, needed[i]->size));
        size_t ending = image.size - 4;
        image.data[ending - 1] = (uint8_t)(i + 1);
        write_le32(image.data + ending,
                   ending_for((ab_bytes){image.data, ending}, needed[i]->crc32));
        assert_ptr_equal(ab_rom_set_add(set, ab_buffer_bytes(&image)), needed[i]);
        ab_buffer_free(&image);
    }
    return set;
}

ab_machine *create_stand_in_cpc(const char *model, const char *options, ab_bytes code) {
    ab_config config = test_config(model, AB_FIRMWARE_AUTO, options);
    ab_rom_set *roms = stand_in_roms(&config, code);
    config.roms = roms;
    ab_machine *machine = create_machine(&config);
    ab_rom_set_destroy(roms);
    return machine;
}
