#include "cli/flags.h"

#include "host/message.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef bool ValueReader(Settings *settings, const char *value, ab_error *error);

/* A flag without a value sets the bool at `field`. One with a value is read by `read`, or if that
 * is NULL is stored at `field` as it is. */
typedef struct Flag {
    const char *name;
    const char *value_name;
    const char *help;
    unsigned groups;
    char letter;
    size_t field;
    ValueReader *read;
} Flag;

static bool read_machine(Settings *settings, const char *value, ab_error *error) {
    settings->config.model = ab_model_find(value, error);
    return settings->config.model != NULL;
}

static bool read_option(Settings *settings, const char *value, ab_error *error) {
    const char *equals = strchr(value, '=');
    if (!equals || equals == value) {
        return REFUSE(error, "\"%s\" is not KEY=VALUE; `achtbit machines` lists the options",
                      value);
    }
    ab_buffer key = {0};
    ab_buffer_append(&key, value, (size_t)(equals - value));
    bool set = ab_config_set(&settings->config, ab_buffer_text(&key), equals + 1, error);
    ab_buffer_free(&key);
    return set;
}

/* The place of `value` among `choices`, which are separated by bars. */
static bool read_choice(const char *choices, const char *value, unsigned *index, ab_error *error) {
    *index = 0;
    for (const char *choice = choices; *choice; ++*index) {
        size_t length = strcspn(choice, "|");
        if (strlen(value) == length && strncmp(choice, value, length) == 0) {
            return true;
        }
        choice += length + (choice[length] == '|');
    }
    return REFUSE(error, "\"%s\" is not one of %s", value, choices);
}

static const char firmware_choices[] = "auto|builtin|original"; /* as in ab_firmware */
static const char key_choices[] = "character|positional";
static const char mouse_choices[] = "none|light-pen|paddles|1351"; /* as in MouseUse */

static bool read_firmware(Settings *settings, const char *value, ab_error *error) {
    unsigned index;
    bool known = read_choice(firmware_choices, value, &index, error);
    settings->config.firmware = known ? (ab_firmware)index : AB_FIRMWARE_AUTO;
    return known;
}

static bool read_keys(Settings *settings, const char *value, ab_error *error) {
    unsigned index;
    bool known = read_choice(key_choices, value, &index, error);
    settings->positional_keys = index == 1;
    return known;
}

static bool read_mouse(Settings *settings, const char *value, ab_error *error) {
    unsigned index;
    bool known = read_choice(mouse_choices, value, &index, error);
    settings->mouse = known ? (MouseUse)index : MOUSE_UNUSED;
    return known;
}

static bool read_typed(Settings *settings, const char *value, ab_error *error) {
    for (const char *next = value; *next; next++) {
        char character = *next;
        if (character == '\\' && (next[1] == 'n' || next[1] == '\\')) {
            character = *++next == 'n' ? '\n' : '\\';
        }
        ab_buffer_append(&settings->typed, &character, 1);
    }
    return !settings->typed.out_of_memory || REFUSE(error, "out of memory");
}

static bool read_seconds(Settings *settings, const char *value, ab_error *error) {
    char *end;
    errno = 0;
    settings->seconds = strtod(value, &end);
    settings->has_seconds = true;
    bool decimal = (isdigit((unsigned char)value[0]) || value[0] == '.') && !strpbrk(value, "xX");
    return (decimal && *end == '\0' && errno == 0) ||
           REFUSE(error, "\"%s\" is not a number of seconds, such as 10 or 2.5", value);
}

static bool read_cycles(Settings *settings, const char *value, ab_error *error) {
    char *end;
    errno = 0;
    settings->cycles = strtoull(value, &end, 10);
    settings->has_cycles = true;
    return (isdigit((unsigned char)value[0]) && *end == '\0' && errno == 0) ||
           REFUSE(error, "\"%s\" is not a whole number of cycles", value);
}

enum { FOR_MACHINES = FOR_RUN | FOR_BASIC };
#define FIELD(name) .field = offsetof(Settings, name)

