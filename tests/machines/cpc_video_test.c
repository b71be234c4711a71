/* The CPC's CRTC, Gate Array and monitor together, driven at the Z80's T-states. */
#include "machines/cpc/cpc_video.h"
#include "support/test.h"

#include <stdlib.h>
#include <string.h>

enum { TICK = 4, LINE = 64 * TICK, FRAME = 312 * LINE, SCREEN = 0xC000 };
/* When in its microsecond a port write starts, and when memory and ports are read or written. */
enum { BY_OUTI = 0, BY_OUT = 1, MEMORY_PHASE = 1, READ_PHASE = 2 };
/* Where the firmware's screen lies in the frame. */
enum { LEFT = 64, TOP = 40, RIGHT = LEFT + 640, BOTTOM = TOP + 200 };
enum { PAPER = 4, PEN = 10, BORDER = 12, OTHER = 18 };

static const uint8_t standard[] = {63, 40, 46, 0x8E, 38, 0, 25, 30, 0, 7, 0, 0, 0x30, 0};

typedef struct Rig {
    CpcVideo video;
    uint8_t ram[0x10000];
    Cycle frame_start; /* of the CRTC, and not before the present */
} Rig;

static void write_register(Rig *rig, unsigned index, unsigned value, Cycle time) {
    cpc_video_select(&rig->video, (uint8_t)index, time);
    cpc_video_write_crtc(&rig->video, (uint8_t)value, time);
}

static void set_ink(Rig *rig, unsigned pen, unsigned colour, Cycle time) {
    cpc_video_write_gate_array(&rig->video, (uint8_t)pen, time);
    cpc_video_write_gate_array(&rig->video, (uint8_t)(GATE_ARRAY_SET_INK | colour), time);
}

static void set_mode(Rig *rig, unsigned mode, Cycle time) {
    cpc_video_write_gate_array(&rig->video, (uint8_t)(GATE_ARRAY_SET_MODE | mode), time);
}

static void run_frames(Rig *rig, int frames) {
    rig->frame_start += frames * FRAME;
    cpc_video_run_to(&rig->video, rig->frame_start - LINE);
}

/* The firmware's screen in mode 1, with the monitor locked. */
static Rig *create_rig(CrtcType type, bool plain) {
    Rig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    cpc_video_init(&rig->video, type, false, rig->ram, plain);
    CpcVideoSnapshot snapshot = {.mode = 1, .inks = {PAPER, PEN, [GATE_ARRAY_BORDER] = BORDER}};
    memcpy(snapshot.registers, standard, sizeof standard);
    cpc_video_restore(&rig->video, &snapshot, 0);
    run_frames(rig, 1);
    return rig;
}

static Cycle at(const Rig *rig, int line, int column, int phase) {
    return rig->frame_start + line * LINE + column * TICK + phase;
}

static uint8_t pixel(const Rig *rig, int x, int y) {
    ab_frame frame = cpc_video_frame(&rig->video);
    return frame.pixels[(size_t)y * frame.stride + (size_t)x];
}

/* The first pixel of that colour in a line of the frame, from `x` on; or the frame's width. */
static int find(const Rig *rig, uint8_t colour, int x, int y) {
    while (x < MONITOR_WIDTH && pixel(rig, x, y) != colour) {
        x++;
    }
    return x;
}

/* Calls the video only when it asks, until it interrupts. */
static Cycle next_interrupt(Rig *rig) {
    while (!rig->video.interrupt) {
        cpc_video_run_to(&rig->video, rig->video.next_call);
    }
    return rig->video.interrupt_time;
}

static Cycle next_frame_end(Rig *rig) {
    Cycle time = 0;
    for (rig->video.frame_finished = false; !rig->video.frame_finished;) {
        time = rig->video.next_call;
        cpc_video_run_to(&rig->video, time);
    }
    return time;
}

TEST(the_standard_screen_lies_in_the_same_place_with_every_type) {
    for (CrtcType type = 0; type < CRTC_TYPES; type++) {
        Rig *rig = create_rig(type, false);
        rig->ram[SCREEN] = 0x80;
        rig->ram[SCREEN + 7 * 0x800 + 1999] = 0x10;
        run_frames(rig, 1);
        assert_int_equal(find(rig, PAPER, 0, TOP - 1), MONITOR_WIDTH);
        assert_int_equal(find(rig, PEN, 0, TOP), LEFT);
        assert_int_equal(find(rig, PAPER, 0, TOP), LEFT + 2);
        assert_int_equal(find(rig, PEN, 0, BOTTOM - 1), RIGHT - 2);
        assert_int_equal(find(rig, BORDER, LEFT, BOTTOM - 1), RIGHT);
        assert_int_equal(find(rig, PAPER, 0, BOTTOM), MONITOR_WIDTH);
        assert_int_equal(pixel(rig, 1, 0), BORDER);
        assert_int_equal(pixel(rig, MONITOR_WIDTH - 1, MONITOR_HEIGHT - 1), BORDER);
        free(rig);
    }
}

