/* Events, and the chains of blocks that the interrupt kicks. */
#include "firmware/cpc/events.h"

#include "firmware/cpc/kernel.h"

enum { DISARMED = 0xC0, MOST_KICKS = 0x7F, EVENTS_DISABLED = 0x20 };

static bool has_kicks(uint8_t count) {
    return count > 0 && count <= MOST_KICKS;
}

/* The link that leads to `block`, or else the one that ends the chain. */
static uint16_t find_link(CpcOs *os, uint16_t link, uint16_t block) {
    for (unsigned length = 0; length < KERNEL_LONGEST_CHAIN; length++) {
        uint16_t next = os_read16(os, link);
        if (next == block || !kernel_is_link(next)) {
            break;
        }
        link = next;
    }
    return link;
}

static void add_to_chain(CpcOs *os, KernelCell chain, uint16_t block) {
    uint16_t link = find_link(os, kernel_cell(os, chain), block);
    if (os_read16(os, link) != block) {
        os_write16(os, link, block);
        os_write(os, block + 1U, 0);
    }
}

static bool remove_from_chain(CpcOs *os, KernelCell chain, uint16_t block) {
    uint16_t link = find_link(os, kernel_cell(os, chain), block);
    bool found = os_read16(os, link) == block;
    if (found) {
        os_write16(os, link, os_read16(os, block));
    }
    return found;
}

static uint8_t class_of(CpcOs *os, uint16_t block) {
    return os_read(os, block + (unsigned)OS_EVENT_CLASS);
}

static uint8_t count_of(CpcOs *os, uint16_t block) {
    return os_read(os, block + (unsigned)OS_EVENT_COUNT);
}

static void set_count(CpcOs *os, uint16_t block, unsigned count) {
    os_write(os, block + (unsigned)OS_EVENT_COUNT, count);
}

/* Behind all that are at least as urgent. */
static void queue_synchronous(CpcOs *os, uint16_t block) {
    uint16_t link = kernel_cell(os, KERNEL_SYNCHRONOUS_QUEUE);
    uint16_t next = os_read16(os, link);
    for (unsigned length = 0; length < KERNEL_LONGEST_CHAIN && kernel_is_link(next) &&
                              class_of(os, next) >= class_of(os, block);
         length++) {
        link = next;
        next = os_read16(os, link);
    }
    os_write16(os, link, block);
    os_write16(os, block, next);
}

static void queue_asynchronous(CpcOs *os, uint16_t block) {
    bool first = !kernel_is_link(kernel_read16(os, KERNEL_FIRST_PENDING));
    os_write16(
        os, first ? kernel_cell(os, KERNEL_FIRST_PENDING) : kernel_read16(os, KERNEL_LAST_PENDING),
        block);
    os_write(os, block + 1U, 0);
    kernel_write16(os, KERNEL_LAST_PENDING, block);
    kernel_write(os, KERNEL_WORK, kernel_read(os, KERNEL_WORK) | KERNEL_EVENTS_PENDING);
}

bool events_kick(CpcOs *os, uint16_t block) {
    uint8_t count = count_of(os, block);
    uint8_t class = class_of(os, block);
    if (count >= MOST_KICKS) {
        return false;
    }
    set_count(os, block, count + 1U);
    if (count > 0) {
        return false;
    }
    if (!(class & OS_EVENT_ASYNCHRONOUS)) {
        queue_synchronous(os, block);
    } else if (class & OS_EVENT_EXPRESS) {
        return true;
    } else {
        queue_asynchronous(os, block);
    }
    return false;
}

void events_init(CpcOs *os, uint16_t block, uint8_t class, uint16_t routine, uint8_t rom) {
    const uint8_t fields[] = {0, class, (uint8_t)routine, (uint8_t)(routine >> 8), rom};
    os_write_bytes(os, block + (unsigned)OS_EVENT_COUNT, fields, sizeof fields);
}

void events_delete_synchronous(CpcOs *os, uint16_t block) {
    set_count(os, block, DISARMED);
    remove_from_chain(os, KERNEL_SYNCHRONOUS_QUEUE, block);
}

void events_add_frame_fly(CpcOs *os, uint16_t block) {
    add_to_chain(os, KERNEL_FRAME_FLY_CHAIN, block);
}

