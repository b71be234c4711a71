/* Works a CPC by the steps on stdin, one a line:
 *
 *     start           hands FILE to autostart
 *     insert FILE     a disc in drive A; what the guest writes stays in memory
 *     eject
 *     frames N        lets N fiftieths of a second pass
 *     type TEXT       queues the text, as --type does
 *     typed           waits until that is done
 *     changed N       waits up to N frames for the picture to change
 *     wound N         waits up to N frames for the tape to stand
 *     press KEY, release KEY
 *     joystick N      the first joystick's switches
 *     picture FILE    saves the frame as a PNG
 *     text            prints "screen HASH", and each row of the screen after "text "
 *     trace           from now on, prints "frame HASH" for each frame
 *
 * The arguments are [--builtin] [FILE] [KEY=VALUE...]. Without a FILE it is a 6128. The built-in
 * firmware gets the original's font, so that their pictures can be compared. If the processor
 * stops, the output has "stopped MESSAGE", and the steps go on. */
#include "achtbit/autostart.h"
#include "achtbit/input.h"
#include "achtbit/media.h"
#include "host/png_file.h"
#include "host/rom_search.h"
#include "machines/cpc/cpc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_BAD_INPUT = 2, LINE_SIZE = 4096, LARGEST_DISC = 1 << 24, PATIENCE_FRAMES = 500 };
enum { TAPE_PAUSE_FRAMES = 250 };

typedef struct Player {
    ab_config config;
    bool builtin;
    ab_file file;
    ab_buffer content;
    ab_start *start;
    ab_machine *machine;
    bool tracing;
    bool stopped;
} Player;

static unsigned long long frame_hash(const ab_machine *machine) {
    ab_frame frame = ab_machine_frame(machine);
    uint64_t hash = 0;
    for (unsigned y = 0; y < frame.height; y++) {
        for (unsigned x = 0; x + sizeof hash <= frame.width; x += sizeof hash) {
            uint64_t pixels;
            memcpy(&pixels, frame.pixels + y * frame.stride + x, sizeof pixels);
            hash = (hash ^ hash >> 29 ^ pixels) * 0x9E3779B97F4A7C15U;
        }
    }
    return hash;
}

static void run_frames(Player *player, uint64_t count) {
    ab_machine *machine = player->machine;
    uint64_t end = ab_machine_cycle(machine) + count * (ab_machine_cycles_per_second(machine) / 50);
    while (ab_machine_cycle(machine) < end) {
        ab_stop stop = ab_machine_run(machine, end);
        if (stop == AB_STOP_FRAME && player->tracing) {
            printf("frame %llx\n", frame_hash(machine));
        } else if ((stop == AB_STOP_UNSUPPORTED || stop == AB_STOP_JAMMED) && !player->stopped) {
            printf("stopped %s\n", ab_machine_stop_message(machine));
            player->stopped = true;
        }
    }
}

static void await_change(Player *player, unsigned long frames) {
    unsigned long long before = frame_hash(player->machine);
    for (; frames > 0 && !player->stopped && frame_hash(player->machine) == before; frames--) {
        run_frames(player, 1);
    }
}

static void await_tape(Player *player, unsigned long frames) {
    for (unsigned idle = 0; frames > 0 && !player->stopped && idle < TAPE_PAUSE_FRAMES; frames--) {
        run_frames(player, 1);
        idle = ab_machine_is_loading(player->machine) ? 0 : idle + 1;
    }
}

static void print_text(const ab_machine *machine) {
    ab_buffer text = {0};
    ab_machine_screen_text(machine, &text);
    printf("screen %llx\n", frame_hash(machine));
    for (const char *row = ab_buffer_text(&text); *row;) {
        size_t length = strcspn(row, "\n");
        printf("text %.*s\n", (int)length, row);
        row += length + (row[length] != 0);
    }
    ab_buffer_free(&text);
}

static bool insert(ab_machine *machine, const char *path, ab_error *error) {
    ab_buffer image = {0};
    bool inserted =
        file_read(path, LARGEST_DISC, &image, error) &&
        ab_machine_insert(machine, "drivea", path, ab_buffer_bytes(&image), false, error);
    ab_buffer_free(&image);
    return inserted;
}

