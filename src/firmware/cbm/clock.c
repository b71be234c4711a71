/* The jiffy clock, and the RUN/STOP key that is sampled with it. */
#include "firmware/cbm/parts.h"

enum { JIFFIES_PER_DAY = 24 * 60 * 60 * 60 };

static void write_jiffies(Kernal *kernal, unsigned jiffies) {
    kernal_write(kernal, CELL_JIFFIES, jiffies >> 16);
    kernal_write(kernal, CELL_JIFFIES + 1, jiffies >> 8);
    kernal_write(kernal, CELL_JIFFIES + 2, jiffies);
}

static unsigned read_jiffies(Kernal *kernal) {
    return (unsigned)(kernal_read(kernal, CELL_JIFFIES) << 16 |
                      kernal_read(kernal, CELL_JIFFIES + 1) << 8 |
                      kernal_read(kernal, CELL_JIFFIES + 2));
}

static void read_stop_row(Kernal *kernal) {
    kernal->cpu->a = kernal_read(kernal, kernal->layout->keyboard->quiet_row_port);
    kernal_write(kernal, CELL_STOP_ROW, kernal->cpu->a);
    kernal_compare(kernal, 0, 0);
    kernal_return(kernal, 19);
}

/* The clock shows 24:00:00 for one jiffy. */
static void udtim(Kernal *kernal) {
    unsigned jiffies = read_jiffies(kernal) + 1;
    write_jiffies(kernal, jiffies > JIFFIES_PER_DAY ? 0 : jiffies);
    kernal->cpu->x = 0;
    kernal_spend(kernal, 30);
    read_stop_row(kernal);
}

static void settim(Kernal *kernal) {
    write_jiffies(kernal, (unsigned)kernal_xy(kernal) << 8 | kernal->cpu->a);
    kernal_enable_irq(kernal);
    kernal_return(kernal, 19);
}

static void rdtim(Kernal *kernal) {
    unsigned jiffies = read_jiffies(kernal);
    kernal->cpu->a = (uint8_t)jiffies;
    kernal_load_xy(kernal, jiffies >> 8);
    kernal_enable_irq(kernal);
    kernal_return(kernal, 30);
}

bool kernal_stop_is_down(Kernal *kernal) {
    return kernal_read(kernal, CELL_STOP_ROW) == kernal->layout->keyboard->stop_key.rows;
}

/* A holds the keyboard row. */
static void stop_if_row(Kernal *kernal) {
    kernal_compare(kernal, kernal->cpu->a, kernal->layout->keyboard->stop_key.rows);
    if (guest6502_flag(kernal->guest, M6502_ZERO)) {
        guest_push(kernal->guest, kernal->cpu->p);
        kernal_spend(kernal, 13);
        kernal_call(kernal, KERNAL_CLRCHN, LABEL_STOP_CHANNELS_RESET);
    } else {
        kernal_return(kernal, 11);
    }
}

static void stop(Kernal *kernal) {
    kernal->cpu->a = kernal_read(kernal, CELL_STOP_ROW);
    kernal_spend(kernal, 3);
    stop_if_row(kernal);
}

static void stop_channels_reset(Kernal *kernal) {
    kernal_write(kernal, CELL_KEY_COUNT, kernal->cpu->a);
    kernal->cpu->p = (uint8_t)((guest_pop(kernal->guest) & ~M6502_BREAK) | M6502_ALWAYS);
    kernal_return(kernal, 13);
}

void kernal_install_clock(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_UDTIM, udtim},
        {LABEL_READ_STOP_ROW, read_stop_row},
        {LABEL_RDTIM, rdtim},
        {LABEL_SETTIM, settim},
        {LABEL_STOP, stop},
        {LABEL_STOP_IF_ROW, stop_if_row},
        {LABEL_STOP_CHANNELS_RESET, stop_channels_reset},
    };
    kernal_install(kernal, entries, COUNT_OF(entries));
}
