#include "chips/vic/vic.h"

/* In cycles. */
enum {
    COLUMNS_LATCH_CYCLE = 1,
    ROWS_LATCH_CYCLE = 2,
    EDGE_TO_FETCH = 4,
    PATTERN_TO_PIXELS = 2,
    EDGE_TO_PIXELS = EDGE_TO_FETCH + 1 + PATTERN_TO_PIXELS,
    PEN_DELAY = 2,
};

enum { INTERLACE = 0x80, NO_FETCH = -1 };

/* The colours are those of the "Mike" palettes, in which the usual reference pictures are kept. */
const VicStandard vic_pal = {
    .cycles_per_second = 1108405,
    .line_cycles = 71,
    .lines = 312,
    .max_columns = 32,
    .pen_blind_cycles = 71,
    .first_shown_line = 28,
    .pixel_aspect = 1.6634,
    .palette = {0x000000, 0xFFFFFF, 0xB61F21, 0x4DF0FF, 0xB43FFF, 0x44E237, 0x1A34FF, 0xDCD71B,
                0xCA5400, 0xE9B072, 0xE79293, 0x9AF7FD, 0xE09FFF, 0x8FE493, 0x8290FF, 0xE5DE85},
};

const VicStandard vic_ntsc = {
    .cycles_per_second = 1022727,
    .line_cycles = 65,
    .lines = 261,
    .can_interlace = true,
    .max_columns = 31,
    .raster_lead = 37,
    .raster_zero_lead = 4,
    .pen_blind_cycles = 33,
    .first_shown_line = 28,
    .pixel_aspect = 1.5,
    .palette = {0x000000, 0xFFFFFF, 0xF91137, 0x35F9F6, 0xFF3CC6, 0x3CEDA9, 0x0F57F7, 0xFEE963,
                0xFB6244, 0xFBBFDE, 0xF3ACE5, 0xA8EADD, 0xE6B8F7, 0xABDDA4, 0x6AB3E7, 0xF7DAA5},
};

/* Interlaced fields share 525 lines. */
static void start_frame(Vic *vic, Cycle time) {
    const VicStandard *standard = vic->standard;
    bool interlaced = standard->can_interlace && vic->registers[VIC_LEFT_EDGE] & INTERLACE;
    vic->long_field = interlaced && !vic->long_field;
    vic->frame_start = time;
    vic->frame_end =
        time + (standard->lines + interlaced + vic->long_field) * standard->line_cycles;
    vic->line = vic->cycle = vic->row_line = vic->row_advance = vic->fetches = 0;
    vic->row_start = 0;
    vic->first_fetch = NO_FETCH;
    vic->window = VIC_ABOVE;
}

void vic_init(Vic *vic, const VicStandard *standard, Audio *audio, bool plain) {
    vic->standard = standard;
    vic->plain = plain;
    vic->pen_low_from = CYCLE_NEVER;
    vic->registers[VIC_PADDLE_X] = vic->registers[VIC_PADDLE_Y] = 0xFF;
    vic_beam_init(&vic->beam);
    vic_sound_init(&vic->sound, audio, plain);
    start_frame(vic, 0);
}

static int pixel_of(const Vic *vic, int cycle) {
    return (vic->line * vic->standard->line_cycles + cycle) * VIC_PIXELS_PER_CYCLE;
}

static unsigned cell_address(const Vic *vic) {
    return vic_matrix_address(vic) + vic->row_start + (unsigned)vic->fetches / 2;
}

static unsigned glyph_line(const Vic *vic) {
    return (unsigned)(vic->row_line & (vic_character_height(vic) - 1));
}

static bool is_last_glyph_line(const Vic *vic) {
    return (int)glyph_line(vic) == vic_character_height(vic) - 1;
}

/* Where the pixels of the next pattern to be fetched go. */
static int next_cell_position(const Vic *vic) {
    return pixel_of(vic, vic->first_fetch + (vic->fetches | 1) + PATTERN_TO_PIXELS);
}

