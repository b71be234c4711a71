#include "devices/mouse1351.h"

enum {
    CYCLES_PER_STEP = 700, /* 29 steps in a PAL frame */
    MOST_OWED = 640,
    POSITION_BITS = 0x3F,
    LOWEST_READING = 0x40,
};

static int32_t limited(int64_t value, int64_t limit) {
    return (int32_t)MAX(-limit, MIN(value, limit));
}

static void run_to(Mouse1351 *mouse, Cycle now) {
    Cycle steps = MAX(0, now / CYCLES_PER_STEP - mouse->time / CYCLES_PER_STEP);
    for (unsigned axis = 0; axis < 2; axis++) {
        int32_t move = limited(mouse->owed[axis], steps);
        mouse->position[axis] = (uint8_t)(mouse->position[axis] + move);
        mouse->owed[axis] -= move;
    }
    mouse->time = now;
}

void mouse1351_move(Mouse1351 *mouse, int across, int down, Cycle now) {
    run_to(mouse, now);
    mouse->owed[0] = limited((int64_t)mouse->owed[0] + across, MOST_OWED);
    mouse->owed[1] = limited((int64_t)mouse->owed[1] - down, MOST_OWED);
}

uint8_t mouse1351_reading(Mouse1351 *mouse, unsigned axis, Cycle now) {
    run_to(mouse, now);
    return (uint8_t)(LOWEST_READING + 2 * (mouse->position[axis] & POSITION_BITS));
}

/* What is owed belongs to the host, like a key that it holds. */
void mouse1351_state(Mouse1351 *mouse, StateIo *io) {
    state_begin(io, "1351");
    state_bytes(io, mouse->position, sizeof mouse->position);
    state_end(io);
}