void events_delete_frame_fly(CpcOs *os, uint16_t block) {
    remove_from_chain(os, KERNEL_FRAME_FLY_CHAIN, block);
}

/* The routine finds its block through DE if its address is near, and else through HL. */
static void go_to_routine(CpcOs *os, uint16_t block) {
    Z80 *cpu = os->cpu;
    uint8_t class = class_of(os, block);
    uint16_t field = (uint16_t)(block + OS_EVENT_ROUTINE);
    uint16_t routine = os_read16(os, field);
    bool express = (class & OS_EVENT_ASYNCHRONOUS) && (class & OS_EVENT_EXPRESS);
    if (class & OS_EVENT_NEAR || express) {
        cpu->de = (uint16_t)(field + 1);
        cpu->hl = routine;
        os_jump(os, routine);
    } else {
        cpu->hl = field;
        os_allow_interrupts(os, true);
        os_tick(os, 50);
        kernel_far_jump(os, routine, os_read(os, block + (unsigned)OS_EVENT_ROM));
    }
}

uint16_t events_express_address(void) {
    return os_step(STEP_RUN_EVENT);
}

/* Runs the asynchronous event in HL once for each of its kicks. */
static void run_event(CpcOs *os) {
    uint16_t block = os->cpu->hl;
    if (has_kicks(count_of(os, block))) {
        os_tick(os, 30);
        os_push(os, block);
        os_push(os, os_step(STEP_EVENT_RAN));
        go_to_routine(os, block);
    }
}

/* True if kicks remain. The routine may have disarmed its event. */
static bool take_kick(CpcOs *os, uint16_t block) {
    uint8_t count = count_of(os, block);
    if (has_kicks(count)) {
        set_count(os, block, --count);
    }
    return has_kicks(count);
}

static void after_event(CpcOs *os) {
    os->cpu->hl = os_pop(os);
    if (take_kick(os, os->cpu->hl)) {
        run_event(os);
    }
}

/* Outside the interrupt, no asynchronous event has to wait. */
static void kl_event(CpcOs *os) {
    uint16_t block = os->cpu->hl;
    os_tick(os, 40);
    if (!kernel_in_interrupt(os) && count_of(os, block) == 0 &&
        class_of(os, block) & OS_EVENT_ASYNCHRONOUS) {
        set_count(os, block, 1);
        run_event(os);
    } else if (events_kick(os, block)) {
        run_event(os);
    }
}

static void init_event_at(CpcOs *os, unsigned block) {
    Z80 *cpu = os->cpu;
    events_init(os, (uint16_t)block, cpu->b, cpu->de, cpu->c);
    os_spend(os, 29);
}

static void kl_init_event(CpcOs *os) {
    init_event_at(os, os->cpu->hl);
    os->cpu->hl += OS_EVENT_SIZE;
}

static void kl_add_frame_fly(CpcOs *os) {
    events_add_frame_fly(os, os->cpu->hl);
    os_spend(os, 60);
}

static void kl_new_frame_fly(CpcOs *os) {
    init_event_at(os, os->cpu->hl + (unsigned)OS_CHAINED_EVENT);
    kl_add_frame_fly(os);
}

static void kl_del_frame_fly(CpcOs *os) {
    events_delete_frame_fly(os, os->cpu->hl);
    os_spend(os, 60);
}

static void kl_add_fast_ticker(CpcOs *os) {
    add_to_chain(os, KERNEL_FAST_TICKER_CHAIN, os->cpu->hl);
    os_spend(os, 50);
}

static void kl_new_fast_ticker(CpcOs *os) {
    init_event_at(os, os->cpu->hl + (unsigned)OS_CHAINED_EVENT);
    kl_add_fast_ticker(os);
}

static void kl_del_fast_ticker(CpcOs *os) {
    remove_from_chain(os, KERNEL_FAST_TICKER_CHAIN, os->cpu->hl);
    os_spend(os, 50);
}

