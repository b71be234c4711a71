/* Time here is in ticks, the microseconds of the CRTC's characters. Tick n covers the T-states from
 * 4n on. Its clock edge comes just before a port write that starts in T-state 4n, its comparisons
 * just after; a write that starts later in the tick is compared again. */
#include "machines/cpc/cpc_video.h"
#include "chips/crtc/crtc_clock.h"

enum { TICK_CYCLES = 4 };
/* The T-state of its tick in which the end of an HSYNC reaches the Z80 as an interrupt. */
enum { INTERRUPT_DELAY = 2, ASIC_INTERRUPT_DELAY = 1 };
/* The CRTC's addresses: those of one 2K block of memory, and those that lead to one 16K bank. */
enum { BLOCK_ADDRESSES = 0x400, BANK_ADDRESSES = 0x1000, BANKS = 4, LINE_BITS = 0x3800 };
/* An instruction may write for a few ticks after a call has become due. */
enum { INSTRUCTION_TICKS = 16, NEAR_NEXT_BANK = 512 };

enum { PULSE_CENTRE = (GATE_ARRAY_PULSE_START + GATE_ARRAY_PULSE_END) / 2 };
/* An HSYNC of these lengths outlasts the monitor's pulse, and ends before the picture starts. */
enum { SHORTEST_HIDDEN_HSYNC = GATE_ARRAY_PULSE_END + 2, LONGEST_HIDDEN_HSYNC = 14 };

/* The latest tick whose comparisons lie before this time. */
static Cycle tick_before(Cycle time) {
    return (time + TICK_CYCLES - 1) / TICK_CYCLES - 1;
}

static Cycle tick_at(Cycle time) {
    return time / TICK_CYCLES;
}

/* The tick in which a port write that starts at this time ends. */
static Cycle tick_after_write(Cycle time) {
    return tick_before(time) + 1;
}

/* Running */

static void follow_interrupt(CpcVideo *video, Cycle time) {
    if (video->interrupt != video->gate_array.interrupt) {
        video->interrupt = video->gate_array.interrupt;
        video->interrupt_time = time;
    }
}

static inline void send_pulse(CpcVideo *video, GateArrayPulse pulse) {
    if (pulse.width > 0) {
        monitor_horizontal_pulse(&video->monitor, pulse.width, pulse.end);
    }
}

static void pass_sync_changes(CpcVideo *video, bool late) {
    const Crtc *crtc = &video->crtc;
    GateArray *array = &video->gate_array;
    if (array->hsync && (!crtc->hsync || (crtc->hsync_restarted && !late))) {
        send_pulse(video, gate_array_set_hsync(array, false, late));
        int delay = array->is_asic ? ASIC_INTERRUPT_DELAY : INTERRUPT_DELAY;
        follow_interrupt(video, video->tick * TICK_CYCLES + delay + late);
    }
    if (crtc->hsync && !array->hsync) {
        gate_array_set_hsync(array, true, late);
    }
    if (crtc->vsync != array->vsync) {
        gate_array_set_vsync(array, crtc->vsync, late);
    }
    video->monitor.vertical_pulse = gate_array_vertical_pulse(array);
}

static ALWAYS_INLINE void compare(CpcVideo *video, bool written, bool late) {
    Crtc *crtc = &video->crtc;
    crtc_compare(crtc, written);
    if ((crtc->hsync != video->gate_array.hsync) | (crtc->vsync != video->gate_array.vsync) |
        crtc->hsync_restarted) {
        pass_sync_changes(video, late);
    }
}

static inline const uint8_t *bytes_at(const CpcVideo *video, unsigned address) {
    return &video->ram[cpc_video_address(address, video->crtc.shown_line)];
}

