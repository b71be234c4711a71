#include "devices/cbm_drive/drive_chain.h"

#include <stdlib.h>

enum {
    FRACTION_BITS = 24,
    HEAD_START = 2 * TICKS_PER_SECOND,
    FINISHING_TIME = 5 * TICKS_PER_SECOND,
    SHARING_INTERVAL = 32 * TICKS_PER_US,
    /* From the start of a computer's cycle: a read sees what a drive has written by the first, and
     * a write is seen from the second. They include the delays of the buffers and the cable. */
    READ_TICKS = 8,
    WRITE_TICKS = 24,
};

const char *drive_model_name(DriveModel model) {
    static const char *const names[DRIVE_MODELS] = {"1541", "1571", "1581"};
    return names[model];
}

DriveChain *drive_chain_create(const ab_bytes roms[DRIVE_MODELS], uint32_t cycles_per_second,
                               bool plain) {
    DriveChain *chain = calloc(1, sizeof *chain);
    if (!chain) {
        return NULL;
    }
    chain->plain = plain;
    chain->lead = HEAD_START;
    chain->ticks_per_cycle =
        (uint32_t)(((uint64_t)TICKS_PER_SECOND << FRACTION_BITS) / cycles_per_second);
    for (unsigned model = 0; model < DRIVE_MODELS; model++) {
        ab_buffer_append(&chain->roms[model], roms[model].data, roms[model].size);
        if (chain->roms[model].out_of_memory) {
            drive_chain_destroy(chain);
            return NULL;
        }
    }
    return chain;
}

void drive_chain_destroy(DriveChain *chain) {
    for (unsigned i = 0; chain && i < IEC_DRIVES; i++) {
        cbm_drive_destroy(chain->drives[i]);
    }
    for (unsigned model = 0; chain && model < DRIVE_MODELS; model++) {
        ab_buffer_free(&chain->roms[model]);
    }
    free(chain);
}

static Tick tick_of(const DriveChain *chain, Cycle cycle) {
    Cycle low_part = cycle & ((1 << FRACTION_BITS) - 1);
    return chain->lead + (cycle >> FRACTION_BITS) * chain->ticks_per_cycle +
           (low_part * chain->ticks_per_cycle >> FRACTION_BITS);
}

static void pass_lines_on(DriveChain *chain, Tick time) {
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        if (chain->drives[i]) {
            cbm_drive_set_lines(chain->drives[i], time,
                                chain->computer_lines | chain->shared_lines[IEC_DRIVES - 1 - i]);
        }
    }
}

static Tick last_sharing_by(Tick time) {
    return time - time % SHARING_INTERVAL;
}

/* At fixed times, so that it makes no difference when the computer or the host looks. */
static void share_lines(DriveChain *chain, Tick time) {
    while (chain->shared_at + SHARING_INTERVAL <= time) {
        chain->shared_at += SHARING_INTERVAL;
        for (unsigned i = 0; i < IEC_DRIVES; i++) {
            chain->shared_lines[i] = (uint8_t)cbm_drive_lines(chain->drives[i], chain->shared_at);
        }
        pass_lines_on(chain, chain->shared_at);
        Tick quiet =
            MIN(cbm_drive_quiet_until(chain->drives[0]), cbm_drive_quiet_until(chain->drives[1]));
        chain->shared_at = MAX(chain->shared_at, last_sharing_by(MIN(quiet, time)));
    }
}

static Tick advance(DriveChain *chain, Cycle now, Tick offset) {
    Tick time = tick_of(chain, now) + offset;
    if (chain->drives[0] && chain->drives[1]) {
        share_lines(chain, time);
    }
    return time;
}

static void replace(DriveChain *chain, unsigned index, CbmDrive *drive, Cycle now) {
    Tick time = advance(chain, now, READ_TICKS);
    cbm_drive_destroy(chain->drives[index]);
    chain->drives[index] = drive;
    chain->shared_lines[0] = chain->shared_lines[1] = 0;
    chain->shared_at = last_sharing_by(time);
    pass_lines_on(chain, time);
}

static CbmDrive *new_drive(const DriveChain *chain, unsigned index, DriveModel model, Cycle now) {
    return cbm_drive_create(model, IEC_FIRST_DRIVE + index, ab_buffer_bytes(&chain->roms[model]),
                            chain->plain, tick_of(chain, now) - HEAD_START);
}