TEST(a_mode_waits_for_the_sixth_microsecond_of_an_hsync) {
    for (int column = 51; column <= 52; column++) {
        Rig *rig = create_rig(CRTC_HD6845S, false);
        set_mode(rig, 2, at(rig, 10, column, BY_OUT));
        run_frames(rig, 1);
        /* Mode 2 starts a pixel early. */
        assert_int_equal(find(rig, PAPER, 0, TOP + 10), LEFT);
        assert_int_equal(find(rig, PAPER, 0, TOP + 11), column == 51 ? LEFT - 1 : LEFT);
        assert_int_equal(find(rig, PAPER, 0, TOP + 12), LEFT - 1);
        free(rig);
    }
}

TEST(an_ink_changes_in_the_middle_of_the_character_before) {
    for (unsigned mode = 0; mode < GATE_ARRAY_MODES; mode++) {
        Rig *rig = create_rig(CRTC_UM6845R, false);
        set_mode(rig, mode, at(rig, 0, 0, BY_OUT));
        set_ink(rig, 0, OTHER, at(rig, 5, 10, BY_OUT));
        set_ink(rig, 0, PAPER, at(rig, 5, 20, BY_OUTI));
        run_frames(rig, 1);
        assert_int_equal(find(rig, OTHER, 0, TOP + 5), LEFT + 9 * 16 + 8);
        assert_int_equal(find(rig, PAPER, LEFT + 10 * 16, TOP + 5), LEFT + 19 * 16 + 8);
        free(rig);
    }
}

TEST(a_write_to_memory_is_seen_up_to_the_microsecond_of_its_character) {
    for (int column = 7; column <= 8; column++) {
        Rig *rig = create_rig(CRTC_HD6845S, false);
        cpc_video_before_write(&rig->video, SCREEN + 14, at(rig, 0, column, MEMORY_PHASE));
        rig->ram[SCREEN + 14] = 0xF0;
        run_frames(rig, 1);
        assert_int_equal(find(rig, PEN, 0, TOP), column == 7 ? LEFT + 7 * 16 : MONITOR_WIDTH);
        free(rig);
    }
}

TEST(an_hsync_in_the_picture_is_black_from_each_types_own_pixel) {
    static const struct {
        CrtcType type;
        int column, phase, start, end;
    } cases[] = {
        {CRTC_HD6845S, 5, BY_OUT, 3, 35},  {CRTC_UM6845R, 5, BY_OUT, 4, 36},
        {CRTC_MC6845, 5, BY_OUT, 2, 35},   {CRTC_40226, 5, BY_OUT, 17, 49},
        {CRTC_HD6845S, 10, BY_OUT, 7, 35}, {CRTC_HD6845S, 10, BY_OUTI, 3, 35},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Rig *rig = create_rig(cases[i].type, false);
        write_register(rig, CRTC_SYNC_WIDTHS, 2, at(rig, 3, 1, BY_OUT));
        write_register(rig, CRTC_HSYNC_COLUMN, 10, at(rig, 3, cases[i].column, cases[i].phase));
        write_register(rig, CRTC_HSYNC_COLUMN, 46, at(rig, 3, 20, BY_OUT));
        write_register(rig, CRTC_SYNC_WIDTHS, 0x8E, at(rig, 3, 30, BY_OUT));
        run_frames(rig, 1);
        int start = find(rig, GATE_ARRAY_BLACK, LEFT, TOP + 3);
        assert_int_equal(start, LEFT + 9 * 16 + cases[i].start);
        assert_int_equal(find(rig, PAPER, start, TOP + 3), LEFT + 9 * 16 + cases[i].end);
        assert_int_equal(find(rig, PAPER, 0, TOP + 4), LEFT); /* too short for the monitor */
        free(rig);
    }
}