/* Paints the present tick and the quiet ones after it, each of which shows the character before. */
static inline void paint(CpcVideo *video, unsigned quiet, bool shown) {
    GateArray *array = &video->gate_array;
    uint8_t *beam = video->monitor.beam;
    size_t present = monitor_tick(&video->monitor);
    if (present >= MONITOR_END_TICK) {
        return;
    }
    if (present >= MONITOR_FIRST_TICK) {
        gate_array_paint(array, &beam[present * MONITOR_TICK_PIXELS]);
    }
    size_t end = MIN(present + 1 + quiet, MONITOR_END_TICK);
    for (size_t tick = MAX(present + 1, MONITOR_FIRST_TICK), count; tick < end; tick += count) {
        unsigned address = video->crtc.address + (unsigned)(tick - present - 1);
        count = MIN(end - tick, BLOCK_ADDRESSES - address % BLOCK_ADDRESSES);
        gate_array_paint_quiet(array, &beam[tick * MONITOR_TICK_PIXELS],
                               shown ? bytes_at(video, address) : NULL, count);
    }
}

/* Ends the present tick and `quiet` more, and makes the next one's clock edge. */
static ALWAYS_INLINE void advance(CpcVideo *video, unsigned quiet) {
    Crtc *crtc = &video->crtc;
    GateArray *array = &video->gate_array;
    Monitor *monitor = &video->monitor;
    unsigned display = crtc_display(crtc);
    if (monitor_line_shows(monitor)) {
        paint(video, quiet, display);
    }
    const uint8_t *bytes = bytes_at(video, crtc->address + quiet);
    array->bytes_shown = (uint8_t)display;
    array->bytes[0] = display ? bytes[0] : 0;
    array->bytes[1] = display ? bytes[1] : 0;

    video->tick += quiet + 1;
    if (monitor_advance(monitor, quiet)) {
        video->frame_finished = true;
    }
    send_pulse(video, gate_array_advance(array, quiet));
    crtc_advance(crtc, quiet);
    if (UNLIKELY(monitor_pen_is_lit(monitor))) {
        crtc_strobe_pen(crtc);
    }
}

/* Most lines are display, border and HSYNC on a locked monitor. If the one that starts here is so,
 * this runs it to the HSYNC's last tick, unless that lies beyond `limit`. */
static inline void run_orderly_line(CpcVideo *video, Cycle limit) {
    Crtc *crtc = &video->crtc;
    GateArray *array = &video->gate_array;
    Monitor *monitor = &video->monitor;
    if (!crtc_starts_orderly_line(crtc)) {
        return;
    }
    unsigned width = crtc_hsync_width(crtc);
    unsigned ticks = crtc_hsync_start(crtc) + width - 1;
    if (width < SHORTEST_HIDDEN_HSYNC || width > LONGEST_HIDDEN_HSYNC ||
        video->tick + ticks >= limit ||
        !monitor_is_at_rest(monitor, crtc_hsync_start(crtc) + PULSE_CENTRE)) {
        return;
    }
    if (monitor_line_shows(monitor)) {
        unsigned columns = crtc_display(crtc) ? crtc->registers[CRTC_COLUMNS_SHOWN] : 0;
        paint(video, columns, true);
        size_t border = MAX(monitor_tick(monitor) + 1 + columns, MONITOR_FIRST_TICK);
        if (border < MONITOR_END_TICK) {
            gate_array_paint_quiet(array, &monitor->beam[border * MONITOR_TICK_PIXELS], NULL,
                                   MONITOR_END_TICK - border);
        }
    }
    video->tick += ticks;
    video->frame_finished |= monitor_advance(monitor, ticks - 1);
    crtc_run_orderly_line(crtc);
    gate_array_run_past_pulse(array);
}