static void fetch_one(Vic *vic) {
    if (vic->fetches % 2 == 0) {
        vic->code = vic->data = vic_byte_at(vic, cell_address(vic), vic->data);
        vic->colour = vic->colour_ram[cell_address(vic) % VIC_BANK_SIZE];
    } else {
        unsigned glyph =
            vic_character_address(vic) + vic->code * (unsigned)vic_character_height(vic);
        vic->data = vic_byte_at(vic, glyph + glyph_line(vic), vic->data);
        vic_beam_paint_cell(&vic->beam, next_cell_position(vic), (VicCell){vic->data, vic->colour});
    }
    vic->fetches++;
}

/* Fetches and paints up to `count` whole characters, as far as their codes lie in one bank. False
 * if the codes or the glyphs may come from where nothing is connected. */
static bool fetch_characters(Vic *vic, int count) {
    const uint8_t *codes = vic->banks[cell_address(vic) / VIC_BANK_SIZE % VIC_BANKS];
    unsigned height = (unsigned)vic_character_height(vic);
    const uint8_t *const *glyphs = vic->banks + vic_character_address(vic) / VIC_BANK_SIZE;
    if (!codes || !glyphs[0] || !glyphs[1] || (height > 8 && (!glyphs[2] || !glyphs[3]))) {
        return false;
    }
    unsigned offset = cell_address(vic) % VIC_BANK_SIZE;
    VicRun run = {.codes = codes + offset,
                  .colours = vic->colour_ram + offset,
                  .count = MIN(count, (int)(VIC_BANK_SIZE - offset)),
                  .glyph_banks = glyphs,
                  .glyph_height = height,
                  .glyph_line = glyph_line(vic)};
    VicCell last = vic_beam_paint_run(&vic->beam, next_cell_position(vic), &run);
    vic->code = run.codes[run.count - 1];
    vic->colour = last.colour;
    vic->data = last.pattern;
    vic->fetches += 2 * run.count;
    return true;
}

/* Makes this line's fetches up to number `end`. In a row's last line, each character fetched moves
 * the start of the next row on. */
static void fetch(Vic *vic, int end) {
    if ((end + 1) / 2 > (vic->fetches + 1) / 2 && is_last_glyph_line(vic)) {
        vic->row_advance = (end + 1) / 2;
    }
    while (vic->fetches < end) {
        int whole = vic->fetches % 2 == 0 ? (end - vic->fetches) / 2 : 0;
        if (whole == 0 || !fetch_characters(vic, whole)) {
            fetch_one(vic);
        }
    }
}

static void end_line(Vic *vic) {
    if (vic->window == VIC_OPEN) {
        bool row_ends = is_last_glyph_line(vic);
        vic->row_line = row_ends ? 0 : vic->row_line + 1;
        if (row_ends && --vic->rows_left <= 0) {
            vic->window = VIC_BELOW;
        }
    }
    vic->row_start = (uint16_t)((vic->row_start + vic->row_advance) % VIC_ADDRESS_SPACE);
    vic->line++;
    vic->cycle = vic->fetches = vic->row_advance = 0;
    vic->first_fetch = NO_FETCH;
}

static bool passes(const Vic *vic, int cycle, int end) {
    return vic->cycle <= cycle && cycle < end;
}

/* Runs the current line up to cycle `end`. No register changes meanwhile. */
static void run_span(Vic *vic, int end) {
    if (passes(vic, COLUMNS_LATCH_CYCLE, end)) {
        vic->columns = vic_columns(vic);
    }
    if (vic->line == 0 && passes(vic, ROWS_LATCH_CYCLE, end)) {
        vic->rows_left = vic_rows(vic);
    }
    if (vic->window == VIC_ABOVE && vic->line / 2 == vic->registers[VIC_TOP_EDGE]) {
        vic->window = VIC_OPENING;
    }
    int edge = vic->registers[VIC_LEFT_EDGE] & ~INTERLACE;
    if ((vic->window == VIC_OPENING || vic->window == VIC_OPEN) && vic->first_fetch == NO_FETCH &&
        passes(vic, edge, end)) {
        vic->window = VIC_OPEN;
        vic->first_fetch = edge + EDGE_TO_FETCH;
    }
    if (vic->first_fetch != NO_FETCH && vic->rows_left > 0) {
        fetch(vic, MIN(end - vic->first_fetch, 2 * vic->columns));
    }
    vic->cycle = end;
}

void vic_connect(Vic *vic, unsigned bank, const uint8_t *memory) {
    for (unsigned index = bank; index < COUNT_OF(vic->banks); index += VIC_BANKS) {
        vic->banks[index] = memory;
    }
}

