/* A plan under construction. start.c inspects the files and chooses the machine; that machine's
 * family fills in the rest, with the calls below. */
#ifndef AUTOSTART_START_H
#define AUTOSTART_START_H

#include "autostart/inspect.h"

typedef struct StartFile {
    Inspection inspection;
    const char *slot;
} StartFile;

struct ab_start {
    ab_config config;
    bool autostart;
    StartFile *files;
    size_t file_count;
    size_t culprit;    /* the file being worked on, to blame for a failure */
    ab_buffer guesses; /* one C string after another */
    ab_buffer steps;   /* of StartStep */

    const Inspection *model_chosen_by; /* NULL if no file chose it */
    bool shows_prompt;
    const StartFile *snapshot;
    ab_buffer made_image; /* a medium made in memory */
    const char *made_slot;
};

static inline Inspection *start_current(const ab_start *start) {
    return &start->files[start->culprit].inspection;
}

void start_note(ab_start *start, const char *format, ...) PRINTF_LIKE(2);
/* Sets an option and notes the reason, unless the option is set already. */
void start_guess_option(ab_start *start, const char *key, const char *value, const char *reason);
/* Both wait for the prompt first. Typing is left out without autostart. */
void start_add_program(ab_start *start, uint16_t address, ab_bytes body);
void start_add_typing(ab_start *start, const char *format, ...) PRINTF_LIKE(2);

/* One for each family, named in start.c's table. */
bool vic20_plan_start(ab_start *start, ab_error *error);
bool c128_plan_start(ab_start *start, ab_error *error);
bool cpc_plan_start(ab_start *start, ab_error *error);

#endif
