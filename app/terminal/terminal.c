#include "terminal/terminal.h"

#include "achtbit/input.h"
#include "host/clock.h"
#include "host/message.h"
#include "host/text.h"
#include "terminal/key_decoder.h"
#include "terminal/painter.h"
#include "terminal/tty.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* How long the rest of a sequence may take. After that, an ESC was the Escape key. */
static const double sequence_patience = 0.05;

/* BASIC looks at RUN/STOP only between statements, and would miss the shortest of taps. */
static const double interrupt_duration = 0.2;

/* A key that comes more often than this in a row is being held. */
enum { MAX_TAPS = 3 };

typedef struct Terminal {
    Live live;
    Painter painter;
    ab_text_screen screen;
    ab_buffer input;
    double input_time;
    bool input_ended;
    bool quit;
    bool pasting;
    ab_buffer pasted;
    bool control_next;     /* after Tab */
    double interrupt_ends; /* 0 unless RUN/STOP or RESTORE is down */
    TerminalKey last_key;
    unsigned taps;
} Terminal;

bool terminal_is_present(void) {
    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
}

static const char *key_hint(const ab_machine *machine) {
    return live_has_key(machine, "copy")
               ? "Ctrl-C quit  Esc ESC  Tab CTRL  Ins COPY  Home CLR  F9 warp  F12 save"
               : "Ctrl-C quit  Esc STOP  Tab CTRL  Alt C=  PgDn STOP+RESTORE  F9 warp  F12 save";
}

static void spell_key(const ab_machine *machine, TerminalKey key, ab_buffer *text) {
    /* These come first, where the guest has such a key. */
    static const char *const own_keys[TERMINAL_KEY_KINDS] = {
        [TERMINAL_KEY_INSERT] = "copy", [TERMINAL_KEY_HOME] = "clr", [TERMINAL_KEY_TAB] = "tab"};
    static const char *const names[TERMINAL_KEY_KINDS] = {
        [TERMINAL_KEY_RETURN] = "return", [TERMINAL_KEY_DELETE] = "delete",
        [TERMINAL_KEY_INSERT] = "insert", [TERMINAL_KEY_HOME] = "home",
        [TERMINAL_KEY_UP] = "up",         [TERMINAL_KEY_DOWN] = "down",
        [TERMINAL_KEY_RIGHT] = "right",   [TERMINAL_KEY_LEFT] = "left",
    };
    bool is_character = key.kind == TERMINAL_KEY_CHARACTER;
    if (is_character && !(key.modifiers & (MODIFIER_CONTROL | MODIFIER_ALT))) {
        text_encode(text, key.code);
        append_text(text, key.code == '{' ? "{" : ""); /* a single one would open a key's name */
        return;
    }
    append_format(text, "{%s%s%s", key.modifiers & MODIFIER_CONTROL ? "ctrl+" : "",
                  key.modifiers & MODIFIER_ALT ? "commodore+" : "",
                  key.modifiers & MODIFIER_SHIFT && !is_character ? "shift+" : "");
    if (is_character) {
        text_encode(text, key.code);
    } else if (key.kind == TERMINAL_KEY_FUNCTION) {
        append_format(text, "f%u", key.code);
    } else if (live_has_key(machine, own_keys[key.kind])) {
        append_text(text, own_keys[key.kind]);
    } else if (names[key.kind]) {
        append_text(text, names[key.kind]);
    }
    append_text(text, "}");
}

/* The host repeats a held key faster than a busy guest takes it, and the guest would go on taking
 * it long after its release. */
static bool is_surplus_repeat(Terminal *terminal, TerminalKey key, bool came_alone) {
    bool same = came_alone && memcmp(&key, &terminal->last_key, sizeof key) == 0;
    terminal->taps = same ? terminal->taps + 1 : 1;
    terminal->last_key = key;
    return terminal->taps > MAX_TAPS && ab_machine_is_typing(terminal->live.session->machine);
}

static void type_key(Terminal *terminal, TerminalKey key, bool came_alone) {
    bool ends_line_twice = key.code == '\n' && terminal->last_key.code == '\r' && !came_alone;
    if (is_surplus_repeat(terminal, key, came_alone) || ends_line_twice) {
        return;
    }
    key.modifiers |= terminal->control_next ? MODIFIER_CONTROL : 0;
    terminal->control_next = false;
    ab_buffer text = {0};
    spell_key(terminal->live.session->machine, key, &text);
    if (!live_type(&terminal->live, ab_buffer_text(&text), NULL)) {
        live_notice(&terminal->live, "the machine has no such key");
    }
    ab_buffer_free(&text);
}

/* RUN/STOP, or whatever the machine has in the place of Escape. */
static const char *stop_key(const ab_machine *machine) {
    const char *name = live_key_in_place(machine, "Escape");
    return name ? name : "";
}

/* These keys interrupt, so they do not wait behind what is still to be typed. */
static void interrupt(Terminal *terminal, bool stop, bool restore) {
    ab_machine *machine = terminal->live.session->machine;
    ab_machine_cancel_typing(machine);
    if (stop) {
        ab_machine_key(machine, stop_key(machine), true);
    }
    if (restore) {
        ab_machine_key(machine, "restore", true);
    }
    terminal->interrupt_ends = host_seconds() + interrupt_duration;
}

static void end_interrupt(Terminal *terminal) {
    ab_machine *machine = terminal->live.session->machine;
    ab_machine_key(machine, "restore", false);
    ab_machine_key(machine, stop_key(machine), false);
    terminal->interrupt_ends = 0;
}

