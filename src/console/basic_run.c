/* Chooses the memory for a BASIC program, loads it and runs it on the console. */
#include "achtbit/basic.h"

#include <stdlib.h>

#include "basic/text/cbm_listing.h"
#include "console/cbm_console.h"
#include "machines/machine.h"
#include "machines/vic20/vic20_type.h"
#include "media/cbm_program.h"

enum { CELL_PROGRAM_START = 0x2B, CELL_MEMORY_END = 0x37 };
enum { START_WITH_3K = 0x0401, START_UNEXPANDED = 0x1001, END_UNEXPANDED = 0x1E00 };
enum { LONGEST_BOOT_SECONDS = 10 };

struct ab_basic_run {
    ab_machine *machine;
    CbmConsole console;
    ab_basic_status status;
    ab_error message;
};

/* Text that is no proper listing counts too, since its reader can say what is wrong with it. */
static bool is_listing(ab_bytes file) {
    bool starts_as_text = !p00_has_signature(file);
    for (size_t i = 0; i < MIN(file.size, CBM_ADDRESS_SIZE); i++) {
        starts_as_text &= file.data[i] >= '\t' && file.data[i] <= '~';
    }
    return starts_as_text || listing_detect(file);
}

static bool read_tokenized(ab_bytes file, CbmProgram *program, ab_error *error) {
    if (!cbm_program_parse(file, program, error)) {
        return false;
    }
    /* BASIC starts one byte into a page. */
    if ((program->address & 0xFF) != 1) {
        return FAIL(error,
                    "this is neither a listing with line numbers nor a BASIC program "
                    "(it would load at $%04X)",
                    program->address);
    }
    return cbm_lines_are_whole(program->body) || FAIL(error, "the BASIC program is cut off");
}

bool ab_basic_configure(ab_config *config, ab_bytes file, ab_error *error) {
    if (config->model != &vic20_type.model) {
        return FAIL(error, "the %s has no console for BASIC programs; the machine %s has one",
                    config->model->name, vic20_type.model.name);
    }
    if (ab_config_get(config, "ram")) {
        return true;
    }
    const char *memory = "all";
    if (!is_listing(file)) {
        CbmProgram program;
        if (!read_tokenized(file, &program, error)) {
            return false;
        }
        if (cbm_program_end(&program) <= END_UNEXPANDED) {
            memory = program.address == START_WITH_3K ? "3k" : memory;
            memory = program.address == START_UNEXPANDED ? "0" : memory;
        }
    }
    return ab_config_set(config, "ram", memory, error);
}

/* Appends a program file that loads at `start`. */
static bool make_program(ab_bytes file, uint16_t start, ab_buffer *program, ab_error *error) {
    if (is_listing(file)) {
        return cbm_listing_to_program(file, start, program, error);
    }
    CbmProgram tokenized;
    if (!read_tokenized(file, &tokenized, error)) {
        return false;
    }
    uint8_t address[CBM_ADDRESS_SIZE];
    write_le16(address, start);
    ab_buffer_append(program, address, sizeof address);
    ab_buffer_append(program, tokenized.body.data, tokenized.body.size);
    return buffer_check(program, error);
}

static bool load(ab_machine *machine, ab_bytes file, ab_error *error) {
    uint16_t start = guest_read16(machine_guest(machine), CELL_PROGRAM_START);
    uint16_t end = guest_read16(machine_guest(machine), CELL_MEMORY_END);
    size_t room = end > start ? (size_t)(end - start) : 0;
    ab_buffer program = {0};
    bool loaded = make_program(file, start, &program, error);
    if (loaded && program.size - CBM_ADDRESS_SIZE > room) {
        loaded = FAIL(error, "the program takes %zu bytes and does not fit in BASIC's %zu",
                      program.size - CBM_ADDRESS_SIZE, room);
    }
    if (loaded) {
        machine->type->input->load_program(machine, ab_buffer_bytes(&program));
    }
    ab_buffer_free(&program);
    return loaded;
}

static bool boot(ab_basic_run *run, const ab_basic_host *host, ab_error *error) {
    ab_machine *machine = run->machine;
    if (!cbm_console_attach(&run->console, machine_guest(machine), host)) {
        return FAIL(error, "the machine is already being watched");
    }
    uint64_t limit = ab_machine_cycle(machine) +
                     (uint64_t)LONGEST_BOOT_SECONDS * ab_machine_cycles_per_second(machine);
    while (run->console.phase == CONSOLE_BOOTING && ab_machine_cycle(machine) < limit) {
        ab_machine_run(machine, limit);
    }
    return run->console.phase == CONSOLE_AT_PROMPT ||
           FAIL(error, "the machine does not come to BASIC's prompt");
}

ab_basic_run *ab_basic_start(ab_machine *machine, ab_bytes file, const ab_basic_host *host,
                             ab_error *error) {
    ab_basic_run *run = calloc(1, sizeof *run);
    if (!run) {
        error_set(error, "out of memory");
        return NULL;
    }
    run->machine = machine;
    if (!boot(run, host, error) || !load(machine, file, error)) {
        free(run);
        return NULL;
    }
    cbm_console_run(&run->console);
    return run;
}

ab_basic_status ab_basic_continue(ab_basic_run *run, uint64_t until_cycle) {
    if (run->status != AB_BASIC_RUNNING && run->status != AB_BASIC_LIMIT) {
        return run->status;
    }
    ab_stop stop = ab_machine_run(run->machine, until_cycle);
    run->status = AB_BASIC_RUNNING;
    run->message.message[0] = 0;
    if (run->console.phase == CONSOLE_FINISHED) {
        run->status = run->console.outcome;
        run->message = run->console.message;
    } else if (stop == AB_STOP_UNSUPPORTED || stop == AB_STOP_JAMMED) {
        run->status = stop == AB_STOP_JAMMED ? AB_BASIC_JAMMED : AB_BASIC_UNSUPPORTED;
        error_set(&run->message, "%s", ab_machine_stop_message(run->machine));
    } else if (stop == AB_STOP_CYCLE) {
        run->status = AB_BASIC_LIMIT;
        error_set(&run->message, "the program is still running at the time limit");
    }
    return run->status;
}

const char *ab_basic_message(const ab_basic_run *run) {
    return run->message.message;
}

uint64_t ab_basic_cycles(const ab_basic_run *run) {
    bool started = run->console.phase != CONSOLE_AT_PROMPT;
    return started ? ab_machine_cycle(run->machine) - (uint64_t)run->console.started : 0;
}

void ab_basic_destroy(ab_basic_run *run) {
    free(run);
}
