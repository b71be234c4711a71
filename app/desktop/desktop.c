#include "desktop/desktop.h"

#include "desktop/host_keys.h"
#include "desktop/pads.h"
#include "desktop/picture.h"
#include "desktop/sound.h"
#include "host/clock.h"
#include "host/live.h"
#include "host/message.h"

#include <stdlib.h>
#include <string.h>

static const char key_hint[] = "Esc stop, F9 warp, F10 joystick on cursor keys, F11 full screen";

enum { PADDLE_RANGE = 255 };

typedef struct Desktop {
    Live live;
    Picture picture;
    Sound sound;
    Pads pads;
    HostKeys keys;
    bool joysticks_swapped;
    SDL_Point mouse;
    SDL_Point mouse_pixel; /* where the guest last saw it */
    uint32_t mouse_buttons;
    bool quit;
} Desktop;

static bool is_set(const char *variable) {
    const char *value = getenv(variable);
    return value && value[0];
}

bool desktop_connect(ab_error *error) {
    error->message[0] = '\0';
    bool driver_chosen = is_set("SDL_VIDEODRIVER");
#ifndef __APPLE__
    if (!driver_chosen && !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY")) {
        return false;
    }
#endif
    if (!sdl_load(error)) {
        return false;
    }
    sdl.SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    if (sdl.SDL_InitSubSystem(SDL_INIT_VIDEO) != 0) {
        return REFUSE(error, "%s", sdl.SDL_GetError());
    }
    /* When all else fails, SDL draws where nobody sees it. */
    const char *driver = sdl.SDL_GetCurrentVideoDriver();
    if (!driver_chosen && (strcmp(driver, "offscreen") == 0 || strcmp(driver, "dummy") == 0)) {
        sdl.SDL_Quit();
        return REFUSE(error, "the display does not answer");
    }
    return true;
}

static ab_machine *machine_of(const Desktop *desktop) {
    return desktop->live.session->machine;
}

static void paste(Desktop *desktop) {
    char *text = sdl.SDL_GetClipboardText();
    host_keys_release_all(&desktop->keys, machine_of(desktop));
    live_paste(&desktop->live, text ? text : "");
    sdl.SDL_free(text);
}

static void toggle(Desktop *desktop, bool *choice, const char *when_on, const char *when_off) {
    host_keys_release_all(&desktop->keys, machine_of(desktop));
    *choice = !*choice;
    live_notice(&desktop->live, *choice ? when_on : when_off);
}

static void serve_function_key(Desktop *desktop, unsigned number, unsigned modifiers) {
    if (number == 10 && modifiers == 0) {
        toggle(desktop, &desktop->keys.cursor_joystick, "cursor keys and Ctrl are the joystick",
               "cursor keys move the cursor");
    } else if (number == 10 && modifiers == MODIFIER_SHIFT) {
        toggle(desktop, &desktop->joysticks_swapped, "joysticks swapped", "joysticks in order");
    } else if (number == 10 && modifiers == MODIFIER_CONTROL) {
        toggle(desktop, &desktop->keys.positional, "keys by position", "keys by character");
    } else if (number == 11 && modifiers == 0) {
        picture_toggle_full_screen(&desktop->picture);
        sdl.SDL_ShowCursor(!desktop->picture.full_screen ||
                           desktop->live.session->settings->mouse != MOUSE_UNUSED);
    } else {
        host_keys_release_all(&desktop->keys, machine_of(desktop));
        live_function_key(&desktop->live, number, modifiers);
    }
}

/* True if the key is the window's own. */
static bool serve_shortcut(Desktop *desktop, const SDL_KeyboardEvent *event) {
    const SDL_Keysym *key = &event->keysym;
    unsigned modifiers = (key->mod & KMOD_SHIFT ? MODIFIER_SHIFT : 0U) |
                         (key->mod & KMOD_CTRL ? MODIFIER_CONTROL : 0U);
    bool is_function = key->scancode >= SDL_SCANCODE_F9 && key->scancode <= SDL_SCANCODE_F12;
    bool is_paste = (key->scancode == SDL_SCANCODE_INSERT && modifiers == MODIFIER_SHIFT) ||
                    (key->sym == SDLK_v && modifiers == (MODIFIER_SHIFT | MODIFIER_CONTROL) &&
                     !desktop->keys.positional);
    if (event->repeat) {
        return is_function || is_paste;
    }
    if (is_function) {
        serve_function_key(desktop, key->scancode - SDL_SCANCODE_F1 + 1, modifiers);
    } else if (is_paste) {
        paste(desktop);
    } else if (key->scancode == SDL_SCANCODE_ESCAPE) {
        ab_machine_cancel_typing(machine_of(desktop));
    }
    return is_function || is_paste;
}

