/* A raster counter only, so that the machine links. */
#include "chips/vicii/vicii.h"
#include <string.h>
uint32_t vicii_cycles_per_second(ViciiModel model) {
    return model == VICII_6569 || model == VICII_8565 || model == VICII_8566 ? 985248 : 1022727;
}
void vicii_init(Vicii *vic, ViciiModel model, bool plain) {
    (void)plain;
    vic->model = model;
    vic->irq_from = CYCLE_NEVER;
    vic->frame_end = 19656;
}
void vicii_connect(Vicii *vic, const ViciiMemory *memory, Cycle time) {
    (void)time;
    vic->memory = *memory;
}
void vicii_run_through(Vicii *vic, Cycle time) {
    (void)vic;
    (void)time;
}
Cycle vicii_next_event(const Vicii *vic) {
    return vic->frame_end;
}
bool vicii_serve(Vicii *vic, Cycle time) {
    if (time < vic->frame_end) {
        return false;
    }
    vic->frame_end += 19656;
    vic->registers[0x19] = 1;
    if (vic->registers[0x1A] & 1) {
        vic->irq_from = MIN(vic->irq_from, time);
    }
    return true;
}
ab_frame vicii_frame(const Vicii *vic) {
    static const uint32_t palette[16] = {0};
    return (ab_frame){vic->pixels, 384, 272, 384, palette, 16, 1.0};
}
uint8_t vicii_peek(const Vicii *vic, unsigned index, Cycle time) {
    unsigned line = (unsigned)(time / 63 % 312);
    return (uint8_t)(index == 0x12   ? line
                     : index == 0x11 ? (vic->registers[index] & 0x7FU) | (line >> 8 << 7)
                     : index == 0x19 && vic->irq_from != CYCLE_NEVER ? 0xF1
                                                                     : vic->registers[index]);
}
uint8_t vicii_read(Vicii *vic, unsigned index, Cycle time) {
    return vicii_peek(vic, index, time);
}
void vicii_write(Vicii *vic, unsigned index, uint8_t value, Cycle time) {
    (void)time;
    if (index == 0x19) {
        vic->registers[index] = 0;
        vic->irq_from = CYCLE_NEVER;
    } else if (index < VICII_KEYBOARD || vic->model >= VICII_8566) {
        vic->registers[index] = value;
    }
}
uint8_t vicii_floating_bus(Vicii *vic, Cycle time) {
    (void)time;
    return vic->memory.banks[3][0xFFF];
}
ViciiSteal vicii_next_steal(Vicii *vic, Cycle time) {
    (void)vic;
    return (ViciiSteal){time + 19656, time + 19656};
}
void vicii_note_halt(Vicii *vic, uint8_t data, Cycle time) {
    (void)vic;
    (void)data;
    (void)time;
}
uint64_t vicii_pages_in_use(const Vicii *vic) {
    (void)vic;
    return 0;
}
void vicii_before_write(Vicii *vic, unsigned address, Cycle time) {
    (void)vic;
    (void)address;
    (void)time;
}
void vicii_before_colour_write(Vicii *vic, Cycle time) {
    (void)vic;
    (void)time;
}
bool vicii_moves_sprite(const Vicii *vic, unsigned address) {
    (void)vic;
    (void)address;
    return false;
}
void vicii_set_pen(Vicii *vic, bool low, Cycle time) {
    (void)vic;
    (void)low;
    (void)time;
}
void vicii_state(Vicii *vic, StateIo *io, Cycle now) {
    (void)now;
    state_bytes(io, vic->registers, VICII_REGISTERS);
}
