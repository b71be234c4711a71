#include "terminal/tty.h"

#include "host/common.h"
#include "host/message.h"
#include "host/signals.h"

#include <errno.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum { DEFAULT_COLUMNS = 80, DEFAULT_ROWS = 24 };

/* The alternate screen, no cursor, no wrapping, bracketed paste; and back. */
static const char enter_codes[] = "\033[?1049h\033[?25l\033[?7l\033[?2004h";
static const char leave_codes[] = "\033[m\033[?2004l\033[?7h\033[?25h\033[?1049l";

static const int fatal_signals[] = {SIGQUIT, SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL};

static struct termios user_modes;
static bool has_modes;
static volatile sig_atomic_t needs_redraw;
static volatile sig_atomic_t suspension_wanted;
static volatile sig_atomic_t continued;

bool tty_write(ab_bytes codes) {
    for (size_t done = 0; done < codes.size;) {
        ssize_t count = write(STDOUT_FILENO, codes.data + done, codes.size - done);
        if (count >= 0) {
            done += (size_t)count;
        } else if (signals_want_end() || (errno != EINTR && errno != EAGAIN)) {
            return false;
        } else {
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        }
    }
    return true;
}

static void enter(void) {
    if (has_modes) {
        struct termios raw = user_modes;
        cfmakeraw(&raw);
        tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    }
    tty_write((ab_bytes){(const uint8_t *)enter_codes, sizeof enter_codes - 1});
    needs_redraw = true;
}

/* Safe in a signal handler. */
static void leave(void) {
    if (has_modes) {
        tcsetattr(STDIN_FILENO, TCSANOW, &user_modes);
    }
    tty_write((ab_bytes){(const uint8_t *)leave_codes, sizeof leave_codes - 1});
}

static void leave_and_die(int number) {
    leave();
    signals_handle(number, SIG_DFL);
    raise(number);
}

static void note_signal(int number) {
    switch (number) {
    case SIGTSTP: suspension_wanted = true; break;
    case SIGCONT: continued = true; break;
    default: needs_redraw = true; break;
    }
}

static void set_handlers(void (*on_fatal)(int), void (*on_other)(int)) {
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++) {
        signals_handle(fatal_signals[i], on_fatal);
    }
    signals_handle_and_restart(SIGWINCH, on_other);
    signals_handle_and_restart(SIGTSTP, on_other);
    signals_handle_and_restart(SIGCONT, on_other);
}

void tty_take(void) {
    has_modes = tcgetattr(STDIN_FILENO, &user_modes) == 0;
    set_handlers(leave_and_die, note_signal);
    message_hold(true);
    enter();
}

void tty_give_back(void) {
    leave();
    set_handlers(SIG_DFL, SIG_DFL);
    message_hold(false);
}

void tty_suspend(void) {
    tty_give_back();
    kill(0, SIGTSTP); /* the whole job, as the terminal's own key would */
    tty_take();
}

bool tty_needs_redraw(unsigned *columns, unsigned *rows) {
    if (suspension_wanted) {
        suspension_wanted = false;
        tty_give_back();
        raise(SIGTSTP);
        tty_take();
    }
    if (continued) { /* after SIGSTOP, the shell has had the terminal */
        continued = false;
        enter();
    }
    if (!needs_redraw) {
        return false;
    }
    needs_redraw = false;
    struct winsize size = {0};
    ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    *columns = size.ws_col ? size.ws_col : DEFAULT_COLUMNS;
    *rows = size.ws_row ? size.ws_row : DEFAULT_ROWS;
    return true;
}

bool tty_read(ab_buffer *input, double seconds) {
    struct pollfd wanted = {.fd = STDIN_FILENO, .events = POLLIN};
    int milliseconds = seconds > 0 ? (int)(seconds * 1000) + 1 : 0;
    if (poll(&wanted, 1, milliseconds) <= 0) {
        return true;
    }
    uint8_t chunk[4096];
    ssize_t count = read(STDIN_FILENO, chunk, sizeof chunk);
    if (count > 0) {
        ab_buffer_append(input, chunk, (size_t)count);
    }
    return count > 0 || (count < 0 && (errno == EINTR || errno == EAGAIN));
}
