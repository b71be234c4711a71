#include "host/launch.h"

#include "achtbit/input.h"
#include "host/message.h"
#include "host/rom_search.h"

#include <string.h>

/* The inputs that the library is to find a place for. */
typedef struct Plan {
    ab_file files[MAX_INPUTS];
    Input *inputs[MAX_INPUTS];
    size_t count;
    Input *state;
    Input *tape; /* of --tape */
    ab_start *start;
} Plan;

/* An output that needs a device plugs it in, unless the user has chosen otherwise. */
static bool imply_option(ab_config *config, const char *key, const char *value) {
    ab_error error;
    return ab_config_get(config, key) || ab_config_set(config, key, value, &error) ||
           COMPLAIN("%s", error.message);
}

static bool imply_options(ab_config *config, const Settings *settings) {
    return (!settings->printer || imply_option(config, "printer", "text")) &&
           (!(settings->serial || settings->serial_input) ||
            imply_option(config, "userport", "rs232"));
}

static bool takes_options(const ab_model *model, const Settings *settings) {
    ab_config config = settings->config;
    config.model = model;
    return imply_options(&config, settings) && ab_config_check(&config, NULL);
}

const ab_model *launch_default_model(const Settings *settings) {
    const ab_model *preferred = ab_model_find("cpc6128", NULL);
    for (size_t i = 0; !takes_options(preferred, settings) && ab_model_at(i); i++) {
        if (takes_options(ab_model_at(i), settings)) {
            return ab_model_at(i);
        }
    }
    return preferred; /* if no machine takes the options, starting it will say what is wrong */
}

static bool read_inputs(Plan *plan, const Settings *settings, Inputs *inputs) {
    for (size_t i = 0; i < settings->file_count; i++) {
        if (!inputs_add(inputs, settings->files[i], settings->read_only)) {
            return false;
        }
    }
    for (size_t i = 0; i < inputs->count; i++) {
        Input *input = &inputs->items[i];
        if (!ab_is_state(ab_buffer_bytes(&input->content))) {
            plan->inputs[plan->count] = input;
            plan->files[plan->count++] = input_file(input);
        } else if (plan->state) {
            return COMPLAIN("%s: only one state can be resumed", input->path);
        } else {
            plan->state = input;
        }
    }
    if (settings->tape) {
        plan->tape = &inputs->items[inputs->count];
        return inputs_add_or_blank(inputs, settings->tape, settings->read_only) &&
               (!plan->tape->is_folder || COMPLAIN("%s: a folder is no tape", settings->tape));
    }
    return true;
}

static bool blame(const Plan *plan, size_t culprit, const ab_error *error) {
    return culprit < plan->count ? COMPLAIN("%s: %s", plan->files[culprit].name, error->message)
                                 : COMPLAIN("%s", error->message);
}

/* An expansion ROM counts as a cartridge. */
static bool is_cartridge_slot(const ab_model *model, const char *slot) {
    for (size_t i = 0; i < model->slot_count; i++) {
        if (strcmp(model->slots[i].name, slot) == 0) {
            return model->slots[i].kind == AB_MEDIA_CARTRIDGE ||
                   model->slots[i].kind == AB_MEDIA_ROM;
        }
    }
    return false;
}

static bool place_tape(const Plan *plan, const ab_model *model) {
    for (size_t i = 0; i < model->slot_count && !plan->tape->slot; i++) {
        if (model->slots[i].kind == AB_MEDIA_TAPE) {
            plan->tape->slot = model->slots[i].name;
        }
    }
    if (!plan->tape->slot) {
        return COMPLAIN("--tape: the %s has no tape deck", model->title);
    }
    for (size_t i = 0; i < plan->count; i++) {
        if (plan->inputs[i]->slot && strcmp(plan->inputs[i]->slot, plan->tape->slot) == 0) {
            return COMPLAIN("--tape: %s is in the tape deck already", plan->files[i].name);
        }
    }
    return true;
}

/* The name as the model spells it, which outlives the plan. */
static const char *lasting_slot_name(const ab_model *model, const char *slot) {
    for (size_t i = 0; slot && i < model->slot_count; i++) {
        if (strcmp(model->slots[i].name, slot) == 0) {
            return model->slots[i].name;
        }
    }
    return NULL;
}

