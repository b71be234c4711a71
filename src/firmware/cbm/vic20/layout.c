#include "firmware/cbm/vic20/layout.h"

#include <string.h>

#include "firmware/cbm/parts.h"
#include "firmware/cbm/vic20/registers.h"

enum {
    VIC_REGISTERS = 0x9000,
    VIC_COLUMNS = 0x9002, /* bit 7 is bit 9 of the screen's address */
    VIC_ADDRESSES = 0x9005,
    VIC_REGISTER_COUNT = 16,
};

enum {
    RESTORE_INTERRUPT = VIA_FLAG_CA1,
    TIMER_1_FREE_RUNNING = 0x40,
    TAPE_KEYS_UP = 0x40,
    MOTOR_OFF = 0x02,
    SERIAL_ATN = 0x80,
    SERIAL_CLOCK_LOW = 0x02,
    SERIAL_DATA_LOW = 0x20,
    MILLISECOND_CYCLES = 1100,
    JIFFY_LATCH_PAL = 18470,
    JIFFY_LATCH_NTSC = 17033,
};

/* Pages of memory. */
enum {
    FIRST_TESTED_PAGE = 0x04,
    BLOCK_1_PAGE = 0x20,
    UNEXPANDED_SCREEN_PAGE = 0x1E,
    EXPANDED_SCREEN_PAGE = 0x10,
    EXPANDED_BASIC_PAGE = 0x12,
    LAST_TESTED_PAGE = 0x7F,
};

enum { VIDEO_TABLE = 0xEDE4, RETURN_WITH_CARRY_CLEAR = 0xF262 };

static void video_table(const Kernal *kernal, uint8_t table[VIC_REGISTER_COUNT]) {
    static const uint8_t pal[VIC_REGISTER_COUNT] = {12, 38, 22, 23 << 1, 0, 0xC0, [15] = 0x1B};
    memcpy(table, pal, sizeof pal);
    if (kernal->ntsc) {
        table[0] = 5;
        table[1] = 25;
    }
}

static void init_video(Kernal *kernal) {
    uint8_t table[VIC_REGISTER_COUNT];
    video_table(kernal, table);
    for (unsigned i = 0; i < VIC_REGISTER_COUNT; i++) {
        kernal_write(kernal, VIC_REGISTERS + i, table[i]);
    }
    kernal->cpu->a = table[0];
    kernal_spend(kernal, 231);
}

static void show_screen_page(Kernal *kernal) {
    unsigned page = kernal_read(kernal, CELL_SCREEN_PAGE);
    kernal_write(kernal, VIC_ADDRESSES, (page & ~2U) << 2 | 0x80);
    if (page & 2) {
        kernal_change_bits(kernal, VIC_COLUMNS, 0x80, true);
    }
    kernal_spend(kernal, 34);
}

static void start_jiffy_timer(Kernal *kernal) {
    unsigned latch = kernal->ntsc ? JIFFY_LATCH_NTSC : JIFFY_LATCH_PAL;
    kernal_write(kernal, VIA2 + VIA_ENABLE, INTERRUPTS_ON | VIA_FLAG_TIMER1);
    kernal_write16(kernal, VIA2 + VIA_TIMER1_LOW, latch);
    kernal_load_a(kernal, latch >> 8);
    kernal_return(kernal, 24);
}

/* It leaves the serial bus's clock line pulled low, which shows in PEEK(37137). */
static void ioinit(Kernal *kernal) {
    static const struct {
        uint16_t address;
        uint8_t value;
    } settings[] = {
        {VIA1 + VIA_ENABLE, ALL_INTERRUPTS},
        {VIA1 + VIA_AUXILIARY_CONTROL, TIMER_1_FREE_RUNNING},
        {VIA1 + VIA_LINE_CONTROL, 0xFC | MOTOR_OFF},
        {VIA1 + VIA_PORT_A_QUIET, 0},
        {VIA1 + VIA_DIRECTION_A, SERIAL_ATN},
        {VIA1 + VIA_DIRECTION_B, 0},
        {VIA1 + VIA_ENABLE, INTERRUPTS_ON | RESTORE_INTERRUPT},
        {VIA2 + VIA_ENABLE, ALL_INTERRUPTS},
        {VIA2 + VIA_AUXILIARY_CONTROL, TIMER_1_FREE_RUNNING},
        {VIA2 + VIA_LINE_CONTROL, 0xDC | SERIAL_CLOCK_LOW},
        {VIA2 + VIA_DIRECTION_A, 0},
        {VIA2 + VIA_DIRECTION_B, 0xFF},
    };
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        kernal_write(kernal, settings[i].address, settings[i].value);
    }
    kernal->cpu->x = 0;
    kernal_spend(kernal, 112);
    start_jiffy_timer(kernal);
}