TEST(the_last_moment_to_lengthen_a_line_depends_on_type_and_instruction) {
    static const struct {
        CrtcType type;
        int phase, last_column;
    } cases[] = {{CRTC_HD6845S, BY_OUT, 63}, {CRTC_HD6845S, BY_OUTI, 63},
                 {CRTC_UM6845R, BY_OUT, 63}, {CRTC_UM6845R, BY_OUTI, 64},
                 {CRTC_40489, BY_OUT, 62},   {CRTC_40489, BY_OUTI, 63}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (int delay = 0; delay < 2; delay++) {
            Rig *rig = create_rig(cases[i].type, false);
            int column = cases[i].last_column + delay;
            write_register(rig, CRTC_LAST_COLUMN, 127, at(rig, 0, column, cases[i].phase));
            cpc_video_run_to(&rig->video, at(rig, 0, 70, READ_PHASE));
            assert_int_equal(rig->video.crtc.column, delay ? 6 : 70);
            free(rig);
        }
    }
}

TEST(interrupts_come_every_52_lines_and_two_hsyncs_into_a_vsync) {
    for (CrtcType type = 0; type < CRTC_TYPES; type++) {
        Rig *rig = create_rig(type, false);
        assert_false(cpc_video_vsync(&rig->video, at(rig, 239, 63, READ_PHASE)));
        assert_true(cpc_video_vsync(&rig->video, at(rig, 240, 0, READ_PHASE)));
        cpc_video_acknowledge(&rig->video, at(rig, 240, 1, 0));
        cpc_video_run_to(&rig->video, at(rig, 250, 0, 0));
        cpc_video_acknowledge(&rig->video, at(rig, 250, 0, 0));
        for (int i = 1; i <= 7; i++) {
            Cycle time = next_interrupt(rig);
            assert_int_equal(time / TICK, at(rig, 241 + 52 * i, 60 + (type >= 3), 0) / TICK);
            cpc_video_acknowledge(&rig->video, time + 4 * TICK);
        }
        free(rig);
    }
}

TEST(clearing_the_counter_in_the_last_microsecond_of_an_hsync_swallows_that_hsync) {
    for (int column = 58; column <= 59; column++) {
        Rig *rig = create_rig(CRTC_HD6845S, false);
        set_mode(rig, 1 | GATE_ARRAY_CLEAR_INTERRUPT, at(rig, 10, column, BY_OUT));
        assert_int_equal(next_interrupt(rig) / TICK, at(rig, column == 58 ? 61 : 62, 60, 0) / TICK);
        free(rig);
    }
}

TEST(an_acknowledge_that_ends_with_the_32nd_hsync_comes_after_it) {
    for (int phase = 0; phase <= 2; phase += 2) {
        Rig *rig = create_rig(CRTC_HD6845S, false);
        set_mode(rig, 1 | GATE_ARRAY_CLEAR_INTERRUPT, at(rig, 0, 0, BY_OUT));
        cpc_video_acknowledge(&rig->video, at(rig, 52 + 31, 59, phase));
        assert_int_equal(next_interrupt(rig) / TICK, at(rig, 83 + (phase ? 52 : 20), 60, 0) / TICK);
        free(rig);
    }
}

TEST(the_monitor_follows_r2_and_r3_over_some_lines) {
    static const struct {
        unsigned index, value;
        int shift;
    } cases[] = {{CRTC_HSYNC_COLUMN, 47, -16},
                 {CRTC_HSYNC_COLUMN, 43, 48},
                 {CRTC_SYNC_WIDTHS, 5, 8},
                 {CRTC_SYNC_WIDTHS, 4, 16}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Rig *rig = create_rig(CRTC_HD6845S, false);
        write_register(rig, cases[i].index, cases[i].value, at(rig, 20, 0, BY_OUT));
        run_frames(rig, 1);
        assert_int_equal(find(rig, PAPER, 0, TOP + 20), LEFT);
        assert_in_range(abs(find(rig, PAPER, 0, TOP + 22) - LEFT), 1, abs(cases[i].shift) / 2);
        assert_int_equal(find(rig, PAPER, 0, TOP + 60), LEFT + cases[i].shift);
        free(rig);
    }
}

TEST(frames_follow_the_vsync_and_keep_coming_without_it) {
    Rig *rig = create_rig(CRTC_UM6845R, false);
    Cycle first = next_frame_end(rig);
    Cycle second = next_frame_end(rig);
    assert_int_equal(second - first, FRAME);
    write_register(rig, CRTC_VSYNC_ROW, 127, second + 10 * LINE);
    write_register(rig, CRTC_HSYNC_COLUMN, 255, second + 10 * LINE);
    assert_int_equal(next_frame_end(rig) - second, MONITOR_MOST_LINES * LINE);
    free(rig);
}

TEST(an_earlier_vsync_lowers_the_picture) {
    Rig *rig = create_rig(CRTC_HD6845S, false);
    write_register(rig, CRTC_VSYNC_ROW, 28, at(rig, 0, 0, BY_OUT));
    run_frames(rig, 2);
    assert_int_equal(pixel(rig, LEFT, TOP + 15), BORDER);
    assert_int_equal(pixel(rig, LEFT, TOP + 16), PAPER);
    free(rig);
}