static bool make_plan(Plan *plan, const ab_config *wanted, bool autostart) {
    size_t culprit = plan->count;
    ab_error error;
    plan->start = ab_start_plan(plan->files, plan->count, wanted, autostart, &culprit, &error);
    if (!plan->start) {
        return blame(plan, culprit, &error);
    }
    const ab_model *model = ab_start_config(plan->start)->model;
    for (size_t i = 0; i < plan->count; i++) {
        plan->inputs[i]->slot = lasting_slot_name(model, ab_start_slot(plan->start, i));
    }
    return !plan->tape || place_tape(plan, model);
}

static bool insert(ab_machine *machine, const Input *input) {
    ab_file file = input_file(input);
    ab_error error;
    bool inserted =
        file.folder ? ab_machine_attach_folder(machine, input->slot, file.name, file.folder, &error)
                    : ab_machine_insert(machine, input->slot, file.name, file.content,
                                        file.write_protected, &error);
    return inserted || COMPLAIN("%s: %s", file.name, error.message);
}

static ab_machine *create(const ab_config *planned, const char *rom_folder) {
    ab_config config = *planned;
    ab_error error;
    ab_rom_set *roms;
    if (!ab_config_check(&config, &error)) {
        say("%s", error.message);
        return NULL;
    }
    if (!roms_collect(&config, rom_folder, &roms)) {
        return NULL;
    }
    config.roms = roms;
    ab_machine *machine = ab_machine_create(&config, &error);
    if (!machine) {
        say("%s", error.message);
    }
    ab_rom_set_destroy(roms);
    return machine;
}

/* Typing starts at the first prompt, if one is to come. */
static bool wait_for_prompt(const Plan *plan, ab_machine *machine) {
    ab_error error;
    return !ab_start_shows_prompt(plan->start) || ab_machine_queue_wait(machine, &error) ||
           COMPLAIN("%s", error.message);
}

/* The machine that the tape of --tape is for, or NULL. */
static const ab_model *model_of_tape(const Input *tape) {
    ab_file file = input_file(tape);
    ab_file_info info;
    const ab_model *model =
        path_has_extension(file.name, "tap") ? ab_model_find("vic20", NULL) : NULL;
    if (ab_file_describe(&file, &info, NULL)) {
        model = info.machine ? ab_model_find(info.machine, NULL) : model;
        ab_file_info_free(&info);
    }
    return model;
}

static ab_machine *switch_on(Plan *plan, const Settings *settings) {
    ab_config wanted = settings->config;
    wanted.sample_rate = SAMPLE_RATE;
    if (!wanted.model && plan->count == 0) {
        wanted.model = plan->tape ? model_of_tape(plan->tape) : NULL;
        wanted.model = wanted.model ? wanted.model : launch_default_model(settings);
    }
    if (!imply_options(&wanted, settings) || !make_plan(plan, &wanted, !settings->no_autostart)) {
        return NULL;
    }
    ab_machine *machine = create(ab_start_config(plan->start), settings->roms);
    if (!machine) {
        return NULL;
    }
    size_t culprit = plan->count;
    ab_error error;
    bool ready =
        (!plan->tape || insert(machine, plan->tape)) &&
        (settings->typed.size == 0 || wait_for_prompt(plan, machine)) &&
        (ab_start_apply(plan->start, machine, &culprit, &error) || blame(plan, culprit, &error));
    if (!ready) {
        ab_machine_destroy(machine);
        return NULL;
    }
    const char *guess;
    for (size_t i = 0; (guess = ab_start_guess(plan->start, i)); i++) {
        say("%s", guess);
    }
    return machine;
}

static bool holds_same_medium(ab_machine *machine, const Input *input) {
    ab_buffer held = {0};
    bool same = !input->is_folder && ab_machine_export(machine, input->slot, &held, NULL) &&
                same_bytes(ab_buffer_bytes(&held), ab_buffer_bytes(&input->content));
    ab_buffer_free(&held);
    return same;
}

static bool give_back(ab_machine *machine, const Input *input) {
    if (!input->slot || is_cartridge_slot(ab_machine_config(machine)->model, input->slot) ||
        holds_same_medium(machine, input)) {
        return true;
    }
    if (!input->is_folder && ab_machine_media_name(machine, input->slot)) {
        say("%s takes the place of the state's medium in %s, from which it differs",
            ab_buffer_text(&input->name), input->slot);
    }
    return insert(machine, input);
}

