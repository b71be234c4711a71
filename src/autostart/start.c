#include "autostart/start.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "achtbit/input.h"

typedef struct Planner {
    const char *model_prefix;
    Family family;
    bool (*plan)(ab_start *start, ab_error *error);
} Planner;

static const Planner planners[] = {
    {"vic20", FAMILY_CBM, vic20_plan_start},
    {"c64", FAMILY_CBM, c128_plan_start},
    {"c128", FAMILY_CBM, c128_plan_start},
    {"cpc", FAMILY_CPC, cpc_plan_start},
};

static const char model_if_nothing_tells[] = "vic20";

enum { LONGEST_TEXT = 256 };

typedef struct StartStep {
    size_t file;
    ab_buffer program; /* if empty, `text` is typed */
    char text[LONGEST_TEXT];
} StartStep;

static StartStep *steps_of(const ab_start *start, size_t *count) {
    *count = start->steps.size / sizeof(StartStep);
    return (StartStep *)start->steps.data;
}

void start_note(ab_start *start, const char *format, ...) {
    char text[LONGEST_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ab_buffer_append(&start->guesses, text, strlen(text) + 1);
}

void start_guess_option(ab_start *start, const char *key, const char *value, const char *reason) {
    if (!ab_config_get(&start->config, key) && ab_config_set(&start->config, key, value, NULL)) {
        start_note(start, "%s=%s: %s", key, value, reason);
    }
}

void start_add_program(ab_start *start, uint16_t address, ab_bytes body) {
    StartStep step = {.file = start->culprit};
    uint8_t header[CBM_ADDRESS_SIZE];
    write_le16(header, address);
    ab_buffer_append(&step.program, header, sizeof header);
    ab_buffer_append(&step.program, body.data, body.size);
    start->steps.out_of_memory = start->steps.out_of_memory || step.program.out_of_memory;
    ab_buffer_append(&start->steps, &step, sizeof step);
    if (start->steps.out_of_memory) {
        ab_buffer_free(&step.program);
    }
}

void start_add_typing(ab_start *start, const char *format, ...) {
    StartStep step = {.file = start->culprit};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(step.text, sizeof step.text, format, arguments);
    va_end(arguments);
    if (start->autostart) {
        ab_buffer_append(&start->steps, &step, sizeof step);
    }
}

static const Planner *planner_of(const ab_model *model) {
    const Planner *planner = planners;
    while (planner + 1 < planners + COUNT_OF(planners) &&
           strncmp(planner->model_prefix, model->name, strlen(planner->model_prefix)) != 0) {
        planner++;
    }
    return planner;
}

/* A listing could be for any machine, so it follows the other files. */
static Family expected_family(const ab_start *start, const ab_file *files) {
    if (start->config.model) {
        return planner_of(start->config.model)->family;
    }
    for (const ab_file *file = files; file < files + start->file_count; file++) {
        FileFormat format;
        if (inspect_format(file->name ? file->name : "", file->content, FAMILY_NONE, &format,
                           NULL) &&
            format != FORMAT_LISTING && format != FORMAT_CPC_LISTING) {
            return format_facts[format].family;
        }
    }
    return FAMILY_NONE;
}

static bool inspect_files(ab_start *start, const ab_file *files, ab_error *error) {
    Family family = start->file_count > 0 ? expected_family(start, files) : FAMILY_NONE;
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        Inspection *inspection = start_current(start);
        if (!inspect_file(&files[start->culprit], family, inspection, error)) {
            return false;
        }
        if (inspection->format == FORMAT_STATE) {
            return FAIL(error, "a saved state is resumed by itself, not started with other files");
        }
    }
    return true;
}

/* The first file that tells decides, but a snapshot has the last word. */
static void choose_model(ab_start *start) {
    for (size_t i = 0; i < start->file_count; i++) {
        const Inspection *file = &start->files[i].inspection;
        const ab_model *model = file->machine ? ab_model_find(file->machine, NULL) : NULL;
        if (model &&
            (!start->config.model || (start->model_chosen_by && file->format == FORMAT_SNA))) {
            start->config.model = model;
            start->model_chosen_by = file;
        }
    }
    if (start->model_chosen_by && start->model_chosen_by->machine_reason) {
        start_note(start, "%s: %s", start->config.model->name,
                   start->model_chosen_by->machine_reason);
    }
    if (!start->config.model) {
        start->config.model = ab_model_find(model_if_nothing_tells, NULL);
    }
}

static bool check_families(ab_start *start, ab_error *error) {
    const ab_model *model = start->config.model;
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        const FormatFacts *format = &format_facts[start_current(start)->format];
        if (format->family != FAMILY_NONE && format->family != planner_of(model)->family) {
            return FAIL(error, "the %s cannot use this %s", model->title, format->title);
        }
    }
    return true;
}