/* Programs that compare the joystick's port with a whole byte see these lines. */
static void release_serial_lines(Kernal *kernal) {
    kernal_change_bits(kernal, VIA2 + VIA_LINE_CONTROL, SERIAL_CLOCK_LOW | SERIAL_DATA_LOW, false);
}

/* The read in between keeps a value that lingers on the bus from passing for memory. */
static bool holds(Kernal *kernal, unsigned address, uint8_t pattern) {
    kernal_write(kernal, address, pattern);
    kernal_read(kernal, M6502_RESET_VECTOR);
    return kernal_read(kernal, address) == pattern;
}

static bool is_ram(Kernal *kernal, unsigned address) {
    uint8_t content = kernal_read(kernal, address);
    bool found = holds(kernal, address, 0x55) && holds(kernal, address, 0xAA);
    kernal_write(kernal, address, content);
    return found;
}

static void test_ram_cell(Kernal *kernal) {
    unsigned address = kernal_read16(kernal, CELL_START_ADDRESS) + kernal->cpu->y;
    kernal_set_carry(kernal, is_ram(kernal, address));
    kernal_load_a(kernal, kernal_read(kernal, address));
    kernal->cpu->x = kernal->cpu->a;
    kernal_return(kernal, 54);
}

/* X is the low byte of the top of memory. */
static void use_unexpanded_layout(Kernal *kernal) {
    kernal->cpu->y = guest6502_test(kernal->guest, UNEXPANDED_SCREEN_PAGE);
    kernal_write(kernal, CELL_SCREEN_PAGE, UNEXPANDED_SCREEN_PAGE);
    kernal_spend(kernal, 9);
    kernal_jump(kernal, LABEL_SET_MEMORY_TOP);
}

/* X and Y are the top of memory. */
static void use_expanded_layout(Kernal *kernal) {
    kernal_load_a(kernal, EXPANDED_SCREEN_PAGE);
    kernal_write(kernal, CELL_MEMORY_BOTTOM + 1, EXPANDED_BASIC_PAGE);
    kernal_write(kernal, CELL_SCREEN_PAGE, EXPANDED_SCREEN_PAGE);
    kernal_spend(kernal, 9);
    kernal_jump(kernal, LABEL_SET_MEMORY_TOP);
}

/* Memory comes in whole pages. The seconds that the original takes over it are not charged. */
static void ramtas(Kernal *kernal) {
    for (unsigned i = 0; i < BUS_PAGE_SIZE; i++) {
        kernal_write(kernal, i, 0);
        kernal_write(kernal, 0x0200 + i, 0);
        kernal_write(kernal, 0x0300 + i, 0);
    }
    kernal_write16(kernal, CELL_TAPE_BUFFER, DEFAULT_TAPE_BUFFER);

    unsigned page = FIRST_TESTED_PAGE;
    while (page < EXPANDED_SCREEN_PAGE && !is_ram(kernal, page << 8)) {
        page++;
    }
    kernal_write(kernal, CELL_MEMORY_BOTTOM + 1, page);
    kernal_write(kernal, CELL_SAVED_INDEX, page);
    while (page <= LAST_TESTED_PAGE && is_ram(kernal, page << 8)) {
        page++;
    }
    kernal_write16(kernal, CELL_START_ADDRESS, page << 8);
    kernal_load_xy(kernal, page << 8);
    (page > BLOCK_1_PAGE ? use_expanded_layout : use_unexpanded_layout)(kernal);
}

/* A key on the tape deck starts its motor, unless the interlock says that the KERNAL stopped it.
 * While RS-232 is sending, the register is its alone. */
static void irq_motor(Kernal *kernal) {
    bool keys_up = kernal_read(kernal, VIA1 + VIA_PORT_A_QUIET) & TAPE_KEYS_UP;
    if (keys_up) {
        kernal_write(kernal, CELL_MOTOR_INTERLOCK, 0);
    }
    if (!kernal_read(kernal, CELL_MOTOR_INTERLOCK) &&
        !(kernal_read(kernal, VIA1 + VIA_ENABLE) & VIA_FLAG_TIMER1)) {
        kernal_change_bits(kernal, VIA1 + VIA_LINE_CONTROL, MOTOR_OFF, keys_up);
    }
    kernal_spend(kernal, 33);
    kernal_jump(kernal, LABEL_IRQ_KEYBOARD);
}

