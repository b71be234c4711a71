/* Plays a script in Longshot's CPC Script Language (CSL 1.0) on a CPC 6128 with the original ROMs.
 *
 *     run_csl SCRIPT DISC_FOLDER [PICTURE_FOLDER]
 *
 * When the program asks for a screenshot with an SSM code (ED ll ED hh), this prints "== hhll" and
 * the screen's text, and saves the picture as CRTC_hhll.png. "== end" follows the last command.
 * It knows the commands that SHAKER's scripts use, and does not follow csl_load to the next script.
 */
#include "host/png_file.h"
#include "host/rom_search.h"
#include "machines/cpc/cpc.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_BAD_INPUT = 2, LINE_SIZE = 1024, FRAME_MICROSECONDS = 19968, NO_CODE = -1 };
enum { PATIENCE_FRAMES = 250 };
enum { CYCLES_PER_MICROSECOND = CPC_CYCLES_PER_SECOND / 1000000, LARGEST_DISC = 1 << 24 };

typedef struct Player {
    const char *disc_folder;
    const char *picture_folder;
    ab_config config;
    ab_machine *machine;
    char crtc[2];
    unsigned long key_down, key_gap, return_gap; /* microseconds */
    ab_error error;
} Player;

/* The processor's hook has no context of its own. */
static struct {
    uint16_t next_address;
    int low;
    int code;
} ssm = {.low = NO_CODE, .code = NO_CODE};

static void note_undefined_opcode(void *machine, uint16_t address, uint8_t opcode) {
    if (ssm.low != NO_CODE && address == ssm.next_address) {
        ssm.code = opcode << 8 | ssm.low;
        ssm.low = NO_CODE;
        machine_stop(machine, AB_STOP_WATCH);
    } else {
        ssm.low = opcode;
        ssm.next_address = (uint16_t)(address + 2);
    }
}

static void print_screen(const Player *player) {
    ab_buffer text = {0};
    ab_machine_screen_text(player->machine, &text);
    (void)fputs(ab_buffer_text(&text), stdout);
    ab_buffer_free(&text);
}

static bool take_screenshot(Player *player, unsigned code) {
    printf("== %04X\n", code);
    print_screen(player);
    if (!player->picture_folder) {
        return true;
    }
    char path[LINE_SIZE];
    (void)snprintf(path, sizeof path, "%s/%s_%04X.png", player->picture_folder, player->crtc, code);
    ab_frame frame = ab_machine_frame(player->machine);
    return png_file_save(path, &frame, &player->error);
}

static bool wait_for(Player *player, unsigned long microseconds) {
    ab_machine *machine = player->machine;
    uint64_t end = ab_machine_cycle(machine) + microseconds * CYCLES_PER_MICROSECOND;
    while (ab_machine_cycle(machine) < end) {
        ssm.code = NO_CODE;
        bool asked = false;
        for (ab_stop stop = AB_STOP_FRAME; stop != AB_STOP_CYCLE && !asked;) {
            stop = ab_machine_run(machine, end);
            asked = ssm.code > 0;
        }
        if (asked && !take_screenshot(player, (unsigned)ssm.code)) {
            return false;
        }
    }
    return true;
}

static bool power_on(Player *player) {
    ab_machine_destroy(player->machine);
    player->machine = NULL;
    if (!ab_config_set(&player->config, "crtc", player->crtc, &player->error)) {
        return false;
    }
    player->machine = ab_machine_create(&player->config, &player->error);
    if (player->machine) {
        cpc_of(player->machine)->cpu.undefined_opcode = note_undefined_opcode;
    }
    return player->machine;
}

static bool insert_disc(Player *player, const char *name) {
    char path[2 * LINE_SIZE];
    (void)snprintf(path, sizeof path, "%s/%s", player->disc_folder, name);
    ab_buffer image = {0};
    const char *drive = player->config.model->slots[CPC_SLOT_DRIVE_A].name;
    bool inserted = file_read(path, LARGEST_DISC, &image, &player->error) &&
                    ab_machine_insert(player->machine, drive, name,
                                      (ab_bytes){image.data, image.size}, true, &player->error);
    ab_buffer_free(&image);
    return inserted;
}

