/* What moves in a true drive: the spindle, the head, and the disk on its way in and out.
 *
 * The disk turns at exactly 300 rpm, from the moment that the motor is on. */
#ifndef DEVICES_CBM_DRIVE_MECHANISM_H
#define DEVICES_CBM_DRIVE_MECHANISM_H

#include "devices/cbm_drive/surface.h"

/* Periods of a drive's 16 MHz crystal. */
typedef Cycle Tick;

enum {
    TICKS_PER_SECOND = 16000000,
    TICKS_PER_MS = TICKS_PER_SECOND / 1000,
    TICKS_PER_US = TICKS_PER_MS / 1000,
    TICKS_PER_TURN = TICKS_PER_SECOND / 5,
};

typedef struct Mechanism {
    Tick time;
    uint32_t angle; /* ticks since the index hole */
    bool motor;
    uint8_t side;
    uint8_t position;
    uint8_t phase; /* the stepper's coil that has current */
    Tick step_due; /* when the head follows it; CYCLE_NEVER at rest */
    bool is_amid_write;

    bool has_disk;
    bool write_protected;
    bool disk_changed; /* until the head is stepped with a disk in */
    Tick removed_at;   /* the last disk has then passed the light barrier */
    Tick seated_at;    /* this one is then all the way in */
    Surface surface;
} Mechanism;

void mechanism_init(Mechanism *mechanism, Tick time, unsigned position);
/* Takes the surface over. Unless `at_once`, the DOS sees the old disk go and the new one come. */
void mechanism_insert(Mechanism *mechanism, const Surface *surface, bool write_protected,
                      bool at_once);
void mechanism_eject(Mechanism *mechanism);

/* When another track may next come under the head by itself. Do not turn past it in one go. */
Tick mechanism_next_event(const Mechanism *mechanism);
void mechanism_turn_to(Mechanism *mechanism, Tick time);

/* The stepper of a 1541 or 1571, whose four coils are half a track apart. */
void mechanism_set_phase(Mechanism *mechanism, unsigned phase);
void mechanism_step(Mechanism *mechanism, bool inwards);
void mechanism_select_side(Mechanism *mechanism, unsigned side);

static inline bool mechanism_is_seated(const Mechanism *mechanism) {
    return mechanism->has_disk && mechanism->time >= mechanism->seated_at;
}

/* Whether what the sensors say may change with time alone. */
static inline bool mechanism_is_moving(const Mechanism *mechanism) {
    return mechanism->motor || mechanism->step_due != CYCLE_NEVER ||
           mechanism->time < MAX(mechanism->removed_at, mechanism->seated_at);
}

/* The light barrier at the notch, which a disk also covers as it slides by. */
bool mechanism_senses_protection(const Mechanism *mechanism);

/* NULL without a disk. */
SurfaceTrack *mechanism_track(Mechanism *mechanism);
/* The same, about to be changed; NULL also if the disk is protected. */
SurfaceTrack *mechanism_track_for_writing(Mechanism *mechanism);
void mechanism_end_write(Mechanism *mechanism);

void mechanism_state(Mechanism *mechanism, StateIo *io);

#endif