TEST(the_light_pen_latches_the_address_under_it) {
    Rig *rig = create_rig(CRTC_UM6845R, false);
    cpc_video_set_pen(&rig->video, LEFT + 5 * 16 + 3, TOP + 3 * 8, at(rig, 0, 0, 0));
    assert_int_equal(cpc_video_read_status(&rig->video, at(rig, 23, 0, READ_PHASE)), 0);
    Cycle time = at(rig, 25, 0, READ_PHASE);
    assert_int_equal(cpc_video_read_status(&rig->video, time), 0x40);
    cpc_video_select(&rig->video, CRTC_PEN_LOW, time);
    assert_in_range(cpc_video_read_crtc(&rig->video, time), 3 * 40 + 6, 3 * 40 + 7);
    assert_int_equal(cpc_video_read_status(&rig->video, time), 0);
    free(rig);
}

TEST(a_snapshot_resumes_in_mid_frame) {
    for (CrtcType type = 0; type < CRTC_TYPES; type++) {
        for (int line = 7; line < 312; line += 76) {
            Rig *rig = create_rig(type, false);
            Rig *copy = create_rig(type, false);
            Cycle time = at(rig, line, 50, READ_PHASE);
            cpc_video_acknowledge(&rig->video, time - 2 * TICK);
            cpc_video_run_to(&rig->video, time);
            CpcVideoSnapshot snapshot = cpc_video_snapshot(&rig->video);
            cpc_video_restore(&copy->video, &snapshot, time + 1000 * TICK);
            assert_int_equal(next_interrupt(copy), next_interrupt(rig) + 1000 * TICK);
            assert_int_equal(copy->video.crtc.address, rig->video.crtc.address);
            assert_int_equal(copy->video.crtc.row, rig->video.crtc.row);
            free(rig);
            free(copy);
        }
    }
}

/* Both ways of running, under random writes */

static unsigned random_value(unsigned index, uint32_t *seed) {
    unsigned usual = index < sizeof standard ? standard[index] : 0;
    switch (next_random(seed) % 8) {
    case 0: return next_random(seed) % 256;
    case 1: return next_random(seed) % 4;
    case 2: return next_random(seed) % 64;
    case 3: return usual + next_random(seed) % 5 - 2;
    default: return usual;
    }
}

/* The shortcuts' promise: nothing that the owner must know of happens before the next call. */
static void serve_calls(Rig *fast, Rig *plain, Cycle time) {
    CpcVideo *video = &fast->video;
    for (;;) {
        Cycle due = video->next_call;
        bool interrupt = video->interrupt;
        cpc_video_run_to(&plain->video, MIN(due - 1, time));
        assert_int_equal(plain->video.interrupt, interrupt);
        assert_false(plain->video.frame_finished);
        if (due > time) {
            return;
        }
        cpc_video_run_to(video, due);
        cpc_video_run_to(&plain->video, due);
        assert_int_equal(video->frame_finished, plain->video.frame_finished);
        if (video->frame_finished) {
            assert_true(memcmp(cpc_video_frame(video).pixels, cpc_video_frame(&plain->video).pixels,
                               MONITOR_WIDTH * MONITOR_HEIGHT) == 0);
        }
        video->frame_finished = plain->video.frame_finished = false;
    }
}

/* Returns what the step read. */
static unsigned random_step(Rig *rig, uint32_t seed, Cycle time) {
    CpcVideo *video = &rig->video;
    unsigned kind = next_random(&seed) % 16;
    unsigned value = next_random(&seed);
    if (kind < 4) {
        unsigned index = value % sizeof standard;
        write_register(rig, index, random_value(index, &seed), time + next_random(&seed) % 2);
    } else if (kind < 8) {
        cpc_video_write_gate_array(video, (uint8_t)(value % 0x94), time + BY_OUT);
    } else if (kind < 12) {
        for (unsigned i = 0; i < 64; i++) {
            uint16_t address = (uint16_t)next_random(&seed);
            if (video->fetched_banks >> address / CPC_VIDEO_BANK_SIZE & 1) {
                cpc_video_before_write(video, address, time + MEMORY_PHASE);
            }
            rig->ram[address] = (uint8_t)value;
        }
    } else if (kind == 12) {
        cpc_video_acknowledge(video, time);
    } else if (kind == 13) {
        return cpc_video_read_status(video, time + READ_PHASE);
    }
    return cpc_video_vsync(video, time + READ_PHASE);
}