/* `text` starts with a sequence such as \(RET). */
static const char *key_name(const char *text) {
    static const char *const names[][2] = {
        {"ESC", "esc"},    {"TAB", "tab"},   {"CAP", "caps-lock"}, {"SHI", "left-shift"},
        {"CTR", "ctrl"},   {"COP", "copy"},  {"CLR", "clr"},       {"DEL", "delete"},
        {"RET", "return"}, {"ENT", "enter"}, {"ARL", "left"},      {"ARR", "right"},
        {"ARU", "up"},     {"ARD", "down"},  {"FN0", "f0"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (text[1] == '(' && strncmp(text + 2, names[i][0], 3) == 0 && text[5] == ')') {
            return names[i][1];
        }
    }
    return NULL;
}

/* Some of SHAKER's scripts press a key a moment before the program starts to look for it. */
static bool wait_until_key_seen(Player *player) {
    for (unsigned frame = 0; frame < PATIENCE_FRAMES; frame++) {
        if (player->machine->keyboard.seen_at == CYCLE_NEVER &&
            !wait_for(player, FRAME_MICROSECONDS)) {
            return false;
        }
    }
    return true;
}

/* `name` is NULL for a character. */
static bool move_key(const Player *player, const char *name, char character, bool down) {
    if (name) {
        return ab_machine_key(player->machine, name, down);
    }
    return character != '\\' &&
           ab_machine_character_key(player->machine, (uint32_t)tolower((unsigned char)character),
                                    down);
}

static bool press_keys(Player *player, const char *text) {
    while (*text) {
        const char *name = *text == '\\' ? key_name(text) : NULL;
        if (!move_key(player, name, *text, true)) {
            return FAIL(&player->error, "unknown key at \"%s\"", text);
        }
        if (!wait_for(player, player->key_down) || !wait_until_key_seen(player)) {
            return false;
        }
        move_key(player, name, *text, false);
        text += name ? strlen("\\(RET)") : 1;
        bool is_return = name && strcmp(name, "return") == 0;
        if (!wait_for(player, is_return ? player->return_gap : player->key_gap)) {
            return false;
        }
    }
    return true;
}

/* How long a key is down, the pause after it, and that after Return; each defaults to the last. */
static void set_key_delays(Player *player, char *numbers) {
    player->key_down = strtoul(numbers, &numbers, 10);
    unsigned long gap = strtoul(numbers, &numbers, 10);
    player->key_gap = gap ? gap : player->key_down;
    gap = strtoul(numbers, NULL, 10);
    player->return_gap = gap ? gap : player->key_gap;
}

static bool play_line(Player *player, char *line) {
    line += strspn(line, " \t");
    size_t length = strcspn(line, " \t\r\n;");
    char *rest = line + length + strspn(line + length, " \t");
    if (*rest == '\'') {
        rest++;
        rest[strcspn(rest, "'")] = '\0';
    }
    line[length] = '\0';
    if (length == 0 || strcmp(line, "csl_version") == 0 || strcmp(line, "csl_load") == 0) {
        return true;
    }
    if (strcmp(line, "crtc_select") == 0) {
        player->crtc[0] = *rest;
        return true;
    }
    if (strcmp(line, "key_delay") == 0) {
        set_key_delays(player, rest);
        return true;
    }
    if (strcmp(line, "reset") == 0) {
        return power_on(player);
    }
    if (strcmp(line, "wait") == 0) {
        return wait_for(player, strtoul(rest, NULL, 10));
    }
    if (strcmp(line, "disk_insert") == 0) {
        return insert_disc(player, rest);
    }
    if (strcmp(line, "key_output") == 0) {
        return press_keys(player, rest);
    }
    return FAIL(&player->error, "unknown command \"%s\"", line);
}

static bool play(Player *player, const char *path) {
    FILE *script = fopen(path, "r");
    bool going = script ? power_on(player) : FAIL(&player->error, "cannot be read");
    unsigned number = 0;
    for (char line[LINE_SIZE]; going && fgets(line, sizeof line, script);) {
        number++;
        if (strncmp(line, "reset", strlen("reset")) == 0 && ab_machine_cycle(player->machine) > 0) {
            puts("== reset");
            print_screen(player);
        }
        going = play_line(player, line);
    }
    if (going) {
        puts("== end");
        print_screen(player);
    } else {
        (void)fprintf(stderr, "%s:%u: %s\n", path, number, player->error.message);
    }
    if (script) {
        (void)fclose(script);
    }
    return going;
}

int main(int count, char **arguments) {
    if (count < 3 || count > 4) {
        (void)fputs("usage: run_csl SCRIPT DISC_FOLDER [PICTURE_FOLDER]\n", stderr);
        return EXIT_BAD_INPUT;
    }
    Player player = {
        .disc_folder = arguments[2],
        .picture_folder = arguments[3],
        .config = {.model = ab_model_find("cpc6128", NULL), .firmware = AB_FIRMWARE_ORIGINAL},
        .crtc = "0",
        .key_down = FRAME_MICROSECONDS,
        .key_gap = FRAME_MICROSECONDS,
        .return_gap = FRAME_MICROSECONDS,
    };
    ab_rom_set *roms = NULL;
    if (!roms_collect(&player.config, NULL, &roms)) {
        return EXIT_BAD_INPUT;
    }
    player.config.roms = roms;
    bool played = play(&player, arguments[1]);
    ab_machine_destroy(player.machine);
    ab_rom_set_destroy(roms);
    return played ? EXIT_SUCCESS : EXIT_BAD_INPUT;
}
