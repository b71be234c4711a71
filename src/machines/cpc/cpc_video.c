#include "machines/cpc/cpc_video.h"

#include <string.h>

static const char levels[32][4] = {"111", "111", "021", "221", "001", "201", "011", "211",
                                   "201", "221", "220", "222", "200", "202", "210", "212",
                                   "001", "021", "020", "022", "000", "002", "010", "012",
                                   "101", "121", "120", "122", "100", "102", "110", "112"};

void cpc_video_init(CpcVideo *video, unsigned crtc_type, bool green, const uint8_t *ram,
                    bool plain) {
    video->crtc.type = (uint8_t)crtc_type;
    video->ram = ram;
    video->plain = plain;
    video->fetched_banks = 15;
    for (unsigned i = 0; i < 32; i++) {
        uint32_t r = (uint32_t)levels[i][0] - '0', g = (uint32_t)levels[i][1] - '0';
        uint32_t b = (uint32_t)levels[i][2] - '0';
        video->monitor.palette[i] =
            green ? (9 * g + 3 * r + b) * 9 << 8 : r * 127 << 16 | g * 127 << 8 | b * 127;
    }
    cpc_video_reset(video, 0);
}

void cpc_video_reset(CpcVideo *video, Cycle time) {
    cpc_video_run_to(video, time);
    video->crtc.registers[0] = 63;
    video->interrupt = false;
    video->interrupt_time = time;
}

static void draw(CpcVideo *video) {
    const Crtc *crtc = &video->crtc;
    Monitor *monitor = &video->monitor;
    int x = monitor->x - 14;
    int y = monitor->y - 36;
    if (x < 0 || x >= MONITOR_WIDTH / 16 || y < 0 || y >= MONITOR_HEIGHT) {
        return;
    }
    uint8_t *pixels = &monitor->frames[monitor->current][y * MONITOR_WIDTH + x * 16];
    const uint8_t *bytes = &video->ram[cpc_video_address(crtc->address, crtc->line)];
    unsigned mode = video->gate_array.mode;
    for (unsigned i = 0; i < 16; i++) {
        unsigned b = (unsigned)bytes[i / 8] << (i % 8 >> (mode == 2 ? 0 : mode == 1 ? 1 : 2));
        unsigned pen = (b >> 7 & 1) | (b >> 2 & 2) | (b >> 3 & 4) | (b << 2 & 8);
        pen &= mode == 0 ? 15 : mode == 2 ? 1 : 3;
        pixels[i] = video->gate_array.inks[crtc->columns_shown && crtc->rows_shown ? pen : 16];
    }
}

static void end_hsync(CpcVideo *video) {
    GateArray *array = &video->gate_array;
    bool raise = ++array->interrupt_lines == 52;
    if (array->vsync_delay && --array->vsync_delay == 0) {
        raise = array->interrupt_lines >= 32;
        array->interrupt_lines = 0;
    }
    array->interrupt_lines %= 52;
    array->mode = array->next_mode;
    if (raise && !video->interrupt) {
        video->interrupt = true;
        video->interrupt_time = video->tick * 4;
    }
}

static void end_line(CpcVideo *video) {
    Crtc *crtc = &video->crtc;
    const uint8_t *r = crtc->registers;
    crtc->vsync = crtc->vsync && ++crtc->vsync_count < 16;
    crtc->columns_shown = true;
    if (crtc->adjusting || crtc->line != r[9]) {
        crtc->line = (crtc->line + 1) & 31;
    } else {
        crtc->adjusting = crtc->row == r[4];
        crtc->line = 0;
        crtc->row = (crtc->row + 1) & 127;
        crtc->row_address = (uint16_t)(crtc->row_address + r[1]);
    }
    if (crtc->adjusting && crtc->line == (r[5] & 31)) {
        crtc->adjusting = false;
        crtc->row = crtc->line = 0;
        crtc->rows_shown = true;
        crtc->row_address = read_be16(&r[12]);
    }
    crtc->address = crtc->row_address;
    crtc->rows_shown = crtc->rows_shown && crtc->row != r[6];
    if (crtc->row == r[7] && crtc->line == 0 && !crtc->vsync) {
        crtc->vsync = true;
        crtc->vsync_count = 0;
        video->gate_array.vsync_delay = 2;
    }
}

void cpc_video_run_to(CpcVideo *video, Cycle time) {
    Crtc *crtc = &video->crtc;
    Monitor *monitor = &video->monitor;
    for (; video->tick <= time / 4; video->tick++) {
        crtc->address++;
        if (crtc->column++ == crtc->registers[0]) {
            crtc->column = 0;
            end_line(video);
        }
        crtc->columns_shown = crtc->columns_shown && crtc->column != crtc->registers[1];
        if (crtc->hsync && (++crtc->hsync_count & 15) == (crtc->registers[3] & 15)) {
            crtc->hsync = false;
            end_hsync(video);
        }
        bool starts = !crtc->hsync && crtc->column == crtc->registers[2];
        if (starts) {
            crtc->hsync = true;
            crtc->hsync_count = 0;
        }
        if (++monitor->x > 66 || (starts && monitor->x > 60)) {
            monitor->x = 0;
            if (++monitor->y > 340 || (crtc->vsync && monitor->y > 280)) {
                monitor->y = 0;
                monitor->current = !monitor->current;
                video->frame_finished = true;
            }
        }
        draw(video);
    }
    video->next_call = video->tick * 4;
}

