/* The picture's shape, the pacing of sound, and game pads. */
#include "achtbit/input.h"
#include "desktop/pads.h"
#include "desktop/picture.h"
#include "desktop/sound.h"
#include "support/test.h"

enum { RATE = 44100, FRAME_SAMPLES = RATE / 50, DEVICE_SAMPLES = 512 };

TEST(the_picture_keeps_its_shape) {
    const ab_frame frame = {.width = 200, .height = 300, .pixel_aspect = 2};
    SDL_Rect wide = picture_fit(&frame, 1000, 600);
    SDL_Rect tall = picture_fit(&frame, 400, 1000);
    assert_memory_equal(&wide, (&(SDL_Rect){100, 0, 800, 600}), sizeof wide);
    assert_memory_equal(&tall, (&(SDL_Rect){0, 350, 400, 300}), sizeof tall);
    assert_int_equal(picture_fit(&frame, 0, 0).w, 1);
}

static Uint32 queued_bytes;

static int queue_audio(SDL_AudioDeviceID device __attribute__((unused)),
                       const void *data __attribute__((unused)), Uint32 size) {
    queued_bytes += size;
    return 0;
}

static Uint32 queued_audio_size(SDL_AudioDeviceID device __attribute__((unused))) {
    return queued_bytes;
}

/* Ten minutes on a device whose clock is off, with frames that come up to 15 ms late. */
static void play_on_device(double device_speed) {
    static const int16_t samples[FRAME_SAMPLES];
    const Uint32 bite = DEVICE_SAMPLES * sizeof *samples;
    Sound sound = {.device = 1, .sample_rate = RATE, .channels = 1};
    queued_bytes = 0;
    uint32_t seed = 1;
    double frame_due = 0;
    double device_due = 0.02;
    for (unsigned frame = 0; frame < 30000; frame++) {
        double now = frame_due + next_random(&seed) % 15 / 1000.0;
        while (device_due < now) {
            assert_in_range(queued_bytes, bite, RATE * sizeof *samples / 7);
            queued_bytes -= bite;
            device_due += DEVICE_SAMPLES / (RATE * device_speed);
        }
        Uint32 before = queued_bytes;
        frame_due += 0.02 * (1 + sound_play(&sound, samples, FRAME_SAMPLES));
        assert_true(frame == 0 || queued_bytes == before + sizeof samples);
    }
}

TEST(sound_neither_runs_dry_nor_piles_up) {
    SdlFunctions real = sdl;
    sdl.SDL_QueueAudio = queue_audio;
    sdl.SDL_GetQueuedAudioSize = queued_audio_size;
    play_on_device(0.995);
    play_on_device(1);
    play_on_device(1.005);
    sdl = real;
}

/* clang-format off */
#define FUNCTIONS(F) \
    F(SDL_JoystickAttachVirtual) F(SDL_JoystickDetachVirtual) F(SDL_JoystickSetVirtualAxis) \
    F(SDL_JoystickSetVirtualButton) F(SDL_JoystickSetVirtualHat) F(SDL_NumJoysticks)
/* clang-format on */

static struct { FUNCTIONS(LIBRARY_POINTER) } simulator;
#define SYMBOL(function) {#function, &simulator.function},
static const LibrarySymbol symbols[] = {FUNCTIONS(SYMBOL)};

static unsigned switches_now(Pads *pads, unsigned place) {
    for (SDL_Event event; sdl.SDL_PollEvent(&event);) {
        pads_handle(pads, &event);
    }
    return pads_switches(pads, place);
}

TEST(pads_come_and_go) {
    Library library = {"libSDL2-2.0.so.0", "", symbols, COUNT_OF(symbols), false};
    assert_true(sdl_load(NULL));
    if (!library_load(&library, NULL) || sdl.SDL_InitSubSystem(SDL_INIT_GAMECONTROLLER) != 0 ||
        simulator.SDL_NumJoysticks() > 0) {
        skip();
    }
    Pads pads = {0};
    simulator.SDL_JoystickAttachVirtual(SDL_JOYSTICK_TYPE_GAMECONTROLLER, SDL_CONTROLLER_AXIS_MAX,
                                        SDL_CONTROLLER_BUTTON_MAX, 0);
    simulator.SDL_JoystickAttachVirtual(SDL_JOYSTICK_TYPE_ARCADE_STICK, 2, 1, 1);
    assert_int_equal(switches_now(&pads, 0), 0);
    SDL_Joystick *pad = pads.pads[0].joystick;
    SDL_Joystick *stick = pads.pads[1].joystick;
    assert_non_null(pads.pads[0].controller);

    simulator.SDL_JoystickSetVirtualAxis(pad, SDL_CONTROLLER_AXIS_LEFTX, -30000);
    simulator.SDL_JoystickSetVirtualAxis(pad, SDL_CONTROLLER_AXIS_LEFTY, 3000);
    simulator.SDL_JoystickSetVirtualButton(pad, SDL_CONTROLLER_BUTTON_DPAD_UP, 1);
    simulator.SDL_JoystickSetVirtualHat(stick, 0, SDL_HAT_DOWN);
    simulator.SDL_JoystickSetVirtualButton(stick, 0, 1);
    assert_int_equal(switches_now(&pads, 0), AB_JOYSTICK_LEFT | AB_JOYSTICK_UP);
    assert_int_equal(switches_now(&pads, 1), AB_JOYSTICK_DOWN | AB_JOYSTICK_FIRE);

    simulator.SDL_JoystickDetachVirtual(0);
    assert_int_equal(switches_now(&pads, 0), 0);
    assert_int_equal(switches_now(&pads, 1), AB_JOYSTICK_DOWN | AB_JOYSTICK_FIRE);
    pads_close(&pads);
    sdl.SDL_Quit();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_picture_keeps_its_shape),
        cmocka_unit_test(sound_neither_runs_dry_nor_piles_up),
        cmocka_unit_test(pads_come_and_go),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
