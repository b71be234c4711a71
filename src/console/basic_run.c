/* Runs a BASIC program on the console that suits the machine. */
#include "achtbit/basic.h"

#include <stdlib.h>

#include "console/loaders.h"
#include "machines/machine.h"

enum { LONGEST_BOOT_SECONDS = 10 };

struct ab_basic_run {
    Console console;
    ab_basic_status status;
    ab_error message;
};

static const ConsoleType *console_for(const ab_model *model, ab_error *error) {
    static const ConsoleType *const types[] = {&cbm_console, &cpc_console};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (types[i]->serves(model)) {
            return types[i];
        }
    }
    error_set(error, "the %s has no console for BASIC programs", model->name);
    return NULL;
}

const ab_model *ab_basic_guess_model(ab_bytes file) {
    return ab_model_find(cpc_console_recognises(file) ? "cpc6128" : "vic20", NULL);
}

bool ab_basic_configure(ab_config *config, ab_bytes file, ab_error *error) {
    const ConsoleType *type = console_for(config->model, error);
    return type && (!type->configure || type->configure(config, file, error));
}

static bool boot(Console *console, ab_error *error) {
    ab_machine *machine = console->machine;
    uint64_t limit = ab_machine_cycle(machine) +
                     (uint64_t)LONGEST_BOOT_SECONDS * ab_machine_cycles_per_second(machine);
    while (console->phase != CONSOLE_AT_PROMPT) {
        ab_stop stop = ab_machine_run(machine, limit);
        if (stop == AB_STOP_UNSUPPORTED || stop == AB_STOP_JAMMED) {
            return FAIL(error, "%s", ab_machine_stop_message(machine));
        }
        if (ab_machine_cycle(machine) >= limit) {
            return FAIL(error, "the machine does not come to BASIC's prompt");
        }
    }
    return true;
}

ab_basic_run *ab_basic_start(ab_machine *machine, ab_bytes file, const ab_basic_host *host,
                             ab_error *error) {
    const ConsoleType *type = console_for(machine->config.model, error);
    if (!type) {
        return NULL;
    }
    ab_basic_run *run = calloc(1, sizeof *run);
    if (!run) {
        error_set(error, "out of memory");
        return NULL;
    }
    Console *console = &run->console;
    *console =
        (Console){.type = type, .machine = machine, .guest = machine_guest(machine), .host = *host};
    if ((type->attach(console) || FAIL(error, "the machine is already being watched")) &&
        boot(console, error) && type->load(console, file, error)) {
        return run;
    }
    free(run);
    return NULL;
}

ab_basic_status ab_basic_continue(ab_basic_run *run, uint64_t until_cycle) {
    if (run->status != AB_BASIC_RUNNING && run->status != AB_BASIC_LIMIT) {
        return run->status;
    }
    ab_stop stop = ab_machine_run(run->console.machine, until_cycle);
    run->status = AB_BASIC_RUNNING;
    run->message.message[0] = 0;
    if (run->console.phase == CONSOLE_FINISHED) {
        run->status = run->console.outcome;
        run->message = run->console.message;
    } else if (stop == AB_STOP_UNSUPPORTED || stop == AB_STOP_JAMMED) {
        run->status = stop == AB_STOP_JAMMED ? AB_BASIC_JAMMED : AB_BASIC_UNSUPPORTED;
        error_set(&run->message, "%s", ab_machine_stop_message(run->console.machine));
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
    return started ? ab_machine_cycle(run->console.machine) - (uint64_t)run->console.started : 0;
}

void ab_basic_destroy(ab_basic_run *run) {
    free(run);
}
