/* Feeds lines to a CPC's BASIC and writes down what it asks of the firmware.
 *
 * A transcript has what is printed, with ~ for "Ready", {XX} for a byte that is no plain character,
 * {#N} where the stream changes, and the name and registers of calls such as {GRA_SET_PEN 02}. What
 * is typed follows a |, and {FC} there is ESC. If BASIC does not start a new line after it, the
 * next line starts with a backslash. The input is the typed lines of any transcript. */
#ifndef TESTS_SUPPORT_CPC_TRANSCRIPT_H
#define TESTS_SUPPORT_CPC_TRANSCRIPT_H

#include "support/cpc_rig.h"

typedef struct CpcTranscript {
    ab_buffer text;
    bool with_restores; /* the machine is saved and restored now and then */
    bool with_times;    /* each typed line is preceded by the microseconds since the last */
} CpcTranscript;

/* A 6128 with a blank disc and a blank tape, not yet started. */
ab_machine *cpc_transcript_machine(const ab_config *config);
/* Runs until BASIC wants a line and there is none left, and fails if one takes half a minute.
 * Returns the machine, which may be new. */
ab_machine *cpc_transcribe(ab_machine *machine, const char *input, CpcTranscript *transcript);

#endif
