/* IRQ, BRK and NMI. The ways in and out take exactly the original's cycles, in turbo too, and leave
 * Y, X and A on the stack as it does: raster effects are timed against them. An NMI cuts into them
 * when it would in the original, since sample players allow for no more delay. */
#include "firmware/cbm/screen.h"

enum { BLINK_JIFFIES = 20, STACKED_FLAGS = 4, JSR_CYCLES = 6 };

enum { NMI_DISPATCH_CYCLES = 7, ACKNOWLEDGE_CYCLES = 4 };
enum { RTI_OFFSET = 5 }; /* from an exit's address */

/* Lets a path's time pass in steps, at whose ends another interrupt may cut in. 0 ends the list. */
static void pass_time(Kernal *kernal, const uint8_t *steps) {
    Guest *guest = kernal->guest;
    Bus *bus = guest->bus;
    for (bool interrupted = false; *steps; steps++) {
        if (interrupted) {
            guest_spend(guest, *steps);
            continue;
        }
        guest_tick(guest, *steps);
        if (bus->clock.now >= bus->clock.deadline) {
            bus->catch_up(bus->machine);
            interrupted = m6502_poll(kernal->cpu);
        }
    }
}

static void save_registers(Kernal *kernal) {
    M6502 *cpu = kernal->cpu;
    guest_push(kernal->guest, cpu->a);
    guest_push(kernal->guest, cpu->x);
    guest_push(kernal->guest, cpu->y);
}

/* The handler gets the stack pointer in X. */
static void irq_entry(Kernal *kernal) {
    save_registers(kernal);
    M6502 *cpu = kernal->cpu;
    unsigned flags_at = cpu->s + (unsigned)STACKED_FLAGS;
    cpu->x = cpu->s;
    kernal_load_a(kernal, kernal_read(kernal, M6502_STACK + flags_at) & M6502_BREAK);
    kernal_jump_through(kernal, cpu->a ? VECTOR_BRK : VECTOR_IRQ);

    uint8_t read_cycles = flags_at > UINT8_MAX ? 5 : 4;
    uint8_t branch_cycles = cpu->a ? 2 : 3;
    pass_time(kernal, (const uint8_t[]){3, 2, 3, 2, 3, 2, read_cycles, 2, branch_cycles, 5, 0});
}

/* Ends at a real RTI, which lets the next interrupt in when the processor would. */
static void leave(Kernal *kernal, KernalLabel exit) {
    M6502 *cpu = kernal->cpu;
    cpu->y = guest_pop(kernal->guest);
    cpu->x = guest_pop(kernal->guest);
    cpu->a = guest_pop(kernal->guest);
    guest_jump(kernal->guest, (uint16_t)(kernal_address(kernal, exit) + RTI_OFFSET));
    pass_time(kernal, (const uint8_t[]){4, 2, 4, 2, 4, 0});
}

static void irq_exit(Kernal *kernal) {
    leave(kernal, LABEL_IRQ_EXIT);
}

static void interrupt_exit(Kernal *kernal) {
    leave(kernal, LABEL_INTERRUPT_EXIT);
}

static void irq(Kernal *kernal) {
    kernal_spend(kernal, JSR_CYCLES);
    kernal_call(kernal, KERNAL_UDTIM, LABEL_IRQ_CURSOR);
}

static void blink(Kernal *kernal) {
    uint8_t column = kernal_read(kernal, CELL_COLUMN);
    uint8_t code = kernal_read(kernal, screen_cell(kernal, column));
    uint8_t colour = kernal_read(kernal, CELL_COLOUR_UNDER_CURSOR);
    uint8_t shown = kernal_read(kernal, CELL_CURSOR_SHOWN);
    kernal_write(kernal, CELL_BLINK_COUNTDOWN, BLINK_JIFFIES);
    kernal_write(kernal, CELL_CURSOR_SHOWN, (shown >> 1) + (~shown & 1U));
    if (!(shown & 1)) {
        screen_point_at_colours(kernal);
        kernal_write(kernal, CELL_UNDER_CURSOR, code);
        kernal_write(kernal, CELL_COLOUR_UNDER_CURSOR,
                     kernal_read(kernal, screen_colour_cell(kernal, column)));
        colour = kernal_read(kernal, CELL_COLOUR);
        kernal_spend(kernal, 29);
    }
    screen_store(kernal, column, code ^ SCREEN_CODE_REVERSE, colour);
    kernal_spend(kernal, 55);
}

