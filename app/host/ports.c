#include "host/ports.h"

#include "host/files.h"
#include "host/message.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

enum { MAX_UNREAD_OUTPUT = MEGABYTE };

bool ports_want_terminal(const Settings *settings) {
    return settings->serial && strcmp(settings->serial, "pty") == 0;
}

static bool open_file(PortFile *file, const char *path) {
    /* Opened anew, a redirected stdout would be emptied, and written at two places. */
    file->descriptor = path_is_same_file(path, "/dev/stdout")
                           ? dup(STDOUT_FILENO)
                           : open(path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_NOCTTY, 0666);
    if (file->descriptor < 0) {
        return COMPLAIN("%s: cannot be written: %s", path, strerror(errno));
    }
    file->path = path;
    return true;
}

static bool open_terminal(Ports *ports) {
    int near_end = posix_openpt(O_RDWR | O_NOCTTY);
    const char *name = near_end >= 0 && grantpt(near_end) == 0 && unlockpt(near_end) == 0
                           ? ptsname(near_end)
                           : NULL;
    int far_end = name ? open(name, O_RDWR | O_NOCTTY) : -1;
    if (far_end < 0) {
        say("--serial: no pseudo-terminal can be made: %s", strerror(errno));
        if (near_end >= 0) {
            close(near_end);
        }
        return false;
    }
    struct termios modes;
    if (tcgetattr(far_end, &modes) == 0) {
        cfmakeraw(&modes);
        tcsetattr(far_end, TCSANOW, &modes);
    }
    fcntl(near_end, F_SETFL, O_NONBLOCK);
    ports->serial = (PortFile){.path = "the pseudo-terminal", .descriptor = near_end};
    ports->serial_is_terminal = true;
    ports->terminal_far_end = far_end;
    say("the serial line is at %s", name);
    return true;
}

bool ports_open(Ports *ports, const Settings *settings) {
    ab_error error;
    if (settings->serial_input &&
        !file_read(settings->serial_input, MAX_FILE_SIZE, &ports->for_guest, &error)) {
        return COMPLAIN("%s: %s", settings->serial_input, error.message);
    }
    if (settings->printer && !open_file(&ports->printer, settings->printer)) {
        return false;
    }
    if (ports_want_terminal(settings)) {
        return open_terminal(ports);
    }
    return !settings->serial || open_file(&ports->serial, settings->serial);
}

static void close_file(PortFile *file) {
    if (file->path) {
        close(file->descriptor);
        file->path = NULL;
    }
}

static void send_to_file(Ports *ports, PortFile *file) {
    ab_error error;
    if (file->path &&
        !file_write_descriptor(file->descriptor, ab_buffer_bytes(&file->pending), &error)) {
        say("%s: cannot be written: %s", file->path, error.message);
        ports->failed = true;
        close_file(file);
    }
    drop_front(&file->pending, file->pending.size);
}

/* The guest never waits for the program at the far end. */
static void send_to_terminal(Ports *ports) {
    ab_buffer *pending = &ports->serial.pending;
    ssize_t count =
        pending->size > 0 ? write(ports->serial.descriptor, pending->data, pending->size) : 0;
    drop_front(pending, count > 0 ? (size_t)count : 0);
    if (pending->size > MAX_UNREAD_OUTPUT) {
        if (!ports->overflowed) {
            say("nothing reads the serial line: its output is dropped");
        }
        ports->overflowed = true;
        drop_front(pending, pending->size);
    }
}

static void send_to_guest(Ports *ports, ab_machine *machine) {
    ab_buffer *bytes = &ports->for_guest;
    if (ports->taken == bytes->size && ports->serial_is_terminal) {
        uint8_t chunk[256];
        ssize_t count = read(ports->serial.descriptor, chunk, sizeof chunk);
        drop_front(bytes, bytes->size);
        ports->taken = 0;
        ab_buffer_append(bytes, chunk, count > 0 ? (size_t)count : 0);
    }
    if (ports->taken < bytes->size) {
        ab_bytes rest = {bytes->data + ports->taken, bytes->size - ports->taken};
        ports->taken += ab_machine_write_port(machine, AB_PORT_SERIAL, rest);
    }
}

void ports_exchange(Ports *ports, ab_machine *machine) {
    ab_machine_read_port(machine, AB_PORT_PRINTER, &ports->printer.pending);
    send_to_file(ports, &ports->printer);
    ab_machine_read_port(machine, AB_PORT_SERIAL, &ports->serial.pending);
    if (ports->serial_is_terminal) {
        send_to_terminal(ports);
    } else {
        send_to_file(ports, &ports->serial);
    }
    send_to_guest(ports, machine);
}

bool ports_close(Ports *ports) {
    close_file(&ports->printer);
    close_file(&ports->serial);
    if (ports->serial_is_terminal) {
        close(ports->terminal_far_end);
    }
    ab_buffer_free(&ports->printer.pending);
    ab_buffer_free(&ports->serial.pending);
    ab_buffer_free(&ports->for_guest);
    return !ports->failed;
}