static void nmi_source(Kernal *kernal) {
    uint8_t flags = kernal_read(kernal, VIA1 + VIA_FLAGS);
    uint8_t sources = flags & kernal_read(kernal, VIA1 + VIA_ENABLE);
    kernal->cpu->a = kernal->cpu->x = sources;
    guest_spend(kernal->guest, flags & INTERRUPTS_ON ? 17 : 10);
    if (!(flags & INTERRUPTS_ON)) {
        kernal_jump(kernal, LABEL_INTERRUPT_EXIT);
    } else if (!(sources & RESTORE_INTERRUPT)) {
        uint16_t rs232 = kernal->rs232.nmi;
        guest_jump(kernal->guest, rs232 ? rs232 : kernal_address(kernal, LABEL_INTERRUPT_EXIT));
    } else if (kernal_has_cartridge(kernal)) {
        kernal_jump_through(kernal, kernal->layout->cartridge_vectors + 2U);
    } else {
        kernal_jump(kernal, LABEL_RESTORE_KEY);
    }
}

static void restore_key(Kernal *kernal) {
    kernal_read(kernal, VIA1 + VIA_PORT_A);
    kernal_spend(kernal, 10);
    kernal_call_label(kernal, LABEL_UDTIM, LABEL_RESTORE_CHECK_STOP);
}

static void wait_a_millisecond(Kernal *kernal) {
    guest_spend(kernal->guest, MILLISECOND_CYCLES);
    guest_return(kernal->guest);
}

static void leave_nmi(Kernal *kernal) {
    kernal_spend(kernal, 3);
    kernal_jump(kernal, LABEL_INTERRUPT_EXIT);
}

static void never_stop(Kernal *kernal) {
    guest6502_set_flag(kernal->guest, M6502_ZERO, false);
    kernal_return(kernal, 14);
}

static void install(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_RAMTAS, ramtas},           {LABEL_IOINIT, ioinit},
        {LABEL_IRQ_MOTOR, irq_motor},     {LABEL_NMI_SOURCE, nmi_source},
        {LABEL_RESTORE_KEY, restore_key},
    };
    static const struct {
        uint16_t address;
        KernalRoutine *routine;
    } own_entries[] = {
        {0xEF96, wait_a_millisecond},
        {0xFDCA, use_unexpanded_layout},
        {0xFDD2, use_expanded_layout},
        {0xFE39, start_jiffy_timer},
        {0xFE91, test_ram_cell},
        {0xFEFF, leave_nmi},
        /* The well-known ways to disable RUN/STOP: POKE 808 with 100, 109 or 127. */
        {0xF764, never_stop},
        {0xF76D, never_stop},
        {0xF77F, never_stop},
    };
    /* Programs point vectors at these, or call them to load the flags. */
    static const uint16_t lone_returns[] = {0xEA8C, RETURN_WITH_CARRY_CLEAR + 1, 0xF76F, 0xF77D};

    kernal_install(kernal, entries, COUNT_OF(entries));
    for (size_t i = 0; i < COUNT_OF(own_entries); i++) {
        kernal_install_at(kernal, own_entries[i].address, own_entries[i].routine);
    }
    for (size_t i = 0; i < COUNT_OF(lone_returns); i++) {
        kernal_place_byte(kernal, lone_returns[i], OPCODE_RTS);
    }
    kernal_place_byte(kernal, RETURN_WITH_CARRY_CLEAR, OPCODE_CLC);
    uint8_t table[VIC_REGISTER_COUNT];
    video_table(kernal, table);
    guest_place(kernal->guest, VIDEO_TABLE, table, sizeof table);
}

/* Black, white, red, cyan, purple, green, blue, yellow. */
static const uint8_t colour_codes[] = {0x90, 0x05, 0x1C, 0x9F, 0x9C, 0x1E, 0x1F, 0x9E};

const KernalLayout kernal_vic20_layout = {
    .addresses = kernal_vic20_addresses,
    .first_private_address = 0xF9A0,
    .keyboard = &kernal_vic20_keyboard,
    .screen =
        {
            .columns = 22,
            .rows = 23,
            .longest_line = 88,
            .colour_page = 0x94,
            .text_colour = 6,
            .blank_colour = 1,
            .case_register = VIC_ADDRESSES,
            .colour_codes = colour_codes,
            .colour_count = COUNT_OF(colour_codes),
        },
    .basic_vectors = 0xC000,
    .cartridge_vectors = 0xA000,
    .cartridge_signature = {'A', '0', 0xC3, 0xC2, 0xCD},
    .io_base = VIA1,
    .irq_acknowledge = VIA2 + VIA_TIMER1_LOW,
    .install = install,
    .init_video = init_video,
    .show_screen_page = show_screen_page,
    .release_serial_lines = release_serial_lines,
};
