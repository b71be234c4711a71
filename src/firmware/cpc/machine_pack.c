/* The machine pack: the Gate Array, the CRTC, the sound chip's registers and the printer port. */
#include "firmware/cpc/machine_pack.h"

#include "firmware/cpc/kernel.h"
#include "firmware/cpc/parts.h"

enum { STEP_PRINTER_WAITED = OS_MACHINE_STEPS, STEP_POLL_PRINTER };
enum { IN_FLYBACK = 0x01, PRINTER_BUSY = 0x40, STROBE = 0x80 };
enum { INKS = 16, BORDER = 0x10, COLOUR_COMMAND = 0x40, COLOUR_BITS = 0x1F };
/* A count, and pairs of a character and what is printed for it. The 464 has none. */
enum { TRANSLATIONS = 0xB804 };
enum { MOST_TRANSLATIONS = 20, NOT_PRINTED = 0xFF, PRINTER_POLLS = 400, POLL_MICROSECONDS = 1000 };

bool mc_in_flyback(CpcOs *os) {
    return os_in(os, PORT_PPI_B) & IN_FLYBACK;
}

void mc_set_mode(CpcOs *os, unsigned mode) {
    if (mode < MODE_BITS) {
        kernel_set_rom_state(os, (kernel_rom_state(os) & ~(unsigned)MODE_BITS) | mode);
    }
}

static void write_crtc(CpcOs *os, unsigned number, unsigned value) {
    os_out(os, PORT_CRTC_SELECT, number);
    os_out(os, PORT_CRTC_DATA, value);
}

void mc_set_screen_offset(CpcOs *os, uint8_t base, uint16_t offset) {
    enum { START_HIGH = 12, START_LOW = 13 };
    write_crtc(os, START_HIGH, (base >> 2 & 0x30U) | (offset >> 9 & 0x03U));
    write_crtc(os, START_LOW, offset >> 1);
}

static void set_colour(CpcOs *os, unsigned pen, unsigned address) {
    os_out(os, PORT_GATE_ARRAY, pen);
    os_out(os, PORT_GATE_ARRAY, COLOUR_COMMAND | (os_read(os, address) & COLOUR_BITS));
}

static void set_colours(CpcOs *os, uint16_t colours, unsigned stride) {
    set_colour(os, BORDER, colours);
    for (unsigned ink = 0; ink < INKS; ink++) {
        set_colour(os, ink, colours + 1U + ink * stride);
    }
}

void mc_set_inks(CpcOs *os, uint16_t colours) {
    set_colours(os, colours, 1);
}

void mc_clear_inks(CpcOs *os, uint16_t colours) {
    set_colours(os, colours, 0);
}

void mc_write_sound_register(CpcOs *os, unsigned number, unsigned value) {
    enum { SELECT = 0xC0, WRITE = 0x80 };
    unsigned idle = os_in(os, PORT_PPI_C) & ~(unsigned)SELECT;
    os_out(os, PORT_PPI_A, number);
    os_out(os, PORT_PPI_C, idle | SELECT);
    os_out(os, PORT_PPI_C, idle);
    os_out(os, PORT_PPI_A, value);
    os_out(os, PORT_PPI_C, idle | WRITE);
    os_out(os, PORT_PPI_C, idle);
}

static void poll_flyback(CpcOs *os) {
    if (mc_in_flyback(os)) {
        os->cpu->bc = os_pop(os);
        os->cpu->af = os_pop(os);
        os_spend(os, 16);
    } else {
        os_wait(os, 8);
    }
}

/* Snapshots are often taken in the original's loop, so ours has its addresses and its stack. */
static const uint8_t flyback_loop[] = {4, 6, 7};

static void wait_flyback(CpcOs *os) {
    os_push(os, os->cpu->af);
    os_push(os, os->cpu->bc);
    os_spend(os, 10);
    os_jump(os, (uint16_t)(os_address(os->model, MC_WAIT_FLYBACK) + flyback_loop[0]));
}

static void set_mode(CpcOs *os) {
    mc_set_mode(os, os->cpu->a);
    os_spend(os, 21);
}

static void screen_offset(CpcOs *os) {
    mc_set_screen_offset(os, os->cpu->a, os->cpu->hl);
    os_spend(os, 50);
}

static void clear_inks(CpcOs *os) {
    mc_clear_inks(os, os->cpu->de);
    os_spend(os, 500);
}

static void set_inks(CpcOs *os) {
    mc_set_inks(os, os->cpu->de);
    os_spend(os, 530);
}

