#include "host/message.h"

#include "host/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MAX_LINE = 8192 };

static bool holding;
static ab_buffer waiting;
static ab_buffer latest;
static bool latest_is_new;

static void format_printable(ab_buffer *line, const char *format, va_list arguments) {
    char text[MAX_LINE];
    vsnprintf(text, sizeof text, format, arguments);
    text_append_printable(line, text);
}

void say(const char *format, ...) {
    ab_buffer_free(&latest);
    va_list arguments;
    va_start(arguments, format);
    format_printable(&latest, format, arguments);
    va_end(arguments);
    latest_is_new = true;
    if (waiting.size < MEGABYTE) {
        append_text(&waiting, "achtbit: ");
        append_text(&waiting, ab_buffer_text(&latest));
        append_text(&waiting, "\n");
    }
    message_hold(holding);
}

void print_line(const char *format, ...) {
    ab_buffer line = {0};
    va_list arguments;
    va_start(arguments, format);
    format_printable(&line, format, arguments);
    va_end(arguments);
    puts(ab_buffer_text(&line));
    ab_buffer_free(&line);
}

bool flush_results(void) {
    bool written = fflush(stdout) == 0 && !ferror(stdout);
    if (!written && errno != EPIPE) {
        say("the standard output cannot be written: %s", strerror(errno));
    }
    clearerr(stdout);
    return written;
}

void message_hold(bool hold) {
    holding = hold;
    if (!hold) {
        fflush(stdout);
        fputs(ab_buffer_text(&waiting), stderr);
        ab_buffer_free(&waiting);
    }
}

const char *message_take(void) {
    bool is_new = latest_is_new;
    latest_is_new = false;
    return is_new ? ab_buffer_text(&latest) : NULL;
}