static void serve_event(Desktop *desktop, const SDL_Event *event) {
    switch (event->type) {
    case SDL_QUIT: desktop->quit = true; break;
    case SDL_WINDOWEVENT:
        if (event->window.event == SDL_WINDOWEVENT_FOCUS_LOST) {
            host_keys_release_all(&desktop->keys, machine_of(desktop));
        } else if (event->window.event == SDL_WINDOWEVENT_LEAVE &&
                   desktop->live.session->settings->mouse == MOUSE_LIGHT_PEN) {
            desktop->mouse = (SDL_Point){-1, -1};
        }
        break;
    case SDL_MOUSEMOTION: desktop->mouse = (SDL_Point){event->motion.x, event->motion.y}; break;
    case SDL_MOUSEBUTTONDOWN:
        if (event->button.button == SDL_BUTTON_MIDDLE) {
            paste(desktop);
        }
        desktop->mouse_buttons |= (uint32_t)SDL_BUTTON(event->button.button);
        break;
    case SDL_MOUSEBUTTONUP:
        desktop->mouse_buttons &= ~(uint32_t)SDL_BUTTON(event->button.button);
        break;
    default:
        if (event->type != SDL_KEYDOWN || !serve_shortcut(desktop, &event->key)) {
            host_keys_handle(&desktop->keys, machine_of(desktop), event);
            pads_handle(&desktop->pads, event);
        }
        break;
    }
}

/* A paddle's reading falls as it is turned to the right. */
static uint8_t paddle_position(int pixel, unsigned size) {
    int last = (int)size - 1;
    return (uint8_t)(PADDLE_RANGE - MAX(0, MIN(pixel, last)) * PADDLE_RANGE / last);
}

static void pass_mouse(Desktop *desktop) {
    ab_machine *machine = machine_of(desktop);
    ab_frame frame = ab_machine_frame(machine);
    SDL_Point pixel = picture_locate(&desktop->picture, &frame, desktop->mouse);
    bool left = desktop->mouse_buttons & SDL_BUTTON_LMASK;
    bool right = desktop->mouse_buttons & SDL_BUTTON_RMASK;
    switch (desktop->live.session->settings->mouse) {
    case MOUSE_LIGHT_PEN: ab_machine_light_pen(machine, pixel.x, pixel.y, left); break;
    case MOUSE_PADDLES:
        ab_machine_paddle(machine, 0, paddle_position(pixel.x, frame.width), left);
        ab_machine_paddle(machine, 1, paddle_position(pixel.y, frame.height), right);
        break;
    case MOUSE_1351:
        ab_machine_mouse(machine, pixel.x - desktop->mouse_pixel.x,
                         pixel.y - desktop->mouse_pixel.y, left, right);
        desktop->mouse_pixel = pixel;
        break;
    case MOUSE_UNUSED: break;
    }
}

static void pass_input(Desktop *desktop) {
    for (SDL_Event event; sdl.SDL_PollEvent(&event);) {
        serve_event(desktop, &event);
    }
    unsigned on_keys = host_keys_take_switches(&desktop->keys);
    for (unsigned place = 0; place < MAX_PADS; place++) {
        unsigned switches = pads_switches(&desktop->pads, place) | (place == 0 ? on_keys : 0);
        if (switches & AB_JOYSTICK_SECOND_FIRE && !host_keys_has_second_fire(machine_of(desktop))) {
            switches |= AB_JOYSTICK_FIRE;
        }
        ab_machine_joystick(machine_of(desktop), place ^ desktop->joysticks_swapped, switches);
    }
    pass_mouse(desktop);
}

static void present(Desktop *desktop) {
    const Outputs *outputs = &desktop->live.session->outputs;
    if (desktop->live.at_real_speed) {
        desktop->live.stretch =
            sound_play(&desktop->sound, outputs->samples, outputs->sample_count);
    }
    if (live_may_draw(&desktop->live)) {
        ab_frame frame = ab_machine_frame(machine_of(desktop));
        picture_show(&desktop->picture, &frame);
    }
    const char *status = live_status(&desktop->live);
    ab_buffer title = {0};
    append_format(&title, "achtbit: %s - %s", ab_machine_config(machine_of(desktop))->model->title,
                  status ? status : key_hint);
    picture_set_title(&desktop->picture, ab_buffer_text(&title));
    ab_buffer_free(&title);
}

static bool open_devices(Desktop *desktop) {
    const ab_config *config = ab_machine_config(machine_of(desktop));
    ab_frame frame = ab_machine_frame(machine_of(desktop));
    ab_error error;
    if (!picture_open(&desktop->picture, &frame, &error)) {
        return COMPLAIN("no window can be opened: %s; try --terminal", error.message);
    }
    if (!sound_open(&desktop->sound, config->sample_rate, config->model->audio_channels, &error)) {
        say("there is no sound: %s", error.message);
    }
    if (sdl.SDL_InitSubSystem(SDL_INIT_GAMECONTROLLER) != 0) {
        say("there are no game pads: %s", sdl.SDL_GetError());
    }
    sdl.SDL_StartTextInput();
    return true;
}

void desktop_run(Session *session) {
    Desktop desktop = {.live.session = session,
                       .keys.positional = session->settings->positional_keys,
                       .mouse = {-1, -1}};
    bool running = open_devices(&desktop);
    if (!running) {
        session->status = STATUS_FAILED;
    }
    while (running && !desktop.quit) {
        host_sleep(live_delay(&desktop.live));
        pass_input(&desktop);
        running = live_turn(&desktop.live);
        present(&desktop);
    }
    pads_close(&desktop.pads);
    sound_close(&desktop.sound);
    picture_close(&desktop.picture);
    sdl.SDL_Quit();
    ab_buffer_free(&desktop.live.notice);
}