static void sound_register(CpcOs *os) {
    mc_write_sound_register(os, os->cpu->a, os->cpu->c);
    os_spend(os, 47);
}

static void reset_printer(CpcOs *os) {
    /* The CPC's accents and signs, as their nearest in the printers' national sets. */
    static const uint8_t table[] = {10,   0xA0, '^',  0xA1, '\\', 0xA2, '{',  0xA3, '#',  0xA6, '@',
                                    0xAB, '|',  0xAC, '}',  0xAD, '~',  0xAE, ']',  0xAF, '['};
    os_reset_indirections(os, MC_WAIT_PRINTER, MC_WAIT_PRINTER);
    if (os->model != CPC_464) {
        os_write_bytes(os, TRANSLATIONS, table, sizeof table);
    }
    os_spend(os, 190);
}

static void print_translation(CpcOs *os) {
    unsigned count = os_read_ram(os, os->cpu->hl);
    os_set_carry(os, count <= MOST_TRANSLATIONS);
    for (unsigned i = 0; count <= MOST_TRANSLATIONS && i <= 2 * count; i++) {
        os_write(os, TRANSLATIONS + i, os_read_ram(os, os->cpu->hl + i));
    }
    os_spend(os, 120 + 12 * count);
}

static bool printer_is_busy(CpcOs *os) {
    return os_in(os, PORT_PPI_B) & PRINTER_BUSY;
}

static void busy_printer(CpcOs *os) {
    os_set_carry(os, printer_is_busy(os));
    os_spend(os, 20);
}

static void send_printer(CpcOs *os) {
    unsigned character = os->cpu->a & ~(unsigned)STROBE;
    os_out(os, PORT_PRINTER, character);
    os_out(os, PORT_PRINTER, character | STROBE);
    os_out(os, PORT_PRINTER, character);
    os_set_carry(os, true);
    os_spend(os, 33);
}

/* BC counts the polls that are left. */
static void poll_printer(CpcOs *os) {
    if (!printer_is_busy(os)) {
        os_spend(os, 35);
        send_printer(os);
    } else if (--os->cpu->bc > 0) {
        os_wait(os, POLL_MICROSECONDS);
    } else {
        os_set_carry(os, false);
    }
}

static void wait_printer(CpcOs *os) {
    os->cpu->bc = PRINTER_POLLS;
    os_jump(os, os_step(STEP_POLL_PRINTER));
}

static void print_char(CpcOs *os) {
    Z80 *cpu = os->cpu;
    unsigned count = os->model == CPC_464 ? 0 : os_read(os, TRANSLATIONS);
    for (unsigned pair = TRANSLATIONS + 1U; count > 0; count--, pair += 2) {
        os_spend(os, 13);
        if (os_read(os, pair) == cpu->a) {
            cpu->a = os_read(os, pair + 1);
            if (cpu->a == NOT_PRINTED) {
                os_set_carry(os, false);
                return;
            }
            break;
        }
    }
    os_push(os, cpu->bc);
    os_call_entry(os, MC_WAIT_PRINTER, STEP_PRINTER_WAITED);
}

static void after_printing(CpcOs *os) {
    os->cpu->bc = os_pop(os);
    os_spend(os, 30);
}

void os_install_machine_pack(CpcOs *os) {
    static const OsRow entries[] = {
        {MC_WAIT_FLYBACK, wait_flyback},   {MC_SET_MODE, set_mode},
        {MC_SCREEN_OFFSET, screen_offset}, {MC_CLEAR_INKS, clear_inks},
        {MC_SET_INKS, set_inks},           {MC_RESET_PRINTER, reset_printer},
        {MC_PRINT_CHAR, print_char},       {MC_BUSY_PRINTER, busy_printer},
        {MC_SEND_PRINTER, send_printer},   {MC_SOUND_REGISTER, sound_register},
        {MC_WAIT_PRINTER, wait_printer},
    };
    static const OsRow steps[] = {{STEP_PRINTER_WAITED, after_printing},
                                  {STEP_POLL_PRINTER, poll_printer}};
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
    for (size_t i = 0; i < COUNT_OF(flyback_loop); i++) {
        os_install_at(os, (uint16_t)(os_address(os->model, MC_WAIT_FLYBACK) + flyback_loop[i]),
                      poll_flyback);
    }
    if (os->model != CPC_464) {
        os_install_entries(os, &(OsRow){MC_PRINT_TRANSLATION, print_translation}, 1);
    }
}