static void run_to_tick(CpcVideo *video, Cycle tick) {
    while (video->tick < tick) {
        unsigned quiet = 0;
        if (!video->plain) {
            run_orderly_line(video, tick);
            unsigned by_crtc = crtc_quiet_characters(&video->crtc);
            unsigned by_array = gate_array_quiet_ticks(&video->gate_array);
            unsigned by_monitor = monitor_quiet_ticks(&video->monitor);
            quiet = MIN(by_crtc, MIN(by_array, by_monitor));
            quiet = (unsigned)MIN(quiet, tick - video->tick - 1);
        }
        advance(video, quiet);
        compare(video, false, false);
    }
}

/* Looking ahead */

/* Notes the banks that the counter reaches from this address, and returns for how many ticks. */
static unsigned watch_banks_from(CpcVideo *video, unsigned address) {
    unsigned bank = address / BANK_ADDRESSES;
    unsigned ticks = BANK_ADDRESSES - address % BANK_ADDRESSES;
    video->fetched_banks |= (uint8_t)(1 << bank);
    if (ticks < NEAR_NEXT_BANK) {
        video->fetched_banks |= (uint8_t)(1 << (bank + 1) % BANKS);
        ticks += BANK_ADDRESSES;
    }
    return ticks - INSTRUCTION_TICKS;
}

static unsigned watch_banks(CpcVideo *video) {
    const Crtc *crtc = &video->crtc;
    /* Type 2 can mix two addresses. */
    bool any = crtc->type == CRTC_MC6845 && crtc->registers[CRTC_COLUMNS_SHOWN] == 0;
    video->fetched_banks = any ? (1 << BANKS) - 1 : 0;
    unsigned in_line = watch_banks_from(video, crtc->address);
    unsigned in_row = watch_banks_from(video, crtc->row_address);
    unsigned in_frame = watch_banks_from(video, crtc_start_address(crtc));
    return MIN(in_line, MIN(in_row, in_frame));
}

static void plan_next_call(CpcVideo *video) {
    const Crtc *crtc = &video->crtc;
    const GateArray *array = &video->gate_array;
    unsigned before_vsync = crtc_hsyncs_before_vsync(crtc);
    unsigned to_pulse =
        crtc_characters_to_hsync_end(crtc, gate_array_hsyncs_to_pulse(array, before_vsync));
    unsigned to_frame_end = monitor_ticks_to_frame_end(&video->monitor, to_pulse);
    unsigned ticks = watch_banks(video);
    ticks = MIN(ticks, to_frame_end);
    if (!array->interrupt) {
        unsigned to_interrupt =
            crtc_characters_to_hsync_end(crtc, gate_array_hsyncs_to_interrupt(array, before_vsync));
        ticks = MIN(ticks, to_interrupt);
    }
    video->next_call = (video->tick + ticks) * TICK_CYCLES + 1;
}

/* Whether the CRTC stays in its present line up to that tick, so that it need not run yet. */
static bool stays_in_line(const CpcVideo *video, Cycle tick) {
    return !video->plain && tick - video->tick <= crtc_rest_of_line(&video->crtc);
}

/* The interface */

static uint32_t screen_colour(unsigned levels, bool green) {
    enum { BRIGHTEST = 26 };
    if (green) {
        uint32_t light = 0x18 + (0xFF - 0x18) * levels / BRIGHTEST;
        return light / 5 << 16 | light << 8 | light / 4;
    }
    static const uint32_t intensities[] = {0x00, 0x80, 0xFF};
    return intensities[levels / 3 % 3] << 16 | intensities[levels / 9] << 8 |
           intensities[levels % 3];
}

void cpc_video_init(CpcVideo *video, unsigned crtc_type, bool green, const uint8_t *ram,
                    bool plain) {
    video->ram = ram;
    video->plain = plain;
    crtc_init(&video->crtc, (CrtcType)crtc_type);
    gate_array_init(&video->gate_array, (CrtcType)crtc_type, plain);
    /* The ASICs' HSYNC is a tick late, and their monitors were adjusted for that. */
    monitor_init(&video->monitor, GATE_ARRAY_BLACK, crtc_is_asic(&video->crtc));
    for (unsigned colour = 0; colour < GATE_ARRAY_COLOURS; colour++) {
        video->monitor.palette[colour] = screen_colour(gate_array_colour_levels(colour), green);
    }
    cpc_video_reset(video, 0);
}