static const Flag flags[] = {
    {"machine", "NAME", "see `achtbit machines`; else guessed from the files", FOR_MACHINES,
     .read = read_machine, .letter = 'm'},
    {"option", "KEY=VALUE", "such as ram=8k or video=ntsc; may be repeated", FOR_MACHINES,
     .read = read_option, .letter = 'o'},
    {"firmware", firmware_choices, "auto takes the original ROMs if all are there", FOR_MACHINES,
     .read = read_firmware},
    {"roms", "DIR", "where to search for ROMs, in place of ACHTBIT_ROMS", FOR_MACHINES | FOR_ROMS,
     FIELD(roms)},
    {"terminal", NULL, "show the text screen in this terminal", FOR_RUN, FIELD(terminal)},
    {"headless", NULL, "run flat out until --seconds, --cycles or --until", FOR_RUN,
     FIELD(headless)},
    {"type", "TEXT", "type it after autostart; \\n is Return; may be repeated", FOR_RUN,
     .read = read_typed},
    {"until", "TEXT", "stop when it is on the screen; give up after 60 s", FOR_RUN, FIELD(until)},
    {"seconds", "N", "stop at this emulated time from power-on", FOR_MACHINES,
     .read = read_seconds},
    {"cycles", "N", "the same in clock cycles", FOR_MACHINES, .read = read_cycles},
    {"print-screen", NULL, "print the screen as text at the end", FOR_RUN, FIELD(print_screen)},
    {"screenshot", "F.png", "save the last frame", FOR_MACHINES, FIELD(screenshot)},
    {"wav", "F.wav", "record the sound", FOR_MACHINES, FIELD(wav)},
    {"save-state", "F", "save the state at the end; F.sna is a CPC snapshot", FOR_MACHINES,
     FIELD(save_state)},
    {"printer", "FILE", "write what the printer gets", FOR_MACHINES, FIELD(printer)},
    {"serial", "FILE|pty", "the serial line: to a file, or a pseudo-terminal", FOR_MACHINES,
     FIELD(serial)},
    {"serial-input", "FILE", "send the file over the serial line", FOR_MACHINES,
     FIELD(serial_input)},
    {"tape", "FILE", "insert a tape; a blank one if FILE is new", FOR_MACHINES, FIELD(tape)},
    {"read-only", NULL, "write-protect all disks, tapes and folders", FOR_MACHINES,
     FIELD(read_only)},
    {"no-autostart", NULL, "insert the files, but type nothing", FOR_RUN, FIELD(no_autostart)},
    {"turbo-basic", NULL, "let the built-in BASIC outrun the original", FOR_MACHINES,
     FIELD(config.turbo_basic)},
    {"warp", NULL, "run flat out in the window or terminal too", FOR_RUN, FIELD(warp)},
    {"no-fast-load", NULL, "keep to real time while a tape or disk loads", FOR_RUN,
     FIELD(no_fast_load)},
    {"keys", key_choices, "how the window maps the keyboard", FOR_RUN, .read = read_keys},
    {"mouse", mouse_choices, "what the mouse is in the window", FOR_RUN, .read = read_mouse},
    {"debug-cart", NULL, "a write to the test register gives the exit status", FOR_RUN,
     FIELD(config.debug_cart)},
    {"stats", NULL, "end stderr with a line of JSON about the run", FOR_MACHINES, FIELD(stats)},
    {"json", NULL, "print JSON", FOR_REPORTS, FIELD(json)},
};

/* Takes "--name", "--name=value", "-l" and "-lvalue". `*value` is NULL if none is attached. */
static const Flag *find_flag(const char *argument, const char **value) {
    bool is_long = argument[1] == '-';
    const char *name = argument + (is_long ? 2 : 1);
    size_t length = is_long ? strcspn(name, "=") : 1;
    *value = name[length] ? name + length + is_long : NULL;
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (is_long ? strlen(flags[i].name) == length && strncmp(flags[i].name, name, length) == 0
                    : flags[i].letter == name[0]) {
            return &flags[i];
        }
    }
    return NULL;
}

static bool apply_flag(Settings *settings, const Flag *flag, const char *value) {
    void *field = (char *)settings + flag->field;
    if (!flag->value_name) {
        *(bool *)field = true;
        return !value || COMPLAIN("--%s takes no value", flag->name);
    }
    if (!value || (!value[0] && !flag->read)) {
        return COMPLAIN("--%s needs a value: %s", flag->name, flag->value_name);
    }
    if (!flag->read) {
        *(const char **)field = value;
        return true;
    }
    ab_error error;
    return flag->read(settings, value, &error) || COMPLAIN("--%s: %s", flag->name, error.message);
}

static bool check_conflicts(const Settings *settings) {
    if (settings->terminal && settings->headless) {
        return COMPLAIN("give --terminal or --headless, not both");
    }
    return !(settings->has_seconds && settings->has_cycles) ||
           COMPLAIN("give --seconds or --cycles, not both");
}

Parsed flags_parse(Settings *settings, unsigned groups, char **arguments, size_t count) {
    settings->files = arguments;
    bool only_files = false;
    for (size_t i = 0; i < count; i++) {
        char *argument = arguments[i];
        if (only_files || argument[0] != '-' || argument[1] == '\0') {
            arguments[settings->file_count++] = argument;
            continue;
        }
        if (strcmp(argument, "--") == 0) {
            only_files = true;
            continue;
        }
        if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) {
            return PARSED_HELP;
        }
        const char *value;
        const Flag *flag = find_flag(argument, &value);
        if (!flag || !(flag->groups & groups)) {
            say("unknown option %s%s; --help lists the options", argument,
                flag ? " for this command" : "");
            return PARSED_BADLY;
        }
        if (flag->value_name && !value && i + 1 < count) {
            value = arguments[++i];
        }
        if (!apply_flag(settings, flag, value)) {
            return PARSED_BADLY;
        }
    }
    return check_conflicts(settings) ? PARSED_SETTINGS : PARSED_BADLY;
}

void flags_print_help(unsigned groups) {
    enum { HELP_COLUMN = 27 };
    for (const Flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        if (!(flag->groups & groups)) {
            continue;
        }
        int width = flag->letter ? printf("  -%c, ", flag->letter) : printf("      ");
        width += printf("--%s", flag->name);
        width += flag->value_name ? printf(" %s", flag->value_name) : 0;
        if (width >= HELP_COLUMN) {
            printf("\n");
            width = 0;
        }
        printf("%*s%s\n", HELP_COLUMN - width, "", flag->help);
    }
}
