#include "host/outputs.h"

#include "host/message.h"
#include "host/png_file.h"

#include <stdio.h>

static bool cannot_write(const char *path, const ab_error *error) {
    return COMPLAIN("%s: cannot be written: %s", path, error->message);
}

static bool is_snapshot(const char *path) {
    return path_has_extension(path, "sna");
}

/* A run should not end in finding that its result cannot be kept. */
static bool check_snapshot(ab_machine *machine, const char *path) {
    ab_buffer trial = {0};
    ab_error error;
    bool possible =
        !path || !is_snapshot(path) || ab_machine_save_snapshot(machine, &trial, &error);
    ab_buffer_free(&trial);
    return possible || cannot_write(path, &error);
}

static bool overwrites_input(const char *path, const Settings *settings, const Inputs *inputs) {
    for (size_t i = 0; i < inputs->count; i++) {
        const Input *input = &inputs->items[i];
        bool renews_state =
            path == settings->save_state && !input->from_archive &&
            (is_snapshot(path) ? !input->slot : ab_is_state(ab_buffer_bytes(&input->content)));
        if (!renews_state && path_is_same_file(path, input->path)) {
            return true;
        }
    }
    return (settings->serial_input && path_is_same_file(path, settings->serial_input)) ||
           (settings->basic_program && path_is_same_file(path, settings->basic_program));
}

static bool check_paths(const Settings *settings, const Inputs *inputs) {
    const char *paths[] = {settings->screenshot, settings->wav, settings->printer,
                           settings->save_state,
                           ports_want_terminal(settings) ? NULL : settings->serial};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        ab_error error;
        if (!paths[i]) {
            continue;
        }
        if (!file_check_writable(paths[i], &error)) {
            return cannot_write(paths[i], &error);
        }
        if (overwrites_input(paths[i], settings, inputs)) {
            return COMPLAIN("%s: an output would overwrite this input; name another file",
                            paths[i]);
        }
        for (size_t j = 0; j < i; j++) {
            if (paths[j] && path_is_same_file(paths[i], paths[j])) {
                return COMPLAIN("%s: two outputs cannot share a file", paths[i]);
            }
        }
    }
    return true;
}

static bool open_wav(Outputs *outputs, const ab_config *config) {
    ab_error error;
    outputs->wav = wav_file_open(outputs->settings->wav, config->sample_rate,
                                 config->model->audio_channels, &error);
    return outputs->wav || cannot_write(outputs->settings->wav, &error);
}

bool outputs_open(Outputs *outputs, const Settings *settings, const Inputs *inputs,
                  ab_machine *machine) {
    outputs->settings = settings;
    if (check_paths(settings, inputs) && check_snapshot(machine, settings->save_state) &&
        ports_open(&outputs->ports, settings) &&
        (!settings->wav || open_wav(outputs, ab_machine_config(machine)))) {
        return true;
    }
    ports_close(&outputs->ports);
    return false;
}

static void close_wav(Outputs *outputs) {
    ab_error error;
    if (outputs->wav && !wav_file_close(outputs->wav, &error)) {
        outputs->failed = !cannot_write(outputs->settings->wav, &error);
    }
    outputs->wav = NULL;
}

void outputs_collect(Outputs *outputs, ab_machine *machine) {
    outputs->sample_count = ab_machine_read_audio(machine, outputs->samples, MAX_STEP_SAMPLES);
    outputs->total_samples += outputs->sample_count;
    ab_error error;
    if (outputs->wav &&
        !wav_file_write(outputs->wav, outputs->samples, outputs->sample_count, &error)) {
        outputs->failed = !cannot_write(outputs->settings->wav, &error);
        close_wav(outputs);
    }
    ports_exchange(&outputs->ports, machine);
}

bool output_screenshot(const ab_machine *machine, const char *path) {
    ab_frame frame = ab_machine_frame(machine);
    ab_error error;
    return png_file_save(path, &frame, &error) || cannot_write(path, &error);
}

bool output_state(ab_machine *machine, const char *path) {
    ab_buffer state = {0};
    ab_error error;
    bool saved = (is_snapshot(path) ? ab_machine_save_snapshot
                                    : ab_machine_save_state)(machine, &state, &error) &&
                 file_replace(path, ab_buffer_bytes(&state), &error);
    ab_buffer_free(&state);
    return saved || cannot_write(path, &error);
}

static void print_screen(const ab_machine *machine) {
    ab_buffer text = {0};
    ab_machine_screen_text(machine, &text);
    fputs(ab_buffer_text(&text), stdout);
    ab_buffer_free(&text);
}

bool outputs_finish(Outputs *outputs, ab_machine *machine) {
    const Settings *settings = outputs->settings;
    close_wav(outputs);
    bool whole = ports_close(&outputs->ports) && !outputs->failed;
    whole &= !settings->screenshot || output_screenshot(machine, settings->screenshot);
    whole &= !settings->save_state || output_state(machine, settings->save_state);
    if (settings->print_screen) {
        print_screen(machine);
    }
    return whole;
}
