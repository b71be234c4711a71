/* The interrupt, 300 times a second, and the clock that it keeps.
 *
 * With interrupts off it kicks the frame flyback and fast ticker events, serves the sound, and each
 * sixth time scans the keys. Then, with interrupts on and on a stack of its own, it counts the
 * tickers down and runs the asynchronous events. An interrupt of that part leaves its work to it.
 */
#include "firmware/cpc/kernel.h"
#include "firmware/cpc/parts.h"

enum { INTERRUPTS_PER_TICK = 6 };

/* The two parts lie where the original's code in RAM calls them, since snapshots bring that along.
 */
enum { URGENT_PART = 0x00B1, DEFERRED_PART = 0x010A };

static uint32_t read_time(CpcOs *os) {
    uint16_t cell = kernel_cell(os, KERNEL_TIME);
    return os_read16(os, cell) | (uint32_t)os_read16(os, cell + 2U) << 16;
}

static void write_time(CpcOs *os, uint32_t time) {
    uint16_t cell = kernel_cell(os, KERNEL_TIME);
    os_write16(os, cell, time);
    os_write16(os, cell + 2U, time >> 16);
}

/* False if an express event is to run first, after which `resume` finds `next` on the stack. */
static bool kick(CpcOs *os, unsigned event, uint16_t next, unsigned resume) {
    os_tick(os, 38);
    if (!events_kick(os, (uint16_t)event)) {
        os_tick(os, 40);
        return true;
    }
    os_push(os, next);
    os->cpu->hl = (uint16_t)event;
    os_allow_interrupts(os, false);
    os_call(os, events_express_address(), os_step(resume));
    return false;
}

static bool kick_chain(CpcOs *os, uint16_t block, unsigned resume) {
    for (unsigned length = 0; length < KERNEL_LONGEST_CHAIN && kernel_is_link(block); length++) {
        uint16_t next = os_read16(os, block);
        if (!kick(os, block + (unsigned)OS_CHAINED_EVENT, next, resume)) {
            return false;
        }
        block = next;
    }
    return true;
}

static void leave(CpcOs *os) {
    os_pop_registers(os);
    kernel_switch_roms(os, os_pop(os));
    os_tick(os, 27);
    os_allow_interrupts(os, true);
}

static bool count_tickers(CpcOs *os, uint16_t block) {
    for (unsigned length = 0; length < KERNEL_LONGEST_CHAIN && kernel_is_link(block); length++) {
        uint16_t next = os_read16(os, block);
        uint16_t count = os_read16(os, block + (unsigned)OS_TICKER_COUNT);
        os_tick(os, 35);
        if (count > 0) {
            os_write16(os, block + (unsigned)OS_TICKER_COUNT,
                       count > 1 ? count - 1U : os_read16(os, block + (unsigned)OS_TICKER_RELOAD));
        }
        if (count == 1 && !kick(os, block + (unsigned)OS_TICKER_EVENT, next, STEP_TICKERS)) {
            return false;
        }
        block = next;
    }
    return true;
}

static void do_tickers_from(CpcOs *os, uint16_t block) {
    if (count_tickers(os, block)) {
        os_jump(os, os_step(STEP_PENDING_WORK));
    }
}

static void resume_tickers(CpcOs *os) {
    do_tickers_from(os, os_pop(os));
}

static void do_pending_work(CpcOs *os) {
    uint16_t event = kernel_read16(os, KERNEL_FIRST_PENDING);
    os_allow_interrupts(os, true);
    os_tick(os, 36);
    if (kernel_is_link(event)) {
        uint16_t next = os_read16(os, event);
        kernel_write16(os, KERNEL_FIRST_PENDING, next == event ? 0 : next);
        os->cpu->hl = event;
        os_call(os, events_express_address(), os_step(STEP_PENDING_WORK));
    } else if (kernel_read(os, KERNEL_WORK) & KERNEL_TICKERS_DUE) {
        kernel_write(os, KERNEL_WORK, KERNEL_WORKING);
        do_tickers_from(os, kernel_read16(os, KERNEL_TICKER_CHAIN));
    } else {
        kernel_write(os, KERNEL_WORK, 0);
        os_pop_registers(os);
        os->cpu->sp = kernel_read16(os, KERNEL_SAVED_SP);
        os_allow_interrupts(os, false);
    }
}

