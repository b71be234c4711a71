#include "basic/dialects/locomotive/io/parts.h"

void loco_install_io(Basic *basic) {
    static BasicAction *const parts[] = {
        loco_install_chaining, loco_install_streams,      loco_install_printing,
        loco_install_using,    loco_install_screen,       loco_install_graphics,
        loco_install_keyboard, loco_install_sound,        loco_install_reserved_memory,
        loco_install_files,    loco_install_file_reading, loco_install_input,
        loco_install_loading,  loco_install_merging,      loco_install_saving,
        loco_install_listing,  loco_install_renumbering,
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        parts[i](basic);
    }
}