void vic_run_through(Vic *vic, Cycle time) {
    int line_cycles = vic->standard->line_cycles;
    Cycle next = vic->frame_start + vic->line * line_cycles + vic->cycle;
    for (int left = (int)(MIN(time + 1, vic->frame_end) - next); left > 0;) {
        if (vic->cycle == line_cycles) {
            end_line(vic);
        }
        int span = vic->plain ? 1 : MIN(left, line_cycles - vic->cycle);
        run_span(vic, vic->cycle + span);
        left -= span;
    }
}

static uint8_t raster_bits(const Vic *vic, Cycle time, unsigned shift) {
    if (time < vic->frame_start || time >= vic->frame_end - vic->standard->raster_zero_lead) {
        return 0;
    }
    int elapsed = (int)(time - vic->frame_start) + vic->standard->raster_lead;
    return (uint8_t)(elapsed / vic->standard->line_cycles >> shift);
}

/* The cycle from which the pen is looked for in the next frame. */
static Cycle pen_rearm_time(const Vic *vic) {
    return vic->frame_end - vic->standard->raster_zero_lead + 1;
}

/* Latches the pen if its line has been low in a cycle before `end` in which it was looked for. The
 * column register counts half cycles, and its lowest bit always settles high. */
static void latch_pen(Vic *vic, Cycle end) {
    Cycle time = MAX(vic->pen_low_from, vic->pen_armed_from);
    Cycle rearm = pen_rearm_time(vic);
    if (time < rearm && time >= rearm - vic->standard->pen_blind_cycles) {
        time = rearm;
    }
    if (time >= end) {
        return;
    }
    int line_cycles = vic->standard->line_cycles;
    vic->registers[VIC_PEN_X] = (uint8_t)(2 * ((time + PEN_DELAY) % line_cycles) + 1);
    vic->registers[VIC_PEN_Y] = raster_bits(vic, time + 1, 1);
    vic->pen_armed_from = time < rearm ? rearm : rearm + (vic->frame_end - vic->frame_start);
}

void vic_set_pen(Vic *vic, bool low, Cycle time) {
    latch_pen(vic, time + 1);
    vic->pen_low_from = low ? MIN(time, vic->pen_low_from) : CYCLE_NEVER;
}

Cycle vic_pen_time(const Vic *vic, int x, int y) {
    ab_frame frame = vic_frame(vic);
    if (x < 0 || y < 0 || x >= (int)frame.width || y >= (int)frame.height) {
        return CYCLE_NEVER;
    }
    return vic->frame_start + (y + vic->standard->first_shown_line) * vic->standard->line_cycles +
           x / VIC_PIXELS_PER_CYCLE + EDGE_TO_PIXELS + PEN_DELAY;
}

void vic_end_frame(Vic *vic) {
    vic_run_through(vic, vic->frame_end - 1);
    vic_sound_run_to(&vic->sound, vic->frame_end);
    latch_pen(vic, vic->frame_end);
    if (vic->pen_armed_from < vic->frame_end) {
        vic->pen_armed_from = pen_rearm_time(vic);
    }
    vic_beam_end_frame(&vic->beam, pixel_of(vic, vic->cycle + EDGE_TO_PIXELS));
    start_frame(vic, vic->frame_end);
}

ab_frame vic_frame(const Vic *vic) {
    const VicStandard *standard = vic->standard;
    unsigned width = (unsigned)standard->line_cycles * VIC_PIXELS_PER_CYCLE;
    size_t first_pixel =
        (size_t)standard->first_shown_line * width + EDGE_TO_PIXELS * VIC_PIXELS_PER_CYCLE;
    return (ab_frame){.pixels = vic_beam_finished_frame(&vic->beam) + first_pixel,
                      .width = width,
                      .height = (unsigned)(standard->lines - standard->first_shown_line),
                      .stride = width,
                      .palette = standard->palette,
                      .palette_size = COUNT_OF(standard->palette),
                      .pixel_aspect = standard->pixel_aspect};
}

uint8_t vic_peek(const Vic *vic, unsigned index, Cycle time) {
    switch (index) {
    case VIC_ROWS:
        return (uint8_t)((vic->registers[index] & 0x7F) | raster_bits(vic, time, 0) << 7);
    case VIC_RASTER: return raster_bits(vic, time, 1);
    default: return vic->registers[index];
    }
}

