/* What the user asked for. Paths that were not given are NULL. */
#ifndef HOST_SETTINGS_H
#define HOST_SETTINGS_H

#include "achtbit/model.h"

enum { SAMPLE_RATE = 44100 };

typedef enum MouseUse { MOUSE_UNUSED, MOUSE_LIGHT_PEN, MOUSE_PADDLES, MOUSE_1351 } MouseUse;

typedef struct Settings {
    char *const *files;
    size_t file_count;
    const char *basic_program; /* of `basic run`, and not among the files */
    ab_config config;          /* its model is NULL unless one was named */
    const char *roms;
    const char *tape;
    bool read_only;
    bool no_autostart;
    ab_buffer typed;

    const char *until;
    double seconds;  /* counts if has_seconds */
    uint64_t cycles; /* counts if has_cycles */
    bool has_seconds;
    bool has_cycles;

    const char *screenshot;
    const char *wav;
    const char *printer;
    const char *serial;
    const char *serial_input;
    const char *save_state;
    bool print_screen;
    bool stats;

    bool terminal;
    bool headless;
    bool warp;
    bool no_fast_load;
    bool positional_keys;
    MouseUse mouse;

    bool json;
} Settings;

#endif