ab_machine *launch_state(const char *name, ab_bytes state, const Settings *settings,
                         const Inputs *inputs) {
    ab_config config = {0};
    ab_error error;
    ab_rom_set *roms;
    if (!ab_state_config(state, &config, &error)) {
        say("%s: %s", name, error.message);
        return NULL;
    }
    if (!roms_collect(&config, settings->roms, &roms)) {
        say("%s: the state was saved with the original ROMs", name);
        return NULL;
    }
    ab_machine *machine = ab_machine_restore(state, roms, &error);
    ab_rom_set_destroy(roms);
    if (!machine) {
        say("%s: %s", name, error.message);
        return NULL;
    }
    for (size_t i = 0; i < inputs->count; i++) {
        if (!give_back(machine, &inputs->items[i])) {
            ab_machine_destroy(machine);
            return NULL;
        }
    }
    return machine;
}

static bool has_option(const ab_config *config, const ab_option *option) {
    const char *value = ab_config_get(config, option->key);
    if (value) {
        return strcmp(value, option->value) == 0;
    }
    for (size_t i = 0; i < config->model->option_count; i++) {
        const ab_option_info *info = &config->model->options[i];
        if (strcmp(info->key, option->key) == 0) {
            size_t length = strcspn(info->values, "|");
            return strlen(option->value) == length &&
                   strncmp(info->values, option->value, length) == 0;
        }
    }
    return false;
}

/* A state fixes the machine, so what is asked for beside it has to agree. */
static bool check_agreement(const ab_config *saved, const ab_config *wanted, ab_error *error) {
    if (wanted->model && wanted->model != saved->model) {
        return REFUSE(error, "the state is of a %s, not a %s", saved->model->name,
                      wanted->model->name);
    }
    if (wanted->firmware != AB_FIRMWARE_AUTO && wanted->firmware != saved->firmware) {
        return REFUSE(error, "the state was saved with the other firmware; leave --firmware out");
    }
    for (size_t i = 0; i < wanted->option_count; i++) {
        if (!has_option(saved, &wanted->options[i])) {
            return REFUSE(error, "the state was saved without %s=%s, and its options cannot change",
                          wanted->options[i].key, wanted->options[i].value);
        }
    }
    if (wanted->turbo_basic && !saved->turbo_basic) {
        return REFUSE(error, "the state was saved without --turbo-basic, which cannot be added");
    }
    if (wanted->debug_cart && !saved->debug_cart) {
        return REFUSE(error, "the state was saved without --debug-cart, which cannot be added");
    }
    return true;
}

static bool plan_resumption(Plan *plan, const Settings *settings) {
    ab_config saved = {0};
    ab_error error;
    if (!ab_state_config(ab_buffer_bytes(&plan->state->content), &saved, &error) ||
        !check_agreement(&saved, &settings->config, &error)) {
        return COMPLAIN("%s: %s", ab_buffer_text(&plan->state->name), error.message);
    }
    if (!make_plan(plan, &saved, false)) {
        return false;
    }
    for (size_t i = 0; i < plan->count; i++) {
        const char *slot = plan->inputs[i]->slot;
        if (!slot || is_cartridge_slot(saved.model, slot)) {
            return COMPLAIN("%s: only disks, tapes and folders can be added to a state",
                            plan->files[i].name);
        }
    }
    ab_config implied = {0};
    if (!imply_options(&implied, settings)) {
        return false;
    }
    /* Any kind of the device will do. */
    for (size_t i = 0; i < implied.option_count; i++) {
        const char *key = implied.options[i].key;
        const char *value = ab_config_get(&saved, key);
        if (!value || strcmp(value, "none") == 0) {
            return COMPLAIN("%s: the state was saved without %s=%s, and its options cannot change",
                            ab_buffer_text(&plan->state->name), key, implied.options[i].value);
        }
    }
    return true;
}

static void explain_protections(const ab_machine *machine, const Inputs *inputs) {
    for (size_t i = 0; i < inputs->count; i++) {
        const Input *input = &inputs->items[i];
        if (input->slot && !is_cartridge_slot(ab_machine_config(machine)->model, input->slot)) {
            input_explain_protection(input);
        }
    }
}

ab_machine *launch(const Settings *settings, Inputs *inputs) {
    Plan plan = {0};
    ab_machine *machine = NULL;
    if (!read_inputs(&plan, settings, inputs)) {
        return NULL;
    }
    if (!plan.state) {
        machine = switch_on(&plan, settings);
    } else if (plan_resumption(&plan, settings)) {
        machine = launch_state(ab_buffer_text(&plan.state->name),
                               ab_buffer_bytes(&plan.state->content), settings, inputs);
    }
    if (plan.start) {
        ab_start_destroy(plan.start);
    }
    if (machine && !settings->read_only) {
        explain_protections(machine, inputs);
    }
    return machine;
}
