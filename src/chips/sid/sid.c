#include "chips/sid/sid.h"

void sid_init(Sid *sid, SidModel model, Audio *audio, bool plain) {
    *sid = (Sid){.audio = audio, .model = model, .plain = plain, .pots = {0xFF, 0xFF}};
}

void sid_run_to(Sid *sid, Cycle time) {
    sid->now = time;
}

void sid_reset(Sid *sid, Cycle time) {
    sid_write(sid, 0, 0, time);
}

uint8_t sid_peek(const Sid *sid, unsigned address, Cycle time) {
    (void)time;
    address %= SID_REGISTERS;
    return address == SID_POT_X || address == SID_POT_Y ? sid->pots[address - SID_POT_X] : sid->bus;
}

uint8_t sid_read(Sid *sid, unsigned address, Cycle time) {
    return sid->bus = sid_peek(sid, address, time);
}

void sid_write(Sid *sid, unsigned address, uint8_t value, Cycle time) {
    (void)address;
    sid_run_to(sid, time);
    sid->bus = value;
}

void sid_state(Sid *sid, StateIo *io, Cycle now) {
    state_begin(io, "SID ");
    state_u8(io, &sid->bus);
    state_end(io);
    sid->now = now;
}
