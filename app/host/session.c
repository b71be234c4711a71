#include "host/session.h"

#include "achtbit/input.h"
#include "host/clock.h"
#include "host/launch.h"
#include "host/message.h"
#include "host/signals.h"
#include "host/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEFAULT_UNTIL_SECONDS = 60, HURRY_PATIENCE_SECONDS = 4 };

static uint64_t cycles_of(const ab_machine *machine, double seconds) {
    double cycles = seconds * ab_machine_cycles_per_second(machine) + 0.5;
    return cycles < (double)AB_FOREVER ? (uint64_t)cycles : AB_FOREVER;
}

static double seconds_of(const ab_machine *machine, uint64_t cycles) {
    return (double)cycles / ab_machine_cycles_per_second(machine);
}

static uint64_t time_limit(const Settings *settings, const ab_machine *machine) {
    if (settings->has_cycles) {
        return settings->cycles;
    }
    if (settings->has_seconds) {
        return cycles_of(machine, settings->seconds);
    }
    return settings->until ? ab_machine_cycle(machine) + cycles_of(machine, DEFAULT_UNTIL_SECONDS)
                           : AB_FOREVER;
}

void session_hurry(Session *session) {
    session->hurrying = ab_machine_is_typing(session->machine);
    session->hurry_expires =
        ab_machine_cycle(session->machine) + cycles_of(session->machine, HURRY_PATIENCE_SECONDS);
}

void session_adopt(Session *session, ab_machine *machine) {
    ab_machine_destroy(session->machine);
    session->machine = machine;
    session->counted_cycle = ab_machine_cycle(machine);
    write_back_watch(&session->write_back, machine, &session->inputs);
    session_hurry(session);
}

static bool prepare(Session *session) {
    const Settings *settings = session->settings;
    ab_machine *machine = launch(settings, &session->inputs);
    if (!machine) {
        return false;
    }
    const char *typed = ab_buffer_text(&settings->typed);
    ab_error error;
    bool queued = !typed[0] || ab_machine_type(machine, typed, &error) ||
                  COMPLAIN("--type: %s", error.message);
    session_adopt(session, machine);
    if (!queued) {
        return false;
    }
    session->until_is_typed = settings->until && text_contains(typed, settings->until);
    session->warp = settings->warp;
    session->last_cycle = time_limit(settings, machine);
    if (session->last_cycle < ab_machine_cycle(machine)) {
        say("the time limit counts from power-on, and the state is past it, at %.2f seconds",
            seconds_of(machine, ab_machine_cycle(machine)));
    }
    return true;
}

void session_abandon(Session *session) {
    if (!session) {
        return;
    }
    ab_machine_destroy(session->machine);
    write_back_free(&session->write_back);
    inputs_free(&session->inputs);
    free(session);
}

Session *session_open(const Settings *settings) {
    Session *session = calloc(1, sizeof *session);
    if (!session) {
        say("out of memory");
        return NULL;
    }
    session->settings = settings;
    if (!prepare(session)) {
        session_abandon(session);
        return NULL;
    }
    return session;
}

bool session_start(Session *session) {
    if (!outputs_open(&session->outputs, session->settings, &session->inputs, session->machine)) {
        return false;
    }
    /* `basic run` has booted the machine by now, which is no part of its sound or statistics. */
    ab_machine_read_audio(session->machine, session->outputs.samples, MAX_STEP_SAMPLES);
    session->counted_cycle = ab_machine_cycle(session->machine);
    signals_catch_endings();
    return true;
}

void session_serve(Session *session) {
    ab_machine *machine = session->machine;
    uint64_t cycle = ab_machine_cycle(machine);
    session->step_seconds = seconds_of(machine, cycle - session->counted_cycle);
    session->emulated_seconds += session->step_seconds;
    session->counted_cycle = cycle;
    outputs_collect(&session->outputs, machine);
    write_back_poll(&session->write_back, machine);
}

static void end(Session *session, int status) {
    session->ended = true;
    session->status = status;
}

static bool shows_awaited_text(const Session *session) {
    const char *until = session->settings->until;
    return until && !(session->until_is_typed && ab_machine_is_typing(session->machine)) &&
           ab_machine_screen_shows(session->machine, until);
}

static void end_at_time_limit(Session *session) {
    const Settings *settings = session->settings;
    double seconds = seconds_of(session->machine, ab_machine_cycle(session->machine));
    if (settings->until) {
        say("\"%s\" was not on the screen after %.2f seconds", settings->until, seconds);
    } else if (settings->config.debug_cart) {
        say("the debug cartridge had no result after %.2f seconds", seconds);
    }
    if (ab_machine_is_typing(session->machine) && settings->typed.size > 0 &&
        !settings->save_state) {
        say("the run ended before all of --type was typed");
    }
    end(session, settings->until || settings->config.debug_cart ? STATUS_FAILED : STATUS_DONE);
}

static void run_machine(Session *session) {
    ab_machine *machine = session->machine;
    switch (ab_machine_run(machine, session->last_cycle)) {
    case AB_STOP_FRAME: session->frames++; break;
    case AB_STOP_DEBUG_CART: end(session, ab_machine_debug_code(machine)); break;
    case AB_STOP_UNSUPPORTED:
        say("%s", ab_machine_stop_message(machine));
        end(session, STATUS_FAILED);
        break;
    case AB_STOP_JAMMED: say("%s", ab_machine_stop_message(machine)); break;
    case AB_STOP_CYCLE:
    case AB_STOP_WATCH: break;
    }
    session_serve(session);
    if (session->hurrying && (!ab_machine_is_typing(machine) || ab_machine_is_ready(machine) ||
                              ab_machine_is_loading(machine))) {
        session_hurry(session);
    }
}

bool session_step(Session *session) {
    if (session->ended || signals_want_end()) {
        return false;
    }
    if (ab_machine_cycle(session->machine) < session->last_cycle) {
        run_machine(session);
    }
    if (!session->ended && shows_awaited_text(session)) {
        end(session, STATUS_DONE);
    }
    if (!session->ended && ab_machine_cycle(session->machine) >= session->last_cycle) {
        end_at_time_limit(session);
    }
    return !session->ended;
}

bool session_runs_flat_out(const Session *session) {
    if (ab_machine_is_loading(session->machine)) {
        return session->warp || !session->settings->no_fast_load;
    }
    return session->warp || (session->hurrying && !session_is_stalled(session));
}

bool session_is_stalled(const Session *session) {
    return session->hurrying && ab_machine_cycle(session->machine) >= session->hurry_expires;
}

int session_close(Session *session) {
    const Settings *settings = session->settings;
    int status = session->status;
    if (!session->ended && (settings->until || settings->config.debug_cart)) {
        status = STATUS_FAILED;
    }
    bool whole = settings->save_state
                     ? write_back_match_state(&session->write_back, session->machine)
                     : write_back_finish(&session->write_back, session->machine);
    whole &= outputs_finish(&session->outputs, session->machine);
    whole &= flush_results();
    if (settings->stats) {
        fprintf(stderr,
                "{\"emulated_seconds\":%.6f,\"cpu_seconds\":%.6f,\"frames\":%" PRIu64
                ",\"samples\":%" PRIu64 "}\n",
                session->emulated_seconds, host_cpu_seconds(), session->frames,
                session->outputs.total_samples);
    }
    session_abandon(session);
    return whole || status != STATUS_DONE ? status : STATUS_FAILED;
}
