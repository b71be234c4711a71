/* The shortcuts against the cycle-by-cycle path, under random accesses. */
#include "chips/vicii/vicii_units.h"
#include "support/test.h"
#include "support/vicii_bench.h"

#include <string.h>

/* The fast chip is treated as its owner would: it runs only when its forecasts ask for it. */
typedef struct Twins {
    ViciiBench plain;
    ViciiBench fast;
    uint32_t seed;
    Cycle now;
    Cycle event;
    ViciiSteal steal;
    uint64_t pages;
} Twins;

static Twins twins;
static ViciiBench loaded;

static unsigned random_below(unsigned count) {
    return (next_random(&twins.seed) >> 4) % count;
}

static void set_up(ViciiModel model, uint32_t seed) {
    vicii_bench_set_up(&twins.plain, model, true);
    vicii_bench_set_up(&twins.fast, model, false);
    twins.seed = seed;
    twins.now = twins.event = 0;
    twins.steal = (ViciiSteal){0};
    for (size_t i = 0; i < sizeof twins.plain.memory; i++) {
        twins.plain.memory[i] = twins.fast.memory[i] = (uint8_t)random_below(256);
    }
    for (size_t i = 0; i < VICII_COLOUR_SIZE; i++) {
        twins.plain.colours[i] = twins.fast.colours[i] = (uint8_t)random_below(256);
    }
}

/* What the chip's state says about BA in the cycle that it has just run. */
static bool ba_is_low(const Vicii *vic) {
    int cycle = vic->cycle - 1;
    bool low = vic->graphics.bad_line && span_has(CYCLE_BAD_LINE_BA, CYCLE_AFTER_CODES, cycle);
    for (int n = 0; n < VICII_SPRITES; n++) {
        int since = cycle - vicii_sprite_cycle(vic, n) + BUS_NOTICE + vic->spec.line_cycles;
        low |= vic->sprites.dma >> n & 1 && since % vic->spec.line_cycles < BUS_NOTICE + 2;
    }
    return low && !(vic->speed & SPEED_2MHZ);
}

static void assert_same_frames(void) {
    ab_frame expected = vicii_frame(&twins.plain.vic);
    ab_frame found = vicii_frame(&twins.fast.vic);
    for (size_t y = 0; y < expected.height; y++) {
        if (memcmp(found.pixels + y * found.stride, expected.pixels + y * expected.stride,
                   expected.width) != 0) {
            fail_msg("row %zu differs in the frame that ends in cycle %ld", y, (long)twins.now);
        }
    }
}

static void next_cycle(void) {
    Vicii *fast = &twins.fast.vic;
    Cycle now = ++twins.now;
    bool frame_ended = vicii_serve(&twins.plain.vic, now);
    bool fast_frame_ended = false;
    if (now >= twins.event) {
        fast_frame_ended = vicii_serve(fast, now);
        twins.event = vicii_next_event(fast);
        assert_true(twins.event > now);
    }
    if (now >= twins.steal.until) {
        twins.steal = vicii_next_steal(fast, now);
        assert_true(twins.steal.until > now);
    }
    assert_int_equal(fast_frame_ended, frame_ended);
    assert_int_equal(fast->irq_from, twins.plain.vic.irq_from);
    assert_int_equal(now >= twins.steal.from, ba_is_low(&twins.plain.vic));
    if (frame_ended) {
        assert_same_frames();
    }
}

static void write_register(unsigned index, unsigned value) {
    vicii_write(&twins.plain.vic, index, (uint8_t)value, twins.now);
    vicii_write(&twins.fast.vic, index, (uint8_t)value, twins.now);
    if (vicii_write_moves_steals(index)) {
        twins.steal = vicii_next_steal(&twins.fast.vic, twins.now);
    }
    if (vicii_write_moves_pages(index)) {
        twins.pages = vicii_pages_in_use(&twins.fast.vic);
    }
}

static void write_memory(void) {
    Vicii *fast = &twins.fast.vic;
    unsigned matrix = vicii_matrix_address(fast);
    unsigned pointer = matrix + SPRITE_POINTERS + random_below(VICII_SPRITES);
    unsigned addresses[] = {pointer, twins.fast.memory[pointer] * 64U + random_below(64),
                            IDLE_ADDRESS, matrix + random_below(VICII_COLOUR_SIZE),
                            random_below(sizeof twins.fast.memory)};
    unsigned address = addresses[random_below(COUNT_OF(addresses))];
    if (twins.pages >> address / 256 & 1) {
        vicii_before_write(fast, address, twins.now);
    }
    twins.plain.memory[address] = twins.fast.memory[address] = (uint8_t)random_below(256);
    if (vicii_moves_sprite(fast, address)) {
        twins.pages = vicii_pages_in_use(fast);
    }
}

static void write_colour(void) {
    unsigned address = random_below(VICII_COLOUR_SIZE);
    vicii_before_colour_write(&twins.fast.vic, twins.now);
    twins.plain.colours[address] = twins.fast.colours[address] = (uint8_t)random_below(256);
}