static bool serve_control_key(Terminal *terminal, TerminalKey key) {
    if (key.kind != TERMINAL_KEY_CHARACTER || key.modifiers != MODIFIER_CONTROL) {
        return false;
    }
    switch (key.code) {
    case 'c':
    case 'q': terminal->quit = true; return true;
    case 'z':
        write_back_flush(&terminal->live.session->write_back, terminal->live.session->machine);
        tty_suspend();
        return true;
    case 'l': terminal->painter.valid = false; return true;
    default: return false;
    }
}

static void collect_pasted(Terminal *terminal, TerminalKey key) {
    if (key.kind == TERMINAL_KEY_PASTE_END) {
        live_paste(&terminal->live, ab_buffer_text(&terminal->pasted));
        ab_buffer_free(&terminal->pasted);
        terminal->pasting = false;
    } else if (key.kind == TERMINAL_KEY_TAB) {
        append_text(&terminal->pasted, "\t");
    } else if (key.code == 'c' && key.modifiers == MODIFIER_CONTROL) {
        terminal->quit = true; /* in case the end of the paste was lost */
    } else if (key.kind != TERMINAL_KEY_FUNCTION && key.code && !key.modifiers) {
        text_encode(&terminal->pasted, key.code);
    }
}

static void serve_key(Terminal *terminal, TerminalKey key, bool came_alone) {
    if (terminal->pasting) {
        collect_pasted(terminal, key);
        return;
    }
    if (serve_control_key(terminal, key) ||
        (key.kind == TERMINAL_KEY_FUNCTION &&
         live_function_key(&terminal->live, key.code, key.modifiers))) {
        return;
    }
    switch (key.kind) {
    case TERMINAL_KEY_NONE:
    case TERMINAL_KEY_PASTE_END: break;
    case TERMINAL_KEY_PASTE_START: terminal->pasting = true; break;
    case TERMINAL_KEY_TAB:
        /* A second Tab is the guest's own. */
        terminal->control_next =
            !terminal->control_next || !live_has_key(terminal->live.session->machine, "tab");
        if (!terminal->control_next) {
            type_key(terminal, key, came_alone);
        }
        break;
    case TERMINAL_KEY_ESCAPE: interrupt(terminal, true, false); break;
    case TERMINAL_KEY_PAGE_UP: interrupt(terminal, false, true); break;
    case TERMINAL_KEY_PAGE_DOWN: interrupt(terminal, true, true); break;
    default: type_key(terminal, key, came_alone); break;
    }
}

static void take_input(Terminal *terminal, double seconds) {
    ab_buffer *input = &terminal->input;
    size_t before = input->size;
    if (terminal->input_ended) {
        host_sleep(seconds);
    } else if (!tty_read(input, seconds)) {
        terminal->input_ended = true;
    }
    if (input->size > before) {
        terminal->input_time = host_seconds();
    }
    if (terminal->interrupt_ends > 0 &&
        (host_seconds() > terminal->interrupt_ends || input->size > before)) {
        end_interrupt(terminal);
    }
    bool complete = host_seconds() > terminal->input_time + sequence_patience;
    size_t done = 0;
    for (size_t length = 1; done < input->size && length > 0 && !terminal->quit; done += length) {
        TerminalKey key;
        length =
            terminal_decode_key((ab_bytes){input->data + done, input->size - done}, complete, &key);
        if (length > 0) {
            serve_key(terminal, key, length == input->size);
        }
    }
    drop_front(input, done);
}

static bool draw(Terminal *terminal) {
    const ab_machine *machine = terminal->live.session->machine;
    unsigned columns;
    unsigned rows;
    if (tty_needs_redraw(&columns, &rows)) {
        painter_resize(&terminal->painter, columns, rows);
    }
    const char *status = live_status(&terminal->live);
    ab_buffer hint = {0};
    append_format(&hint, "%s%s", status ? "Ctrl-C quit  " : key_hint(machine),
                  status ? status : "");
    ab_machine_text_screen(machine, &terminal->screen);
    ab_buffer codes = {0};
    painter_draw(&terminal->painter, &terminal->screen, ab_machine_frame(machine).palette,
                 ab_buffer_text(&hint), &codes);
    bool written = tty_write(ab_buffer_bytes(&codes));
    ab_buffer_free(&codes);
    ab_buffer_free(&hint);
    return written;
}

static bool has_true_colour(void) {
    const char *kind = getenv("COLORTERM");
    return kind && (strcmp(kind, "truecolor") == 0 || strcmp(kind, "24bit") == 0);
}

void terminal_run(Session *session) {
    Terminal *terminal = calloc(1, sizeof *terminal);
    if (!terminal) {
        say("out of memory");
        session->status = STATUS_FAILED;
        return;
    }
    terminal->live.session = session;
    terminal->painter.true_colour = has_true_colour();
    bool on_terminal = terminal_is_present();
    tty_take();
    for (bool running = true; running && !terminal->quit;) {
        if (live_delay(&terminal->live) == 0) {
            running = live_turn(&terminal->live);
            if (!running || live_may_draw(&terminal->live)) {
                running &= draw(terminal);
            }
        }
        take_input(terminal, running ? live_delay(&terminal->live) : 0);
        running &= !(on_terminal && terminal->input_ended);
    }
    tty_give_back();
    painter_free(&terminal->painter);
    ab_buffer_free(&terminal->live.notice);
    ab_buffer_free(&terminal->input);
    ab_buffer_free(&terminal->pasted);
    free(terminal);
}
