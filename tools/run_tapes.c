/* Loads the protected tapes of Sugarbox's tests on a CPC 464, by autostart.
 *
 *     run_tapes [--builtin] CPCCore/UnitTests PICTURE_FOLDER [PART_OF_A_NAME]
 *
 * Each case of Test_Dumps_tape.cpp names a tape, the address at which its loader stores a byte, the
 * register that holds it, and a file of the bytes that must pass there. A tape has loaded once all
 * have. The run goes on until the tape stands, and leaves a picture. Stages that need a key or a
 * second tape are left out. The register is read after the instruction, so a loader that changes
 * it there shows as a failure, and only its picture tells. The status is 1 if a tape fails. */
#include "achtbit/autostart.h"
#include "host/files.h"
#include "host/png_file.h"
#include "host/rom_search.h"
#include "machines/cpc/cpc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LOAD_SECONDS = 1200, PATIENCE_SECONDS = 60, LONGEST_INSTRUCTION = 4 };

/* Cases that watch the original's CAS READ here cannot be judged on the built-in firmware. */
enum { IN_ORIGINAL_ROM = 0x28BC };

typedef struct Case {
    char tape[256];
    char record[256];
    uint16_t address;
    char register_name;
    ab_buffer expected;
    ab_buffer seen;
} Case;

static uint16_t watched_address;

static uint8_t peek(const void *machine, uint16_t address) {
    const Cpc *cpc = machine;
    return cpc->memory.read_blocks[address / CPC_BLOCK_SIZE][address % CPC_BLOCK_SIZE];
}

static uint8_t read_watched(void *machine, uint16_t address) {
    if (address == watched_address) {
        machine_stop(machine, AB_STOP_WATCH);
    }
    return peek(machine, address);
}

/* Not while it shows a ROM, by which the built-in firmware is known, nor while the built-in BASIC,
 * which takes every page to be mapped, may run. */
static void hide_watched_page(ab_machine *machine) {
    const CpcMemory *memory = &cpc_of(machine)->memory;
    size_t block = watched_address / CPC_BLOCK_SIZE;
    bool shows_basic = machine->config.firmware == AB_FIRMWARE_BUILTIN &&
                       memory->read_blocks[OS_UPPER_ROM / CPC_BLOCK_SIZE] == memory->basic_rom;
    if (shows_basic) {
        machine->bus.read_pages[watched_address / BUS_PAGE_SIZE] =
            memory->read_blocks[block] +
            watched_address % CPC_BLOCK_SIZE / BUS_PAGE_SIZE * BUS_PAGE_SIZE;
    } else if (memory->read_blocks[block] == memory->write_blocks[block]) {
        machine->bus.read_pages[watched_address / BUS_PAGE_SIZE] = NULL;
    }
}

/* A port may change the page table. */
static void out_and_watch(void *machine, uint16_t port, uint8_t value) {
    cpc_out(machine, port, value);
    hide_watched_page(machine);
}

static void watch(ab_machine *machine, uint16_t address) {
    watched_address = address;
    machine->bus.read = read_watched;
    machine->bus.peek = peek;
    cpc_of(machine)->cpu.out = out_and_watch;
    hide_watched_page(machine);
}

/* The address may also have been read as data, by code that is elsewhere. */
static void note_register(Case *test, const Z80 *cpu) {
    static const char names[] = "ABCDEHL";
    const uint8_t values[] = {cpu->a, cpu->b, cpu->c, cpu->d, cpu->e, cpu->h, cpu->l};
    const char *name = strchr(names, test->register_name);
    if (name && (uint16_t)(cpu->pc - test->address - 1) < LONGEST_INSTRUCTION) {
        buffer_append_byte(&test->seen, values[name - names]);
    }
}

static void load(ab_machine *machine, Case *test) {
    const Cycle second = CPC_CYCLES_PER_SECOND;
    watch(machine, test->address);
    for (Cycle busy_at = 0; machine_now(machine) < busy_at + PATIENCE_SECONDS * second &&
                            machine_now(machine) < LONGEST_LOAD_SECONDS * second;) {
        ab_stop stop = ab_machine_run(machine, AB_FOREVER);
        if (stop == AB_STOP_WATCH) {
            note_register(test, &cpc_of(machine)->cpu);
        } else if (stop == AB_STOP_UNSUPPORTED) {
            puts(ab_machine_stop_message(machine));
            return;
        }
        busy_at = ab_machine_is_loading(machine) ? machine_now(machine) : busy_at;
    }
}