void cpc_video_reset(CpcVideo *video, Cycle time) {
    run_to_tick(video, tick_before(time));
    crtc_reset(&video->crtc);
    compare(video, true, true);
    gate_array_reset(&video->gate_array);
    follow_interrupt(video, time);
    plan_next_call(video);
}

void cpc_video_run_to(CpcVideo *video, Cycle time) {
    run_to_tick(video, tick_before(time));
    if (time >= video->next_call) {
        plan_next_call(video);
    }
}

/* A character's bytes are fetched as its tick ends. */
void cpc_video_before_write(CpcVideo *video, uint16_t address, Cycle time) {
    Cycle tick = tick_before(time);
    bool other_line = (address ^ cpc_video_address(0, video->crtc.shown_line)) & LINE_BITS;
    if (!(other_line && stays_in_line(video, tick))) {
        run_to_tick(video, tick);
    }
}

ab_frame cpc_video_frame(const CpcVideo *video) {
    return monitor_frame(&video->monitor);
}

void cpc_video_write_gate_array(CpcVideo *video, uint8_t value, Cycle time) {
    GateArray *array = &video->gate_array;
    unsigned command = value & GATE_ARRAY_COMMAND;
    bool clears = command == GATE_ARRAY_SET_MODE && value & GATE_ARRAY_CLEAR_INTERRUPT;
    if (command == GATE_ARRAY_SET_INK || clears ||
        (command == GATE_ARRAY_SET_MODE && value % GATE_ARRAY_MODES != array->next_mode)) {
        run_to_tick(video, tick_at(time));
    }
    gate_array_write(array, value);
    if (clears) {
        /* The counter is held at 0 for as long as the write lasts. */
        follow_interrupt(video, time);
        run_to_tick(video, tick_after_write(time));
        gate_array_write(array, value);
        follow_interrupt(video, time);
        plan_next_call(video);
    }
}

void cpc_video_acknowledge(CpcVideo *video, Cycle time) {
    /* It counts as it ends, and that is when a write would. */
    run_to_tick(video, tick_after_write(time));
    gate_array_acknowledge(&video->gate_array);
    follow_interrupt(video, time);
    plan_next_call(video);
}

void cpc_video_select(CpcVideo *video, uint8_t value, Cycle time) {
    (void)time;
    crtc_select(&video->crtc, value);
}

void cpc_video_write_crtc(CpcVideo *video, uint8_t value, Cycle time) {
    Crtc *crtc = &video->crtc;
    Cycle tick = tick_after_write(time);
    /* The ASICs take every write at the start of a tick. Type 1 ends its line so late that R0 can
     * still be changed from there. */
    bool at_edge =
        crtc_is_asic(crtc) || (time % TICK_CYCLES == 0 &&
                               !(crtc->type == CRTC_UM6845R && crtc->selected == CRTC_LAST_COLUMN));
    run_to_tick(video, tick - 1);
    bool late = !at_edge || video->tick >= tick;
    if (!late) {
        advance(video, 0);
    }
    crtc_write(crtc, value, late);
    compare(video, true, late);
    plan_next_call(video);
}

uint8_t cpc_video_read_status(CpcVideo *video, Cycle time) {
    run_to_tick(video, tick_before(time));
    return crtc_read_status(&video->crtc);
}

uint8_t cpc_video_read_crtc(CpcVideo *video, Cycle time) {
    run_to_tick(video, tick_before(time));
    return crtc_read(&video->crtc);
}

bool cpc_video_vsync(CpcVideo *video, Cycle time) {
    Cycle tick = tick_before(time);
    if (!stays_in_line(video, tick)) {
        run_to_tick(video, tick);
    }
    return video->crtc.vsync;
}