static bool take_step(Player *player, const char *step, const char *rest, ab_error *error) {
    ab_machine *machine = player->machine;
    unsigned long number = strtoul(rest, NULL, 10);
    if (strcmp(step, "start") == 0) {
        return player->start ? ab_start_apply(player->start, machine, &(size_t){0}, error)
                             : FAIL(error, "there is no file to start");
    }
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
        run_frames(player, number);
    } else if (strcmp(step, "changed") == 0) {
        await_change(player, number);
    } else if (strcmp(step, "wound") == 0) {
        await_tape(player, number);
    } else if (strcmp(step, "joystick") == 0) {
        ab_machine_joystick(machine, 0, (unsigned)number);
    } else if (strcmp(step, "typed") == 0) {
        for (unsigned i = 0; i < PATIENCE_FRAMES && ab_machine_is_typing(machine); i++) {
            run_frames(player, 1);
        }
    } else if (strcmp(step, "text") == 0) {
        print_text(machine);
    } else if (strcmp(step, "trace") == 0) {
        player->tracing = true;
    } else {
        return FAIL(error, "unknown step '%s'", step);
    }
    return true;
}

static bool take_steps(Player *player, ab_error *error) {
    for (char line[LINE_SIZE]; fgets(line, sizeof line, stdin);) {
        line[strcspn(line, "\n")] = '\0';
        char *rest = line + strcspn(line, " ");
        if (*rest) {
            *rest++ = '\0';
        }
        if (!take_step(player, line, rest, error)) {
            return false;
        }
    }
    return true;
}

static bool plan_start(Player *player, const char *path, ab_error *error) {
    if (!file_read(path, LARGEST_DISC, &player->content, error)) {
        return false;
    }
    player->file = (ab_file){.name = path, .content = ab_buffer_bytes(&player->content)};
    player->start = ab_start_plan(&player->file, 1, &(ab_config){0}, true, &(size_t){0}, error);
    if (!player->start) {
        return false;
    }
    player->config = *ab_start_config(player->start);
    const char *model = player->config.model->name;
    return strncmp(model, "cpc", 3) == 0 || FAIL(error, "the file is taken for the %s's", model);
}

static bool take_arguments(Player *player, char **arguments, ab_error *error) {
    player->builtin = *arguments && strcmp(*arguments, "--builtin") == 0;
    arguments += player->builtin;
    if (*arguments && !strchr(*arguments, '=') && !plan_start(player, *arguments++, error)) {
        return false;
    }
    for (; *arguments; arguments++) {
        char *value = strchr(*arguments, '=');
        if (!value) {
            return FAIL(error, "usage: run_steps [--builtin] [FILE] [KEY=VALUE...] <STEPS");
        }
        *value++ = '\0';
        if (!ab_config_set(&player->config, *arguments, value, error)) {
            return false;
        }
    }
    return true;
}

static bool create_machine(Player *player, ab_rom_set **roms, ab_error *error) {
    player->config.firmware = AB_FIRMWARE_ORIGINAL;
    if (!roms_collect(&player->config, NULL, roms)) {
        return FAIL(error, "the original ROMs are needed");
    }
    player->config.roms = *roms;
    ab_machine *original = player->machine = ab_machine_create(&player->config, error);
    if (original && player->builtin) {
        player->config.firmware = AB_FIRMWARE_BUILTIN;
        player->machine = ab_machine_create(&player->config, error);
        if (player->machine) {
            memcpy(cpc_of(player->machine)->memory.lower_rom + OS_FONT,
                   cpc_of(original)->memory.lower_rom + OS_FONT, CPC_BLOCK_SIZE - OS_FONT);
        }
        ab_machine_destroy(original);
    }
    return player->machine != NULL;
}

int main(int count, char **arguments) {
    (void)count;
    Player player = {.config.model = ab_model_find("cpc6128", NULL)};
    ab_rom_set *roms = NULL;
    ab_error error;
    bool done = take_arguments(&player, arguments + 1, &error) &&
                create_machine(&player, &roms, &error) && take_steps(&player, &error);
    if (!done) {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    ab_machine_destroy(player.machine);
    ab_start_destroy(player.start);
    ab_buffer_free(&player.content);
    ab_rom_set_destroy(roms);
    return done ? EXIT_SUCCESS : EXIT_BAD_INPUT;
}