static void irq_cursor(Kernal *kernal) {
    kernal_spend(kernal, 6);
    if (!kernal_read(kernal, CELL_CURSOR_OFF)) {
        kernal_spend(kernal, 7);
        if (kernal_add(kernal, CELL_BLINK_COUNTDOWN, -1) == 0) {
            blink(kernal);
        }
    }
    kernal_jump(kernal, LABEL_IRQ_MOTOR);
}

static void irq_keyboard(Kernal *kernal) {
    kernal_spend(kernal, JSR_CYCLES);
    kernal_call_label(kernal, LABEL_SCNKEY, LABEL_IRQ_ACKNOWLEDGE);
}

static void irq_acknowledge(Kernal *kernal) {
    guest_tick(kernal->guest, ACKNOWLEDGE_CYCLES - 1);
    kernal_read(kernal, kernal->layout->irq_acknowledge);
    guest_tick(kernal->guest, 1);
    irq_exit(kernal);
}

static void nmi_entry(Kernal *kernal) {
    guest6502_set_flag(kernal->guest, M6502_NO_IRQ, true);
    guest_tick(kernal->guest, NMI_DISPATCH_CYCLES);
    kernal_jump_through(kernal, VECTOR_NMI);
}

static void nmi(Kernal *kernal) {
    save_registers(kernal);
    kernal_jump(kernal, LABEL_NMI_SOURCE);
    pass_time(kernal, (const uint8_t[]){3, 2, 3, 2, 3, 0});
}

static void restore_check_stop(Kernal *kernal) {
    kernal_spend(kernal, JSR_CYCLES);
    kernal_call(kernal, KERNAL_STOP, LABEL_RESTORE_STOP_CHECKED);
}

static void restore_stop_checked(Kernal *kernal) {
    kernal_spend(kernal, 6);
    kernal_jump(kernal,
                guest6502_flag(kernal->guest, M6502_ZERO) ? LABEL_BRK : LABEL_INTERRUPT_EXIT);
}

static void brk_vectors(Kernal *kernal) {
    kernal_call_label(kernal, LABEL_RESTOR, LABEL_BRK_CHIPS);
}

static void brk_chips(Kernal *kernal) {
    kernal_call_label(kernal, LABEL_IOINIT, LABEL_BRK_EDITOR);
}

static void brk_editor(Kernal *kernal) {
    kernal_call_label(kernal, LABEL_CINT, LABEL_BRK_BASIC);
}

static void brk_basic(Kernal *kernal) {
    kernal_jump_through(kernal, kernal->layout->basic_vectors + 2U);
}

void kernal_install_interrupts(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_IRQ_ENTRY, irq_entry},
        {LABEL_IRQ, irq},
        {LABEL_IRQ_CURSOR, irq_cursor},
        {LABEL_IRQ_KEYBOARD, irq_keyboard},
        {LABEL_IRQ_ACKNOWLEDGE, irq_acknowledge},
        {LABEL_IRQ_EXIT, irq_exit},
        {LABEL_NMI_ENTRY, nmi_entry},
        {LABEL_NMI, nmi},
        {LABEL_RESTORE_CHECK_STOP, restore_check_stop},
        {LABEL_RESTORE_STOP_CHECKED, restore_stop_checked},
        {LABEL_INTERRUPT_EXIT, interrupt_exit},
        {LABEL_BRK, brk_vectors},
        {LABEL_BRK_CHIPS, brk_chips},
        {LABEL_BRK_EDITOR, brk_editor},
        {LABEL_BRK_BASIC, brk_basic},
    };
    kernal_install(kernal, entries, COUNT_OF(entries));
    kernal_place_byte(kernal, kernal_address(kernal, LABEL_IRQ_EXIT) + RTI_OFFSET, OPCODE_RTI);
    kernal_place_byte(kernal, kernal_address(kernal, LABEL_INTERRUPT_EXIT) + RTI_OFFSET,
                      OPCODE_RTI);
    kernal_place_word(kernal, M6502_NMI_VECTOR, kernal_address(kernal, LABEL_NMI_ENTRY));
    kernal_place_word(kernal, M6502_IRQ_VECTOR, kernal_address(kernal, LABEL_IRQ_ENTRY));
}