uint8_t vic_read(Vic *vic, unsigned index, Cycle time) {
    if (index == VIC_PEN_X || index == VIC_PEN_Y) {
        latch_pen(vic, time);
    }
    return vic_peek(vic, index, time);
}

void vic_write(Vic *vic, unsigned index, uint8_t value, Cycle time) {
    if (index >= VIC_PEN_X && index <= VIC_PADDLE_Y) {
        return;
    }
    if (index >= VIC_FIRST_VOICE && index < VIC_VOLUME) {
        vic_sound_set_voice(&vic->sound, index - VIC_FIRST_VOICE, value, time);
    } else {
        vic_run_through(vic, time);
    }
    vic->registers[index] = value;
    if (index == VIC_VOLUME) {
        vic_sound_set_volume(&vic->sound, value & 0x0F, time);
    }
    if (index >= VIC_VOLUME) {
        vic_beam_set_colours(&vic->beam, pixel_of(vic, vic->cycle), vic->registers[VIC_COLOURS],
                             vic->registers[VIC_VOLUME] >> 4);
    }
}

uint8_t vic_floating_bus(Vic *vic, Cycle time, uint8_t previous) {
    vic_run_through(vic, time);
    bool fetched = vic->fetches > 0 && vic->first_fetch + vic->fetches == vic->cycle;
    return fetched ? vic->data : previous;
}

static uint64_t pages_of(unsigned address, unsigned size) {
    uint64_t pages = (UINT64_C(1) << size / 256) - 1;
    unsigned first = address / 256;
    return pages << first | (first ? pages >> (64 - first) : 0);
}

uint64_t vic_pages_in_use(const Vic *vic) {
    enum { LARGEST_MATRIX = 5 * 256 }; /* 32 columns by the 39 rows that fit in a frame */
    return pages_of(vic_matrix_address(vic), LARGEST_MATRIX) |
           pages_of(vic_character_address(vic), 256U * (unsigned)vic_character_height(vic));
}

static int ranged(StateIo *io, int value, int lowest, int highest) {
    return lowest + (int)state_choice(io, (size_t)(value - lowest), (size_t)(highest - lowest) + 1);
}

void vic_state(Vic *vic, StateIo *io, Cycle now) {
    const VicStandard *standard = vic->standard;
    int most_lines = standard->lines + 2 * standard->can_interlace;
    state_begin(io, "VIC ");
    state_bytes(io, vic->registers, sizeof vic->registers);
    state_cycle(io, &vic->frame_start);
    state_cycle(io, &vic->frame_end);
    state_bool(io, &vic->long_field);
    vic->line = ranged(io, vic->line, 0, most_lines - 1);
    vic->cycle = ranged(io, vic->cycle, 0, standard->line_cycles);
    vic->window = state_choice(io, vic->window, VIC_WINDOW_STATES);
    vic->rows_left = ranged(io, vic->rows_left, -1, 63);
    vic->row_line = ranged(io, vic->row_line, 0, 15);
    state_u16(io, &vic->row_start);
    vic->row_advance = ranged(io, vic->row_advance, 0, VIC_MAX_COLUMNS);
    vic->columns = ranged(io, vic->columns, 0, VIC_MAX_COLUMNS);
    vic->first_fetch =
        ranged(io, vic->first_fetch, NO_FETCH, standard->line_cycles + EDGE_TO_FETCH);
    vic->fetches = ranged(io, vic->fetches, 0, 2 * VIC_MAX_COLUMNS);
    state_u8(io, &vic->code);
    state_u8(io, &vic->colour);
    state_u8(io, &vic->data);
    state_cycle(io, &vic->pen_low_from);
    state_cycle(io, &vic->pen_armed_from);
    Cycle length = vic->frame_end - vic->frame_start;
    state_require(io,
                  length >= standard->lines * standard->line_cycles &&
                      length <= most_lines * standard->line_cycles && vic->frame_start <= now &&
                      now < vic->frame_end,
                  "frame time");
    vic_beam_state(&vic->beam, io);
    vic_sound_state(&vic->sound, io, now);
    state_end(io);
}
