#include "devices/cbm_drive/mechanism.h"

enum {
    PHASES = 4,
    /* The head is too heavy to follow a coil that has current for less than this. */
    STEP_TIME = 700 * TICKS_PER_US,
    /* Of each part of a disk change. The DOS looks at the barrier about every 15 ms. */
    SLIDE_TIME = 100 * TICKS_PER_MS,
};

void mechanism_init(Mechanism *mechanism, Tick time, unsigned position) {
    *mechanism = (Mechanism){
        .time = time, .position = (uint8_t)position, .step_due = CYCLE_NEVER, .disk_changed = true};
}

void mechanism_eject(Mechanism *mechanism) {
    if (mechanism_is_seated(mechanism)) {
        mechanism->removed_at = mechanism->time + SLIDE_TIME;
    }
    surface_free(&mechanism->surface);
    mechanism->has_disk = mechanism->is_amid_write = false;
    mechanism->disk_changed = true;
}

void mechanism_insert(Mechanism *mechanism, const Surface *surface, bool write_protected,
                      bool at_once) {
    mechanism_eject(mechanism);
    mechanism->surface = *surface;
    mechanism->has_disk = true;
    mechanism->write_protected = write_protected;
    if (at_once) {
        mechanism->removed_at = mechanism->seated_at = mechanism->time;
    } else {
        mechanism->seated_at =
            MAX(mechanism->time, mechanism->removed_at + SLIDE_TIME) + SLIDE_TIME;
    }
}

bool mechanism_senses_protection(const Mechanism *mechanism) {
    if (mechanism_is_seated(mechanism)) {
        return mechanism->write_protected;
    }
    return mechanism->time < mechanism->removed_at ||
           (mechanism->has_disk && mechanism->time >= mechanism->seated_at - SLIDE_TIME);
}

Tick mechanism_next_event(const Mechanism *mechanism) {
    return MIN(mechanism->step_due,
               mechanism->seated_at > mechanism->time ? mechanism->seated_at : CYCLE_NEVER);
}

void mechanism_step(Mechanism *mechanism, bool inwards) {
    mechanism_end_write(mechanism);
    if (inwards && mechanism->position + 1 < SURFACE_POSITIONS) {
        mechanism->position++;
    } else if (!inwards && mechanism->position > 0) {
        mechanism->position--;
    }
    mechanism->disk_changed = mechanism->disk_changed && !mechanism_is_seated(mechanism);
}

void mechanism_turn_to(Mechanism *mechanism, Tick time) {
    if (time <= mechanism->time) {
        return;
    }
    if (mechanism->motor) {
        mechanism->angle = (uint32_t)((mechanism->angle + time - mechanism->time) % TICKS_PER_TURN);
    }
    mechanism->time = time;
    if (mechanism->step_due <= time) {
        mechanism->step_due = CYCLE_NEVER;
        /* The coil opposite the head pulls it neither way. */
        unsigned ahead = ((unsigned)mechanism->phase - mechanism->position) % PHASES;
        if (ahead % 2 == 1) {
            mechanism_step(mechanism, ahead == 1);
        }
    }
}

void mechanism_set_phase(Mechanism *mechanism, unsigned phase) {
    if (phase != mechanism->phase) {
        mechanism->phase = (uint8_t)phase;
        mechanism->step_due = mechanism->time + STEP_TIME;
    }
}

void mechanism_select_side(Mechanism *mechanism, unsigned side) {
    if (side != mechanism->side) {
        mechanism_end_write(mechanism);
        mechanism->side = (uint8_t)side;
    }
}

SurfaceTrack *mechanism_track(Mechanism *mechanism) {
    return mechanism_is_seated(mechanism)
               ? surface_track(&mechanism->surface, mechanism->side, mechanism->position)
               : NULL;
}

SurfaceTrack *mechanism_track_for_writing(Mechanism *mechanism) {
    SurfaceTrack *track = mechanism->write_protected ? NULL : mechanism_track(mechanism);
    if (track) {
        track->is_written = mechanism->is_amid_write = true;
    }
    return track;
}

void mechanism_end_write(Mechanism *mechanism) {
    if (mechanism->is_amid_write) {
        mechanism->is_amid_write = false;
        surface_commit(&mechanism->surface, mechanism->side, mechanism->position);
    }
}

void mechanism_state(Mechanism *mechanism, StateIo *io) {
    state_begin(io, "MECH");
    state_cycle(io, &mechanism->time);
    mechanism->angle = state_choice(io, mechanism->angle, TICKS_PER_TURN);
    state_bool(io, &mechanism->motor);
    mechanism->side = (uint8_t)state_choice(io, mechanism->side, SURFACE_SIDES);
    mechanism->position = (uint8_t)state_choice(io, mechanism->position, SURFACE_POSITIONS);
    mechanism->phase = (uint8_t)state_choice(io, mechanism->phase, PHASES);
    state_cycle(io, &mechanism->step_due);
    state_require(io, mechanism->step_due > mechanism->time, "time of the head's step");
    state_bool(io, &mechanism->is_amid_write);
    state_bool(io, &mechanism->has_disk);
    state_require(io, mechanism->has_disk || !mechanism->is_amid_write, "write without a disk");
    state_bool(io, &mechanism->write_protected);
    state_bool(io, &mechanism->disk_changed);
    state_cycle(io, &mechanism->removed_at);
    state_cycle(io, &mechanism->seated_at);
    if (mechanism->has_disk) {
        surface_state(&mechanism->surface, io);
    }
    state_end(io);
}
