/* The kinds of machine, and the choices that make one. */
#ifndef ACHTBIT_MODEL_H
#define ACHTBIT_MODEL_H

#include "achtbit/types.h"

typedef struct ab_option_info {
    const char *key;
    const char *values; /* "pal|ntsc"; the first is the default */
    const char *help;
} ab_option_info;

typedef enum ab_media_kind {
    AB_MEDIA_DISK,
    AB_MEDIA_TAPE,
    AB_MEDIA_CARTRIDGE,
    AB_MEDIA_ROM
} ab_media_kind;

typedef struct ab_slot_info {
    const char *name; /* "drive8" */
    ab_media_kind kind;
} ab_slot_info;

typedef struct ab_key_info {
    const char *name;     /* the key's label: "a", "pound", "return", "left-shift" */
    const char *position; /* the host key in its place, as a W3C key code: "KeyA", "Insert" */
} ab_key_info;

typedef struct ab_model {
    const char *name;  /* "vic20" */
    const char *title; /* "Commodore VIC-20" */
    const ab_option_info *options;
    size_t option_count;
    const ab_slot_info *slots;
    size_t slot_count;
    const ab_key_info *keys;
    size_t key_count;
    unsigned joystick_count;
    unsigned paddle_count;
    unsigned audio_channels;
    bool has_builtin_firmware; /* else it needs its original ROMs */
} ab_model;

/* NULL past the last model. */
const ab_model *ab_model_at(size_t index);
const ab_model *ab_model_find(const char *name, ab_error *error);

typedef enum ab_firmware {
    AB_FIRMWARE_AUTO, /* the original ROMs if all are there, else the built-in firmware */
    AB_FIRMWARE_BUILTIN,
    AB_FIRMWARE_ORIGINAL,
} ab_firmware;

enum { AB_MAX_OPTIONS = 24 };

typedef struct ab_option {
    char key[24];
    char value[40];
} ab_option;

/* Start from all zeros. */
typedef struct ab_config {
    const ab_model *model;
    ab_option options[AB_MAX_OPTIONS];
    size_t option_count;
    ab_firmware firmware;
    const struct ab_rom_set *roms; /* may be NULL; read only while the machine is made */
    unsigned sample_rate;          /* 8000 to 192000; 0 means 44100 */
    bool turbo_basic;              /* the built-in BASIC does not keep the original's pace */
    bool debug_cart;               /* a write to the test register stops the run */
    bool plain_paths;              /* no shortcuts: slower, with the same frames and samples */
} ab_config;

/* Sets or replaces an option. It is checked against the model by ab_config_check. */
bool ab_config_set(ab_config *config, const char *key, const char *value, ab_error *error);
/* The value that was set, or NULL. */
const char *ab_config_get(const ab_config *config, const char *key);
bool ab_config_check(const ab_config *config, ab_error *error);

#endif
