#include "chips/sid/model.h"

static const SidTraits traits[] = {
    [SID_6581] = {.bus_cycles = 7400,
                  .wave_bit_cycles = 100000,
                  .noise_cycles = 300000,
                  .wave_zero = 0x380,
                  .mixer_offset = 12000},
    [SID_8580] = {.bus_cycles = 800000,
                  .wave_bit_cycles = 1000000,
                  .noise_cycles = 9700000,
                  .wave_zero = 0x800,
                  .mixer_offset = 1000},
};

/* Combined waveforms join neighbouring output lines. Each low line draws on the high ones, less by
 * a constant factor with each line between them, and a high line that bears too much reads low. */
typedef struct Coupling {
    uint8_t upward; /* the factors, in 64ths */
    uint8_t downward;
    uint16_t bearable; /* in 256ths of one low line's draw */
} Coupling;

/* Fitted to OSC3 samples of real chips. The order is that of sid_combined_wave: triangle and
 * sawtooth, then the pulse with the triangle, with the sawtooth and with both. */
static const Coupling couplings[][SID_COMBINATIONS] = {
    [SID_6581] = {{24, 11, 23}, {57, 62, 581}, {61, 61, 771}, {52, 50, 279}},
    [SID_8580] = {{17, 18, 26}, {44, 52, 365}, {43, 50, 318}, {43, 62, 344}},
};

static unsigned draw_past_line(unsigned draw, unsigned lines, unsigned bit, unsigned factor) {
    return (draw + (~lines >> bit & 1) * 256) * factor / 64;
}

static uint16_t settle_lines(unsigned lines, Coupling coupling) {
    unsigned from_below[SID_WAVE_BITS] = {0};
    for (unsigned bit = 1; bit < SID_WAVE_BITS; bit++) {
        from_below[bit] = draw_past_line(from_below[bit - 1], lines, bit - 1, coupling.upward);
    }
    unsigned from_above = 0;
    unsigned bearing = 0;
    for (unsigned bit = SID_WAVE_BITS; bit-- > 0;) {
        bearing |= (unsigned)(from_below[bit] + from_above < coupling.bearable) << bit;
        from_above = draw_past_line(from_above, lines, bit, coupling.downward);
    }
    return (uint16_t)(lines & bearing);
}

void sid_make_init(SidMake *make, SidModel model) {
    make->model = model;
    make->traits = traits[model];
    for (unsigned combination = 0; combination < SID_COMBINATIONS; combination++) {
        for (unsigned lines = 0; lines < SID_WAVE_VALUES; lines++) {
            make->combined[combination][lines] = settle_lines(lines, couplings[model][combination]);
        }
    }
}