static bool plan(ab_start *start, const ab_file *files, ab_error *error) {
    if (!inspect_files(start, files, error)) {
        return false;
    }
    choose_model(start);
    if (!ab_config_check(&start->config, error) || !check_families(start, error) ||
        !planner_of(start->config.model)->plan(start, error)) {
        return false;
    }
    start->culprit = start->file_count;
    return buffer_check(&start->guesses, error) && buffer_check(&start->steps, error) &&
           buffer_check(&start->made_image, error);
}

ab_start *ab_start_plan(const ab_file *files, size_t count, const ab_config *wanted, bool autostart,
                        size_t *culprit, ab_error *error) {
    ab_start *start = calloc(1, sizeof *start);
    StartFile *start_files = calloc(count + 1, sizeof *start_files);
    *culprit = count;
    if (!start || !start_files) {
        free(start);
        free(start_files);
        error_set(error, "out of memory");
        return NULL;
    }
    *start = (ab_start){.config = *wanted,
                        .autostart = autostart,
                        .files = start_files,
                        .file_count = count,
                        .shows_prompt = true};
    if (!plan(start, files, error)) {
        *culprit = start->culprit;
        ab_start_destroy(start);
        return NULL;
    }
    return start;
}

void ab_start_destroy(ab_start *start) {
    if (!start) {
        return;
    }
    for (size_t i = 0; i < start->file_count; i++) {
        inspection_free(&start->files[i].inspection);
    }
    size_t count;
    StartStep *steps = steps_of(start, &count);
    for (size_t i = 0; i < count; i++) {
        ab_buffer_free(&steps[i].program);
    }
    ab_buffer_free(&start->steps);
    ab_buffer_free(&start->guesses);
    ab_buffer_free(&start->made_image);
    free(start->files);
    free(start);
}

const ab_config *ab_start_config(const ab_start *start) {
    return &start->config;
}

const char *ab_start_guess(const ab_start *start, size_t index) {
    const char *text = ab_buffer_text(&start->guesses);
    size_t place = 0;
    for (; index > 0 && place < start->guesses.size; index--) {
        place += strlen(text + place) + 1;
    }
    return place < start->guesses.size ? text + place : NULL;
}

const char *ab_start_slot(const ab_start *start, size_t file) {
    return file < start->file_count ? start->files[file].slot : NULL;
}

bool ab_start_shows_prompt(const ab_start *start) {
    return start->shows_prompt;
}

static bool insert(const StartFile *planned, ab_machine *machine, ab_error *error) {
    const ab_file *file = planned->inspection.file;
    const char *name = planned->inspection.name;
    if (file->folder) {
        ab_folder folder = *file->folder;
        if (file->write_protected) {
            folder = (ab_folder){.host = folder.host, .list = folder.list, .read = folder.read};
        }
        return ab_machine_attach_folder(machine, planned->slot, name, &folder, error);
    }
    if (!ab_machine_insert(machine, planned->slot, name, file->content, file->write_protected,
                           error)) {
        return false;
    }
    if (format_is_cartridge(planned->inspection.format)) {
        ab_machine_reset(machine);
    }
    return true;
}

static bool queue(const StartStep *step, ab_machine *machine, ab_error *error) {
    if (step->program.size > 0) {
        return ab_machine_queue_program(machine, ab_buffer_bytes(&step->program), error);
    }
    return ab_machine_queue_wait(machine, error) && ab_machine_type(machine, step->text, error);
}

bool ab_start_apply(const ab_start *start, ab_machine *machine, size_t *culprit, ab_error *error) {
    for (size_t i = 0; i < start->file_count; i++) {
        *culprit = i;
        if (start->files[i].slot && !insert(&start->files[i], machine, error)) {
            return false;
        }
    }
    *culprit = start->file_count;
    if (start->made_slot && !ab_machine_insert(machine, start->made_slot, "disc in memory",
                                               ab_buffer_bytes(&start->made_image), false, error)) {
        return false;
    }
    if (start->snapshot) {
        *culprit = (size_t)(start->snapshot - start->files);
        if (!ab_machine_load_snapshot(machine, start->snapshot->inspection.file->content, error)) {
            return false;
        }
    }
    size_t count;
    const StartStep *steps = steps_of(start, &count);
    for (size_t i = 0; i < count; i++) {
        *culprit = steps[i].file;
        if (!queue(&steps[i], machine, error)) {
            return false;
        }
    }
    *culprit = start->file_count;
    return true;
}
