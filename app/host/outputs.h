/* What a run leaves behind: sound, ports, screenshot, state and the screen's text. Functions that
 * fail have said why. */
#ifndef HOST_OUTPUTS_H
#define HOST_OUTPUTS_H

#include "host/inputs.h"
#include "host/ports.h"
#include "host/wav_file.h"

enum { MAX_AUDIO_CHANNELS = 2, MAX_STEP_SAMPLES = SAMPLE_RATE / 4 };

/* Start from all zeros. */
typedef struct Outputs {
    const Settings *settings;
    Ports ports;
    WavFile *wav;
    bool failed;
    int16_t samples[MAX_STEP_SAMPLES * MAX_AUDIO_CHANNELS]; /* the latest, interleaved */
    size_t sample_count;                                    /* of each channel */
    uint64_t total_samples;
} Outputs;

/* Refuses paths that cannot be written, or that would overwrite an input or one another, before it
 * touches any. On failure there is nothing to close. */
bool outputs_open(Outputs *outputs, const Settings *settings, const Inputs *inputs,
                  ab_machine *machine);
/* Takes what the machine has made since the last call. */
void outputs_collect(Outputs *outputs, ab_machine *machine);
/* Writes those that show the end of the run. False if any output is incomplete. */
bool outputs_finish(Outputs *outputs, ab_machine *machine);

bool output_screenshot(const ab_machine *machine, const char *path);
bool output_state(ab_machine *machine, const char *path);

#endif