static ab_buffer saved(Rig *rig, Cycle time) {
    ab_buffer buffer = {0};
    StateIo io = state_for_saving(&buffer);
    cpc_video_run_to(&rig->video, time);
    cpc_video_state(&rig->video, &io, time);
    return buffer;
}

/* Also replaces the fast one by a copy made from its state. */
static void compare_states(Rig *fast, Rig *plain, Cycle time) {
    ab_buffer of_fast = saved(fast, time);
    ab_buffer of_plain = saved(plain, time);
    assert_int_equal(of_fast.size, of_plain.size);
    assert_memory_equal(of_fast.data, of_plain.data, of_fast.size);
    CrtcType type = fast->video.crtc.type;
    memset(&fast->video, 0, sizeof fast->video);
    cpc_video_init(&fast->video, type, false, fast->ram, false);
    ab_error error;
    StateIo io = state_for_loading((ab_bytes){of_fast.data, of_fast.size}, &error);
    cpc_video_state(&fast->video, &io, time);
    assert_false(io.failed);
    ab_buffer_free(&of_fast);
    ab_buffer_free(&of_plain);
}

TEST(spans_and_single_microseconds_give_the_same_frames_interrupts_and_states) {
    enum { STEPS = 12000, STEPS_BETWEEN_STATES = 1500, STEPS_BETWEEN_CALMS = 127 };
    for (CrtcType type = 0; type < CRTC_TYPES; type++) {
        Rig *fast = create_rig(type, false);
        Rig *plain = create_rig(type, true);
        fast->video.frame_finished = plain->video.frame_finished = false;
        uint32_t seed = type + 1;
        for (size_t i = 0; i < sizeof fast->ram; i++) {
            fast->ram[i] = plain->ram[i] = (uint8_t)next_random(&seed);
        }
        Cycle time = fast->frame_start;
        for (unsigned step = 1; step <= STEPS; step++) {
            time += TICK * (2 + next_random(&seed) % (step % 64 == 0 ? 8000 : 40));
            serve_calls(fast, plain, time);
            if (step % STEPS_BETWEEN_STATES == 0) {
                compare_states(fast, plain, time);
            }
            if (step % STEPS_BETWEEN_CALMS == 0) {
                for (unsigned index = 0; index < sizeof standard; index++) {
                    unsigned value =
                        standard[index] +
                        (index == CRTC_HSYNC_COLUMN || index == CRTC_COLUMNS_SHOWN ? step % 9 : 0);
                    write_register(fast, index, value, time);
                    write_register(plain, index, value, time);
                }
            }
            uint32_t step_seed = next_random(&seed) * 2654435761U | 1;
            assert_int_equal(random_step(fast, step_seed, time),
                             random_step(plain, step_seed, time));
            assert_int_equal(fast->video.next_call, plain->video.next_call);
            if (plain->video.frame_finished || plain->video.interrupt != fast->video.interrupt) {
                /* The step has met an event. */
                cpc_video_run_to(&fast->video, time + TICK);
                cpc_video_run_to(&plain->video, time + TICK);
                fast->video.frame_finished = plain->video.frame_finished = false;
            }
        }
        free(fast);
        free(plain);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_standard_screen_lies_in_the_same_place_with_every_type),
        cmocka_unit_test(a_mode_waits_for_the_sixth_microsecond_of_an_hsync),
        cmocka_unit_test(an_ink_changes_in_the_middle_of_the_character_before),
        cmocka_unit_test(a_write_to_memory_is_seen_up_to_the_microsecond_of_its_character),
        cmocka_unit_test(an_hsync_in_the_picture_is_black_from_each_types_own_pixel),
        cmocka_unit_test(the_last_moment_to_lengthen_a_line_depends_on_type_and_instruction),
        cmocka_unit_test(interrupts_come_every_52_lines_and_two_hsyncs_into_a_vsync),
        cmocka_unit_test(
            clearing_the_counter_in_the_last_microsecond_of_an_hsync_swallows_that_hsync),
        cmocka_unit_test(an_acknowledge_that_ends_with_the_32nd_hsync_comes_after_it),
        cmocka_unit_test(the_monitor_follows_r2_and_r3_over_some_lines),
        cmocka_unit_test(frames_follow_the_vsync_and_keep_coming_without_it),
        cmocka_unit_test(an_earlier_vsync_lowers_the_picture),
        cmocka_unit_test(the_light_pen_latches_the_address_under_it),
        cmocka_unit_test(a_snapshot_resumes_in_mid_frame),
        cmocka_unit_test(spans_and_single_microseconds_give_the_same_frames_interrupts_and_states),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