void cpc_video_set_pen(CpcVideo *video, int x, int y, Cycle time) {
    run_to_tick(video, tick_before(time));
    monitor_set_pen(&video->monitor, x, y);
}

CpcScreen cpc_video_screen(const CpcVideo *video) {
    const uint8_t *registers = video->crtc.registers;
    CpcScreen screen = {.mode = video->gate_array.next_mode,
                        .columns = registers[CRTC_COLUMNS_SHOWN],
                        .rows = registers[CRTC_ROWS_SHOWN],
                        .row_lines = registers[CRTC_LAST_LINE] + 1U,
                        .start = crtc_start_address(&video->crtc),
                        .border = gate_array_ink(&video->gate_array, GATE_ARRAY_BORDER)};
    for (unsigned pen = 0; pen < COUNT_OF(screen.inks); pen++) {
        screen.inks[pen] = gate_array_ink(&video->gate_array, pen);
    }
    return screen;
}

CpcVideoSnapshot cpc_video_snapshot(const CpcVideo *video) {
    const Crtc *crtc = &video->crtc;
    const GateArray *array = &video->gate_array;
    bool adjusts_in_line = crtc->type == CRTC_HD6845S || crtc_is_asic(crtc);
    CpcVideoSnapshot snapshot = {
        .pen = array->pen,
        .mode = array->next_mode,
        .selected = crtc->selected,
        .has_counters = true,
        .column = crtc->column,
        .row = crtc->row,
        .line = crtc->line,
        .adjust_line = !crtc->adjusting  ? 0
                       : adjusts_in_line ? crtc->line
                                         : crtc->adjust_line,
        .hsync_count = crtc->hsync_count,
        .vsync_count = crtc->vsync_count,
        .vsync = crtc->vsync,
        .hsync = crtc->hsync,
        .adjusting = crtc->adjusting,
        .vsync_delay = (uint8_t)MAX(GATE_ARRAY_PULSE_START - array->vsync_lines, 0),
        .interrupt_lines = array->interrupt_lines,
        .interrupt = array->interrupt,
    };
    for (unsigned pen = 0; pen < GATE_ARRAY_INKS; pen++) {
        snapshot.inks[pen] = gate_array_ink(array, pen);
    }
    for (unsigned index = 0; index < CRTC_REGISTERS; index++) {
        snapshot.registers[index] = crtc->registers[index];
    }
    return snapshot;
}

static void restore_crtc(Crtc *crtc, const CpcVideoSnapshot *snapshot) {
    crtc->column = snapshot->column;
    crtc->row = snapshot->row & CRTC_ROW_MASK;
    crtc->line = snapshot->line & CRTC_LINE_MASK;
    crtc->adjust_line = snapshot->adjust_line & CRTC_LINE_MASK;
    crtc->adjusting = snapshot->adjusting;
    crtc->hsync = crtc->hsync_before = snapshot->hsync;
    crtc->hsync_count = snapshot->hsync ? snapshot->hsync_count & CRTC_SYNC_MASK : 0;
    crtc->vsync = crtc->vsync_counting = snapshot->vsync;
    crtc->vsync_count = snapshot->vsync_count & CRTC_SYNC_MASK;
    crtc_assume_plain_frame(crtc);
}

static void restore_gate_array(GateArray *array, const CpcVideoSnapshot *snapshot) {
    array->hsync = snapshot->hsync;
    array->hsync_age =
        snapshot->hsync ? MIN(snapshot->hsync_count, GATE_ARRAY_PULSE_END) : GATE_ARRAY_PULSE_END;
    array->vsync = snapshot->vsync;
    array->vsync_lines = GATE_ARRAY_VSYNC_LINES;
    if (snapshot->vsync_delay > 0) {
        array->vsync_lines = (uint8_t)MAX(GATE_ARRAY_PULSE_START - snapshot->vsync_delay, 0);
    } else if (snapshot->vsync) {
        array->vsync_lines = MAX(snapshot->vsync_count & CRTC_SYNC_MASK, GATE_ARRAY_PULSE_START);
    }
    array->interrupt_lines = MIN(snapshot->interrupt_lines, GATE_ARRAY_INTERRUPT_LINES - 1);
    array->interrupt = snapshot->interrupt;
}

