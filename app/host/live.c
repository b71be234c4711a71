#include "host/live.h"

#include "achtbit/input.h"
#include "host/clock.h"
#include "host/launch.h"
#include "host/message.h"
#include "host/signals.h"

#include <string.h>

static const double picture_interval = 0.02; /* while paused or flat out */
static const double longest_lag = 0.1;       /* more is given up rather than raced after */
static const double notice_duration = 4;

enum { MAX_SCREENSHOTS = 9999, MAX_SKIPPED_PICTURES = 4 };

double live_delay(const Live *live) {
    double delay = live->due - host_seconds();
    return delay > 0 ? delay : 0;
}

bool live_turn(Live *live) {
    Session *session = live->session;
    double start = host_seconds();
    live->at_real_speed = !live->paused && !session_runs_flat_out(session);
    if (live->paused) {
        write_back_poll(&session->write_back, session->machine);
        live->due = start + picture_interval;
        return !signals_want_end();
    }
    bool running = session_step(session);
    if (live->at_real_speed) {
        live->due = live->due < start - longest_lag ? start : live->due;
        live->due += session->step_seconds * (1 + live->stretch);
        return running;
    }
    while (running && session_runs_flat_out(session) && host_seconds() < start + picture_interval) {
        running = session_step(session);
    }
    live->due = host_seconds();
    return running;
}

bool live_may_draw(Live *live) {
    bool skips = live->at_real_speed && live_delay(live) == 0 &&
                 live->pictures_skipped < MAX_SKIPPED_PICTURES;
    live->pictures_skipped = skips ? live->pictures_skipped + 1 : 0;
    return !skips;
}

void live_notice(Live *live, const char *text) {
    ab_buffer_free(&live->notice);
    append_text(&live->notice, text);
    live->notice_ends = host_seconds() + notice_duration;
}

const char *live_status(Live *live) {
    const char *message = message_take();
    if (message) {
        live_notice(live, message);
    }
    if (host_seconds() < live->notice_ends) {
        return ab_buffer_text(&live->notice);
    }
    return live->paused ? "paused" : live->session->warp ? "warp" : NULL;
}

static void toggle_warp(Live *live) {
    live->session->warp = !live->session->warp;
    live->notice_ends = 0;
}

static void toggle_pause(Live *live) {
    live->paused = !live->paused;
    live->notice_ends = 0;
}

static void reset(Live *live) {
    ab_machine_cancel_typing(live->session->machine);
    ab_machine_reset(live->session->machine);
    live->paused = false;
}

static void take_screenshot(Live *live) {
    for (unsigned number = 1; number <= MAX_SCREENSHOTS; number++) {
        Path path;
        path_format(&path, "achtbit-%04u.png", number);
        if (!path_exists(path.text)) {
            if (output_screenshot(live->session->machine, path.text)) {
                say("saved %s", path.text);
            }
            return;
        }
    }
    say("this folder holds %d screenshots already", MAX_SCREENSHOTS);
}

/* Each program has a quick state of its own, named after its file. */
static bool locate_quick_state(const Session *session, Path *folder, Path *path) {
    const char *model = ab_machine_config(session->machine)->model->name;
    const char *file = session->inputs.count ? path_name(session->inputs.items[0].path) : "";
    ab_error error = {"the path of the quick state is too long"};
    return (path_of_data(folder, "states", &error) &&
            path_format(path, "%s/%s%s%s.state", folder->text, model, file[0] ? "-" : "", file)) ||
           COMPLAIN("%s", error.message);
}

static void save_quick_state(Live *live) {
    Path folder;
    Path path;
    ab_error error;
    write_back_match_state(&live->session->write_back, live->session->machine);
    if (locate_quick_state(live->session, &folder, &path) &&
        (path_make_folders(folder.text, &error) ||
         COMPLAIN("%s: %s", folder.text, error.message)) &&
        output_state(live->session->machine, path.text)) {
        say("saved %s", path.text);
    }
}

static void resume(Session *session, const char *path, ab_bytes state) {
    ab_machine *machine = launch_state(path, state, session->settings, &session->inputs);
    if (!machine) {
        return;
    }
    const ab_config *before = ab_machine_config(session->machine);
    const ab_config *after = ab_machine_config(machine);
    if (after->model != before->model || after->sample_rate != before->sample_rate) {
        say("%s: the state is of another machine", path);
        ab_machine_destroy(machine);
        return;
    }
    session_adopt(session, machine);
    say("loaded %s", path);
}

static void load_quick_state(Live *live) {
    Session *session = live->session;
    Path folder;
    Path path;
    if (!locate_quick_state(session, &folder, &path)) {
        return;
    }
    ab_buffer state = {0};
    ab_error error;
    if (!write_back_flush(&session->write_back, session->machine)) {
        say("no state is loaded while changes to a medium cannot be written");
    } else if (!file_read(path.text, MAX_FILE_SIZE, &state, &error)) {
        say("no quick state: %s: %s", path.text, error.message);
    } else {
        resume(session, path.text, ab_buffer_bytes(&state));
    }
    ab_buffer_free(&state);
}

const char *live_key_in_place(const ab_machine *machine, const char *position) {
    const ab_model *model = ab_machine_config(machine)->model;
    for (size_t i = 0; i < model->key_count && position[0]; i++) {
        if (model->keys[i].position && strcmp(model->keys[i].position, position) == 0) {
            return model->keys[i].name;
        }
    }
    return NULL;
}

bool live_has_key(const ab_machine *machine, const char *name) {
    const ab_model *model = ab_machine_config(machine)->model;
    for (size_t i = 0; name && i < model->key_count; i++) {
        if (strcmp(model->keys[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

bool live_function_key(Live *live, unsigned number, unsigned modifiers) {
    static const struct {
        unsigned number;
        unsigned modifiers;
        void (*perform)(Live *live);
    } keys[] = {
        {9, 0, toggle_warp},
        {9, MODIFIER_SHIFT, toggle_pause},
        {11, MODIFIER_SHIFT, take_screenshot},
        {12, 0, save_quick_state},
        {12, MODIFIER_SHIFT, load_quick_state},
        {12, MODIFIER_CONTROL, reset},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (keys[i].number == number && keys[i].modifiers == modifiers) {
            keys[i].perform(live);
            return true;
        }
    }
    return false;
}

bool live_type(Live *live, const char *text, ab_error *error) {
    Session *session = live->session;
    if (session_is_stalled(session)) {
        ab_machine_cancel_typing(session->machine);
        session_hurry(session);
    }
    return ab_machine_type(session->machine, text, error);
}

void live_paste(Live *live, const char *text) {
    ab_error error;
    if (live_type(live, text, &error)) {
        session_hurry(live->session);
    } else {
        say("nothing was pasted: %s", error.message);
    }
}