/* Other code may have run at the address before the loader came. */
static size_t longest_match(const Case *test) {
    size_t longest = 0;
    for (size_t start = 0; start < test->seen.size && longest < test->expected.size; start++) {
        size_t same = 0;
        while (same < MIN(test->expected.size, test->seen.size - start) &&
               test->seen.data[start + same] == test->expected.data[same]) {
            same++;
        }
        longest = MAX(longest, same);
    }
    return longest;
}

static bool read_below(const char *folder, const char *name, ab_buffer *content, ab_error *error) {
    Path path;
    return path_format(&path, "%s/%s", folder, name) &&
           file_read(path.text, MAX_FILE_SIZE, content, error);
}

static bool read_expected(const char *folder, Case *test, ab_error *error) {
    ab_buffer text = {0};
    bool is_read = read_below(folder, test->record, &text, error);
    char *end;
    for (const char *next = ab_buffer_text(&text);; next = end) {
        unsigned long byte = strtoul(next, &end, 16);
        if (end == next) {
            break;
        }
        buffer_append_byte(&test->expected, (uint8_t)byte);
    }
    ab_buffer_free(&text);
    return is_read;
}

static bool run_case(Case *test, ab_bytes tape, const ab_config *config, const char *pictures) {
    const ab_file file = {.name = path_name(test->tape), .content = tape};
    size_t culprit;
    ab_error error = {"the picture's path is too long"};
    ab_start *start = ab_start_plan(&file, 1, config, true, &culprit, &error);
    ab_machine *machine = start ? ab_machine_create(ab_start_config(start), &error) : NULL;
    bool ran = machine && ab_start_apply(start, machine, &culprit, &error);
    if (ran) {
        load(machine, test);
        Path path;
        ab_frame frame = ab_machine_frame(machine);
        ran = path_format(&path, "%s/%s.png", pictures, file.name) &&
              png_file_save(path.text, &frame, &error);
    }
    size_t matched = longest_match(test);
    bool loaded = ran && matched == test->expected.size;
    printf("%s %6zu of %6zu bytes (%zu seen)  %s %s\n", loaded ? "ok  " : "FAIL", matched,
           test->expected.size, test->seen.size, file.name, ran ? "" : error.message);
    fflush(stdout);
    ab_machine_destroy(machine);
    ab_start_destroy(start);
    return loaded;
}

static bool parse_case(const char *text, Case *test) {
    char address[8];
    *test = (Case){0};
    if (sscanf(text,
               "test.Test(\"%*[^\"]\" , \"%*[^\"]\" , \"%255[^\"]\" , \"%255[^\"]\" , "
               "%7[0-9A-Fa-fx] , %*[^,], \"%c",
               test->tape, test->record, address, &test->register_name) != 4) {
        return false;
    }
    test->address = (uint16_t)strtoul(address, NULL, 16);
    return true;
}

int main(int count, char **arguments) {
    ab_buffer cases = {0};
    ab_config config = {.model = ab_model_find("cpc464", NULL), .firmware = AB_FIRMWARE_ORIGINAL};
    ab_rom_set *roms;
    if (count > 1 && strcmp(arguments[1], "--builtin") == 0) {
        config.firmware = AB_FIRMWARE_BUILTIN;
        count--;
        arguments++;
    }
    if (count < 3 || !read_below(arguments[1], "Test_Dumps_tape.cpp", &cases, NULL) ||
        !roms_collect(&config, NULL, &roms)) {
        fputs("usage: run_tapes [--builtin] CPCCore/UnitTests PICTURE_FOLDER [PART_OF_A_NAME]\n",
              stderr);
        return 2;
    }
    config.roms = roms;
    unsigned tried = 0;
    unsigned loaded = 0;
    for (const char *text = ab_buffer_text(&cases); (text = strstr(text, "test.Test(")); text++) {
        Case test;
        ab_buffer tape = {0};
        if (parse_case(text, &test) && (count == 3 || strstr(test.tape, arguments[3])) &&
            (config.firmware == AB_FIRMWARE_ORIGINAL || test.address != IN_ORIGINAL_ROM) &&
            read_below(arguments[1], test.tape, &tape, NULL) &&
            read_expected(arguments[1], &test, NULL)) {
            tried++;
            loaded += run_case(&test, ab_buffer_bytes(&tape), &config, arguments[2]);
        }
        ab_buffer_free(&tape);
        ab_buffer_free(&test.expected);
        ab_buffer_free(&test.seen);
    }
    printf("%u of %u tapes load\n", loaded, tried);
    ab_rom_set_destroy(roms);
    ab_buffer_free(&cases);
    return tried > 0 && loaded == tried ? 0 : 1;
}