void cpc_video_before_write(CpcVideo *video, uint16_t address, Cycle time) {
    (void)address;
    cpc_video_run_to(video, MIN(time, video->next_call - 1));
}

ab_frame cpc_video_frame(const CpcVideo *video) {
    const Monitor *monitor = &video->monitor;
    return (ab_frame){monitor->frames[!monitor->current],
                      MONITOR_WIDTH,
                      MONITOR_HEIGHT,
                      MONITOR_WIDTH,
                      monitor->palette,
                      32,
                      0.5};
}

void cpc_video_write_gate_array(CpcVideo *video, uint8_t value, Cycle time) {
    GateArray *array = &video->gate_array;
    cpc_video_run_to(video, time);
    if (value >> 6 == 0) {
        array->pen = value & 16 ? 16 : value & 15;
    } else if (value >> 6 == 1) {
        array->inks[array->pen] = value & 31;
    } else if (value >> 6 == 2) {
        array->next_mode = value & 3;
        if (value & 16) {
            array->interrupt_lines = 0;
            cpc_video_acknowledge(video, time);
        }
    }
}

void cpc_video_acknowledge(CpcVideo *video, Cycle time) {
    cpc_video_run_to(video, time);
    video->gate_array.interrupt_lines &= 31;
    video->interrupt = false;
    video->interrupt_time = time;
}

void cpc_video_select(CpcVideo *video, uint8_t value, Cycle time) {
    (void)time;
    video->crtc.selected = value & 31;
}

void cpc_video_write_crtc(CpcVideo *video, uint8_t value, Cycle time) {
    cpc_video_run_to(video, time);
    if (video->crtc.selected < 16) {
        video->crtc.registers[video->crtc.selected] = value;
    }
}

uint8_t cpc_video_read_status(CpcVideo *video, Cycle time) {
    cpc_video_run_to(video, time);
    return 0xFF;
}

uint8_t cpc_video_read_crtc(CpcVideo *video, Cycle time) {
    cpc_video_run_to(video, time);
    unsigned index = video->crtc.selected;
    return index >= 12 && index < CRTC_REGISTERS ? video->crtc.registers[index] : 0;
}

bool cpc_video_vsync(CpcVideo *video, Cycle time) {
    cpc_video_run_to(video, time);
    return video->crtc.vsync;
}

void cpc_video_set_pen(CpcVideo *video, int x, int y, Cycle time) {
    (void)x;
    (void)y;
    cpc_video_run_to(video, time);
}

CpcScreen cpc_video_screen(const CpcVideo *video) {
    const uint8_t *r = video->crtc.registers;
    CpcScreen screen = {video->gate_array.next_mode, r[1], r[6], r[9] + 1U, read_be16(&r[12]), {0},
                        video->gate_array.inks[16]};
    memcpy(screen.inks, video->gate_array.inks, sizeof screen.inks);
    return screen;
}

CpcVideoSnapshot cpc_video_snapshot(const CpcVideo *video) {
    CpcVideoSnapshot snapshot = {.pen = video->gate_array.pen,
                                 .mode = video->gate_array.next_mode,
                                 .selected = video->crtc.selected};
    memcpy(snapshot.inks, video->gate_array.inks, sizeof snapshot.inks);
    memcpy(snapshot.registers, video->crtc.registers, sizeof snapshot.registers);
    return snapshot;
}

void cpc_video_restore(CpcVideo *video, const CpcVideoSnapshot *snapshot, Cycle time) {
    for (uint8_t pen = 0; pen <= 16; pen++) {
        video->gate_array.inks[pen] = snapshot->inks[pen] & 31;
    }
    cpc_video_write_gate_array(video, snapshot->pen & 31, time);
    video->gate_array.next_mode = snapshot->mode & 3;
    video->crtc.selected = snapshot->selected & 31;
    memcpy(video->crtc.registers, snapshot->registers, sizeof snapshot->registers);
}

void cpc_video_state(CpcVideo *video, StateIo *io, Cycle now) {
    CpcVideoSnapshot snapshot = cpc_video_snapshot(video);
    state_begin(io, "VIDE");
    state_bytes(io, snapshot.inks, sizeof snapshot.inks);
    state_bytes(io, snapshot.registers, sizeof snapshot.registers);
    state_u8(io, &snapshot.mode);
    state_end(io);
    if (state_is_loading(io)) {
        video->tick = now / 4;
        cpc_video_restore(video, &snapshot, now);
    }
}