static void random_access(bool with_speed) {
    Vicii *plain = &twins.plain.vic;
    Vicii *fast = &twins.fast.vic;
    Cycle now = twins.now;
    unsigned index = random_below(VICII_SPEED);
    unsigned value = random_below(256);
    switch (random_below(16)) {
    case 0: write_register(VICII_CONTROL_Y, value | (random_below(4) ? Y_DISPLAY : 0)); break;
    case 1:
        write_register(VICII_CONTROL_Y, plain->registers[VICII_CONTROL_Y] ^ (value & 15));
        break;
    case 2: write_register(VICII_CONTROL_X, value); break;
    case 3: write_register(VICII_IRQ_FLAGS, value); break;
    case 4: write_register(VICII_SPRITE_TALL, value); break;
    case 5: write_register(VICII_SPEED, with_speed && !random_below(4) ? value : 0); break;
    case 6: write_memory(); break;
    case 7: write_colour(); break;
    case 8: assert_int_equal(vicii_floating_bus(fast, now), vicii_floating_bus(plain, now)); break;
    case 9:
        vicii_set_pen(plain, value & 1, now + 1);
        vicii_set_pen(fast, value & 1, now + 1);
        break;
    case 10:
        vicii_overhear(plain, (uint8_t)value, now, index % 2 || !vicii_is_2mhz(plain, now));
        vicii_overhear(fast, (uint8_t)value, now, index % 2 || !vicii_is_2mhz(fast, now));
        break;
    case 11: index = VICII_SPRITE_COLLISIONS + value % 2; /* fall through */
    case 12: assert_int_equal(vicii_read(fast, index, now), vicii_read(plain, index, now)); break;
    default: write_register(index, value); break;
    }
    twins.event = vicii_next_event(fast);
}

static ab_buffer state_of(Vicii *vic) {
    ab_buffer state = {0};
    StateIo io = state_for_saving(&state);
    vicii_state(vic, &io, twins.now + 1);
    return state;
}

static void assert_same_states_and_reload(void) {
    Vicii *fast = &twins.fast.vic;
    vicii_run_through(fast, twins.now);
    ab_buffer expected = state_of(&twins.plain.vic);
    ab_buffer found = state_of(fast);
    assert_int_equal(found.size, expected.size);
    assert_memory_equal(found.data, expected.data, expected.size);

    ab_error error;
    StateIo io = state_for_loading((ab_bytes){found.data, found.size}, &error);
    vicii_state(vicii_bench_set_up(&loaded, fast->model, false), &io, twins.now + 1);
    assert_false(io.failed);
    loaded.vic.memory = fast->memory;
    *fast = loaded.vic;
    ab_buffer_free(&expected);
    ab_buffer_free(&found);
}

static void compare(ViciiModel model, uint32_t seed, unsigned longest_pause, Cycle length) {
    set_up(model, seed);
    for (unsigned index = 0; index < VICII_SPEED; index++) {
        write_register(index, random_below(256) | (index == VICII_CONTROL_Y ? Y_DISPLAY : 0));
    }
    for (int part = 1; part <= 3; part++) {
        while (twins.now < length * part / 3) {
            for (unsigned pause = 1 + random_below(longest_pause); pause > 0; pause--) {
                next_cycle();
            }
            random_access(seed % 2);
        }
        assert_same_states_and_reload();
    }
}

TEST(both_paths_agree_on_frames_interrupts_collisions_ba_and_states) {
    enum { LENGTH = 70000 };
    static const unsigned pauses[] = {4, 12, 40, 150, 1500};
    uint32_t seed = 1;
    for (ViciiModel model = 0; model < VICII_MODELS; model++) {
        for (size_t i = 0; i < COUNT_OF(pauses); i++) {
            compare(model, seed++, pauses[i], LENGTH);
        }
    }
}

TEST(a_damaged_state_is_refused_or_runs) {
    enum { FIELD_BYTES = 700 };
    compare(VICII_8566, 2, 40, 9000);
    ab_buffer saved = state_of(&twins.fast.vic);
    int refused = 0;
    for (size_t i = 0; i < FIELD_BYTES; i++) {
        uint8_t original = saved.data[i];
        saved.data[i] = (uint8_t)random_below(256);
        ab_error error;
        StateIo io = state_for_loading((ab_bytes){saved.data, saved.size}, &error);
        vicii_state(vicii_bench_set_up(&loaded, VICII_8566, false), &io, twins.now + 1);
        refused += io.failed;
        if (!io.failed) {
            vicii_run_through(&loaded.vic, twins.now + 1000);
        }
        saved.data[i] = original;
    }
    assert_in_range(refused, 100, FIELD_BYTES - 100);
    ab_buffer_free(&saved);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_paths_agree_on_frames_interrupts_collisions_ba_and_states),
        cmocka_unit_test(a_damaged_state_is_refused_or_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