static void kl_add_ticker(CpcOs *os) {
    Z80 *cpu = os->cpu;
    os_write16(os, cpu->hl + (unsigned)OS_TICKER_COUNT, cpu->de);
    os_write16(os, cpu->hl + (unsigned)OS_TICKER_RELOAD, cpu->bc);
    add_to_chain(os, KERNEL_TICKER_CHAIN, cpu->hl);
    os_spend(os, 75);
}

static void kl_del_ticker(CpcOs *os) {
    Z80 *cpu = os->cpu;
    os_set_carry(os, remove_from_chain(os, KERNEL_TICKER_CHAIN, cpu->hl));
    if (os_flag(os, Z80_CARRY)) {
        cpu->de = os_read16(os, cpu->hl + (unsigned)OS_TICKER_COUNT);
    }
    os_spend(os, 65);
}

static void kl_sync_reset(CpcOs *os) {
    os_write(os, kernel_cell(os, KERNEL_SYNCHRONOUS_QUEUE) + 1U, 0);
    kernel_write(os, KERNEL_PRIORITY, 0);
    os_spend(os, 11);
}

static void kl_del_synchronous(CpcOs *os) {
    events_delete_synchronous(os, os->cpu->hl);
    os_spend(os, 60);
}

static void kl_next_sync(CpcOs *os) {
    uint16_t block = kernel_read16(os, KERNEL_SYNCHRONOUS_QUEUE);
    uint8_t priority = kernel_read(os, KERNEL_PRIORITY);
    bool due = kernel_is_link(block) && class_of(os, block) > priority;
    if (due) {
        kernel_write16(os, KERNEL_SYNCHRONOUS_QUEUE, os_read16(os, block));
        kernel_write(os, KERNEL_PRIORITY, class_of(os, block));
        os->cpu->hl = block;
        os->cpu->a = priority;
    }
    os_set_carry(os, due);
    os_spend(os, due ? 55 : 16);
}

static void kl_do_sync(CpcOs *os) {
    os_tick(os, 20);
    go_to_routine(os, os->cpu->hl);
}

static void kl_done_sync(CpcOs *os) {
    kernel_write(os, KERNEL_PRIORITY, os->cpu->a);
    if (take_kick(os, os->cpu->hl)) {
        queue_synchronous(os, os->cpu->hl);
    }
    os_spend(os, 16);
}

static void kl_event_disable(CpcOs *os) {
    kernel_write(os, KERNEL_PRIORITY, kernel_read(os, KERNEL_PRIORITY) | EVENTS_DISABLED);
    os_spend(os, 10);
}

static void kl_event_enable(CpcOs *os) {
    kernel_write(os, KERNEL_PRIORITY,
                 kernel_read(os, KERNEL_PRIORITY) & ~(unsigned)EVENTS_DISABLED);
    os_spend(os, 10);
}

static void kl_disarm_event(CpcOs *os) {
    set_count(os, os->cpu->hl, DISARMED);
    os_spend(os, 14);
}

void kernel_install_events(CpcOs *os) {
    static const OsRow entries[] = {
        {KL_NEW_FRAME_FLY, kl_new_frame_fly},
        {KL_ADD_FRAME_FLY, kl_add_frame_fly},
        {KL_DEL_FRAME_FLY, kl_del_frame_fly},
        {KL_NEW_FAST_TICKER, kl_new_fast_ticker},
        {KL_ADD_FAST_TICKER, kl_add_fast_ticker},
        {KL_DEL_FAST_TICKER, kl_del_fast_ticker},
        {KL_ADD_TICKER, kl_add_ticker},
        {KL_DEL_TICKER, kl_del_ticker},
        {KL_INIT_EVENT, kl_init_event},
        {KL_EVENT, kl_event},
        {KL_SYNC_RESET, kl_sync_reset},
        {KL_DEL_SYNCHRONOUS, kl_del_synchronous},
        {KL_NEXT_SYNC, kl_next_sync},
        {KL_DO_SYNC, kl_do_sync},
        {KL_DONE_SYNC, kl_done_sync},
        {KL_EVENT_DISABLE, kl_event_disable},
        {KL_EVENT_ENABLE, kl_event_enable},
        {KL_DISARM_EVENT, kl_disarm_event},
    };
    static const OsRow steps[] = {{STEP_RUN_EVENT, run_event}, {STEP_EVENT_RAN, after_event}};
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
}