bool drive_chain_connect(DriveChain *chain, unsigned index, DriveModel model, Cycle now) {
    CbmDrive *drive = new_drive(chain, index, model, now);
    if (drive) {
        replace(chain, index, drive, now);
    }
    return drive != NULL;
}

void drive_chain_disconnect(DriveChain *chain, unsigned index, Cycle now) {
    if (chain->drives[index]) {
        replace(chain, index, NULL, now);
    }
}

void drive_chain_reset(DriveChain *chain, Cycle now) {
    Tick time = advance(chain, now, WRITE_TICKS);
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        if (chain->drives[i]) {
            cbm_drive_reset(chain->drives[i], time);
        }
    }
}

void drive_chain_finish_writing(DriveChain *chain, Cycle now) {
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        const Mechanism *mechanism = drive_chain_settle(chain, i, now);
        if (mechanism && mechanism->has_disk && !mechanism->write_protected) {
            chain->lead += FINISHING_TIME;
            return;
        }
    }
}

void drive_chain_pull(DriveChain *chain, Cycle now, unsigned lines) {
    if (lines != chain->computer_lines) {
        Tick time = advance(chain, now, WRITE_TICKS);
        chain->computer_lines = (uint8_t)lines;
        pass_lines_on(chain, time);
    }
}

unsigned drive_chain_lines(DriveChain *chain, Cycle now) {
    Tick time = advance(chain, now, READ_TICKS);
    unsigned lines = 0;
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        lines |= chain->drives[i] ? cbm_drive_lines(chain->drives[i], time) : 0;
    }
    return lines;
}

void drive_chain_give_fast_byte(DriveChain *chain, Cycle now, uint8_t byte) {
    Tick time = advance(chain, now, READ_TICKS);
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        if (chain->drives[i]) {
            cbm_drive_give_fast_byte(chain->drives[i], time, byte);
        }
    }
}

bool drive_chain_take_fast_byte(DriveChain *chain, Cycle now, uint8_t *byte) {
    Tick time = advance(chain, now, READ_TICKS);
    bool has_byte = false;
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        has_byte |= chain->drives[i] && cbm_drive_take_fast_byte(chain->drives[i], time, byte);
    }
    return has_byte;
}

bool drive_chain_is_busy(DriveChain *chain, Cycle now) {
    Tick time = advance(chain, now, READ_TICKS);
    bool is_busy = false;
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        is_busy |= chain->drives[i] && cbm_drive_is_busy(chain->drives[i], time);
    }
    return is_busy;
}

Mechanism *drive_chain_settle(DriveChain *chain, unsigned index, Cycle now) {
    return chain->drives[index]
               ? cbm_drive_settle(chain->drives[index], advance(chain, now, READ_TICKS))
               : NULL;
}

/* A state from before there were true drives has none. */
static void load_model(DriveChain *chain, unsigned index, Cycle now, StateIo *io) {
    DriveModel model = state_choice(io, DRIVE_MODELS, DRIVE_MODELS + 1);
    cbm_drive_destroy(chain->drives[index]);
    chain->drives[index] = NULL;
    if (model == DRIVE_MODELS || io->failed) {
        return;
    }
    if (chain->roms[model].size == 0) {
        io->failed = true;
        error_set(io->error, "the state has a %s as drive %u, but that drive's ROM is missing",
                  drive_model_name(model), IEC_FIRST_DRIVE + index);
    } else if (!(chain->drives[index] = new_drive(chain, index, model, now))) {
        io->failed = true;
        error_set(io->error, "out of memory");
    }
}

void drive_chain_state(DriveChain *chain, Cycle now, StateIo *io) {
    state_begin(io, "DRVS");
    state_cycle(io, &chain->lead);
    if (!state_require(io, chain->lead >= HEAD_START && chain->lead < CYCLE_LIMIT,
                       "drives' time")) {
        chain->lead = HEAD_START;
    }
    Tick time =
        state_is_loading(io) ? tick_of(chain, now) + READ_TICKS : advance(chain, now, READ_TICKS);
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        if (state_is_loading(io)) {
            load_model(chain, i, now, io);
            chain->shared_at = last_sharing_by(time);
        } else {
            state_choice(io, chain->drives[i] ? cbm_drive_model(chain->drives[i]) : DRIVE_MODELS,
                         DRIVE_MODELS + 1);
        }
        state_u8(io, &chain->shared_lines[i]);
        if (chain->drives[i]) {
            cbm_drive_state(chain->drives[i], time, io);
        }
    }
    state_end(io);
}