/* Spares a restored picture the frames that the monitor would take to find it. */
static void lock_monitor(CpcVideo *video) {

    const Crtc *crtc = &video->crtc;
    const uint8_t *registers = crtc->registers;
    unsigned row_lines = registers[CRTC_LAST_LINE] + 1U;
    unsigned frame_lines =
        (registers[CRTC_LAST_ROW] + 1U) * row_lines + registers[CRTC_ADJUST_LINES];
    unsigned frame_ticks = frame_lines * MONITOR_LINE_TICKS;
    unsigned now = (crtc->row * row_lines + crtc->line) * MONITOR_LINE_TICKS + crtc->column;
    unsigned pulse = (registers[CRTC_VSYNC_ROW] * row_lines + 1) * MONITOR_LINE_TICKS +
                     crtc_hsync_start(crtc) + PULSE_CENTRE;
    unsigned since = (now + frame_ticks - pulse % frame_ticks) % frame_ticks;
    monitor_lock(&video->monitor, since % MONITOR_LINE_TICKS, since / MONITOR_LINE_TICKS);
}

void cpc_video_restore(CpcVideo *video, const CpcVideoSnapshot *snapshot, Cycle time) {
    static const CpcVideoSnapshot at_top = {0};
    Crtc *crtc = &video->crtc;
    GateArray *array = &video->gate_array;
    run_to_tick(video, tick_before(time));
    for (unsigned pen = 0; pen < GATE_ARRAY_INKS; pen++) {
        gate_array_write(array, (uint8_t)(GATE_ARRAY_SELECT_PEN | pen));
        gate_array_write(array, GATE_ARRAY_SET_INK | snapshot->inks[pen] % GATE_ARRAY_COLOURS);
    }
    gate_array_write(array, snapshot->pen & (uint8_t)~GATE_ARRAY_COMMAND);
    gate_array_force_mode(array, snapshot->mode);
    crtc_reset(crtc);
    crtc_select(crtc, snapshot->selected);
    for (unsigned index = 0; index < CRTC_REGISTERS; index++) {
        crtc_load(crtc, index, snapshot->registers[index]);
    }
    restore_crtc(crtc, snapshot->has_counters ? snapshot : &at_top);
    restore_gate_array(array, snapshot->has_counters ? snapshot : &at_top);
    lock_monitor(video);
    video->monitor.vertical_pulse = gate_array_vertical_pulse(array);
    compare(video, true, true);
    follow_interrupt(video, time);
    plan_next_call(video);
}

void cpc_video_state(CpcVideo *video, StateIo *io, Cycle now) {
    state_begin(io, "VIDE");
    state_cycle(io, &video->tick);
    state_require(io, video->tick >= tick_before(now) && video->tick <= tick_at(now) + 1,
                  "the picture's time");
    state_cycle(io, &video->interrupt_time);
    state_require(io, video->interrupt_time <= now + 2 * TICK_CYCLES, "the interrupt's time");
    state_cycle(io, &video->next_call);
    state_require(io,
                  video->next_call > now - TICK_CYCLES * INSTRUCTION_TICKS &&
                      video->next_call < now + 2 * TICK_CYCLES * BANK_ADDRESSES,
                  "the picture's next event");
    state_u8(io, &video->fetched_banks);
    crtc_state(&video->crtc, io);
    gate_array_state(&video->gate_array, io);
    monitor_state(&video->monitor, io);
    state_end(io);
    video->interrupt = video->gate_array.interrupt;
}