static void do_deferred_part(CpcOs *os) {
    kernel_write(os, KERNEL_WORK, kernel_read(os, KERNEL_WORK) | KERNEL_WORKING);
    kernel_write16(os, KERNEL_SAVED_SP, os->cpu->sp);
    os->cpu->sp = kernel_cell(os, KERNEL_TIME);
    os_push_registers(os);
    os_tick(os, 64);
    do_pending_work(os);
}

static void after_urgent_part(CpcOs *os) {
    uint8_t work = kernel_read(os, KERNEL_WORK);
    kernel_mark_interrupt(os, false);
    if (work == 0 || work & KERNEL_WORKING) {
        leave(os);
    } else {
        os_call(os, DEFERRED_PART, os_step(STEP_LEAVE_INTERRUPT));
    }
}

static void after_key_scan(CpcOs *os) {
    if (kernel_is_link(kernel_read16(os, KERNEL_TICKER_CHAIN))) {
        kernel_write(os, KERNEL_WORK, kernel_read(os, KERNEL_WORK) | KERNEL_TICKERS_DUE);
    }
    os_tick(os, 17);
}

static void do_fast_tickers_from(CpcOs *os, uint16_t block) {
    if (!kick_chain(os, block, STEP_FAST_TICKERS)) {
        return;
    }
    sound_serve_interrupt(os);
    uint8_t divider = (uint8_t)(kernel_read(os, KERNEL_TICKER_DIVIDER) - 1);
    kernel_write(os, KERNEL_TICKER_DIVIDER, divider > 0 ? divider : INTERRUPTS_PER_TICK);
    os_tick(os, 14);
    if (divider == 0) {
        os_call_entry(os, KM_SCAN_KEYS, STEP_KEYS_SCANNED);
    }
}

static void resume_fast_tickers(CpcOs *os) {
    do_fast_tickers_from(os, os_pop(os));
}

static void do_frame_flies_from(CpcOs *os, uint16_t block) {
    if (kick_chain(os, block, STEP_FRAME_FLIES)) {
        os_tick(os, 10);
        do_fast_tickers_from(os, kernel_read16(os, KERNEL_FAST_TICKER_CHAIN));
    }
}

static void resume_frame_flies(CpcOs *os) {
    do_frame_flies_from(os, os_pop(os));
}

void kernel_serve_interrupt(CpcOs *os) {
    os_allow_interrupts(os, false);
    os_push(os, os->cpu->other_bc);
    os->cpu->other_bc &= (uint16_t)~LOWER_ROM_OFF; /* as the gate has left the hardware */
    os_push_registers(os);
    kernel_mark_interrupt(os, true);
    os_call(os, URGENT_PART, os_step(STEP_URGENT_PART_DONE));
}

static void do_urgent_part(CpcOs *os) {
    write_time(os, read_time(os) + 1);
    os_tick(os, 23);
    do_frame_flies_from(os, mc_in_flyback(os) ? kernel_read16(os, KERNEL_FRAME_FLY_CHAIN) : 0);
}

static void kl_time_please(CpcOs *os) {
    uint32_t time = read_time(os);
    os->cpu->de = (uint16_t)(time >> 16);
    os->cpu->hl = (uint16_t)time;
    os_spend(os, 16);
}

static void kl_time_set(CpcOs *os) {
    write_time(os, (uint32_t)os->cpu->de << 16 | os->cpu->hl);
    os_spend(os, 21);
}

void kernel_install_interrupt(CpcOs *os) {
    static const OsRow entries[] = {{KL_TIME_PLEASE, kl_time_please}, {KL_TIME_SET, kl_time_set}};
    static const OsRow steps[] = {
        {STEP_FRAME_FLIES, resume_frame_flies}, {STEP_FAST_TICKERS, resume_fast_tickers},
        {STEP_KEYS_SCANNED, after_key_scan},    {STEP_PENDING_WORK, do_pending_work},
        {STEP_TICKERS, resume_tickers},         {STEP_URGENT_PART_DONE, after_urgent_part},
        {STEP_LEAVE_INTERRUPT, leave},
    };
    os_install_at(os, URGENT_PART, do_urgent_part);
    os_install_at(os, DEFERRED_PART, do_deferred_part);
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
}
