/* The CPC's I/O decoding. A device is selected by one address line being low, so that an access can
 * reach several at once.
 *
 *   A15 Gate Array (with A14 high) and RAM banking   A14 CRTC   A13 upper ROM number
 *   A12 printer   A11 8255   A10 expansion, where A7 low is the disc interface
 *
 * 8255  A: the sound chip's bus
 *       B: VSYNC, three bits of the maker's name, 50 Hz, no expansion, printer busy, tape in
 *       C: four bits of keyboard line, tape motor, tape out, the sound chip's function */
#include "machines/cpc/cpc.h"

enum {
    NOT_GATE_ARRAY = 0x8000,
    NOT_CRTC = 0x4000,
    NOT_ROM_SELECT = 0x2000,
    NOT_PRINTER = 0x1000,
    NOT_PPI = 0x0800,
    NOT_DISC = 0x0480,
    DISC_CONTROLLER = 0x0100, /* else the motor latch */
    DISC_DATA = 0x0001,
};

enum { CRTC_SELECT, CRTC_WRITE, CRTC_STATUS, CRTC_READ };
enum { COMMAND_BITS = 0xC0, ROM_COMMAND = 0x80, RAM_COMMAND = 0xC0 };
enum { PRINTER_STROBE = 0x80 };

enum {
    VSYNC = 0x01,
    MADE_BY_AMSTRAD = 0x0E,
    FIFTY_HERTZ = 0x10,
    NO_EXPANSION = 0x20,
    PRINTER_BUSY = 0x40,
    TAPE_IN = 0x80,

    KEY_LINE_BITS = 0x0F,
    TAPE_MOTOR = 0x10,
    TAPE_OUT = 0x20,
};

typedef enum SoundFunction { SOUND_IDLE, SOUND_READ, SOUND_WRITE, SOUND_SELECT } SoundFunction;

/* What port C's lines float to as inputs. */
enum { FLOATING_PORT_C = 0x2F };

enum { JOYSTICK_1_LINE = 9, JOYSTICK_2_LINE = 6 };

static unsigned register_of(uint16_t port) {
    return port >> 8 & 3;
}

static uint8_t port_c_lines(const Cpc *cpc) {
    return ppi_output(&cpc->ppi, PPI_C) & (ppi_driven_lines(&cpc->ppi, PPI_C) | FLOATING_PORT_C);
}

static SoundFunction sound_function(const Cpc *cpc) {
    return port_c_lines(cpc) >> 6;
}

/* The matrix has no diodes: a low line spreads through every key that is down. */
static uint8_t keys_on_line(const Cpc *cpc, unsigned line) {
    KeySet keys = cpc->keys;
    keys.bits[JOYSTICK_1_LINE] |= cpc->joysticks[0];
    keys.bits[JOYSTICK_2_LINE] |= cpc->joysticks[1];
    uint8_t low = keys.bits[line];
    for (uint8_t before = 0; low != before;) {
        before = low;
        for (unsigned other = 0; other < CPC_KEY_LINES; other++) {
            low |= keys.bits[other] & low ? keys.bits[other] : 0;
        }
    }
    return low;
}

static uint8_t read_keyboard(Cpc *cpc) {
    unsigned line = port_c_lines(cpc) & KEY_LINE_BITS;
    if (line >= CPC_KEY_LINES) {
        return 0xFF;
    }
    KeySet selected = {0};
    selected.bits[line] = 0xFF;
    keyboard_note_scan(&cpc->machine.keyboard, &selected, machine_now(&cpc->machine));
    return (uint8_t)~keys_on_line(cpc, line);
}

static uint8_t port_a_pins(Cpc *cpc) {
    if (sound_function(cpc) != SOUND_READ) {
        return 0xFF;
    }
    return ay_read(&cpc->ay, cpc->ay.selected == AY_PORT ? read_keyboard(cpc) : 0xFF);
}

static uint8_t port_b_pins(Cpc *cpc) {
    bool vsync = cpc_video_vsync(&cpc->video, machine_now(&cpc->machine));
    cpc_follow_video(cpc);
    return (vsync ? VSYNC : 0) | MADE_BY_AMSTRAD | (cpc->sixty_hertz ? 0 : FIFTY_HERTZ) |
           (cpc->drive_count > 0 ? 0 : NO_EXPANSION) |
           (cpc->printer.mode == CENTRONICS_NONE ? PRINTER_BUSY : 0) |
           (cpc_read_tape(cpc) ? TAPE_IN : 0);
}

static uint8_t read_ppi(Cpc *cpc, PpiPort port) {
    uint8_t pins = port == PPI_A   ? port_a_pins(cpc)
                   : port == PPI_B ? port_b_pins(cpc)
                                   : FLOATING_PORT_C;
    return ppi_read(&cpc->ppi, port, pins);
}

/* The chip that holds CRTC type 3 also stands in for the 8255, which is how programs tell it from
 * type 4. A mode word sets only the direction of port A, and clears no output. */
static bool write_asic_mode(Cpc *cpc, PpiPort port, uint8_t value) {
    enum { MODE_WORD = 0x80, A_IS_INPUT = 0x10, B_IS_INPUT = 0x02 };
    if (cpc->video.crtc.type != CRTC_40489 || port != PPI_CONTROL || !(value & MODE_WORD)) {
        return false;
    }
    cpc->ppi.control = MODE_WORD | B_IS_INPUT | (value & A_IS_INPUT);
    return true;
}

/* The sound chip follows port A for as long as port C asks it to. */
static void write_ppi(Cpc *cpc, PpiPort port, uint8_t value) {
    if (!write_asic_mode(cpc, port, value)) {
        ppi_write(&cpc->ppi, port, value);
        cpc_set_tape_lines(cpc, port_c_lines(cpc) & TAPE_MOTOR, port_c_lines(cpc) & TAPE_OUT);
    }
    if (sound_function(cpc) == SOUND_SELECT) {
        cpc->ay.selected = ppi_output(&cpc->ppi, PPI_A);
    } else if (sound_function(cpc) == SOUND_WRITE) {
        ay_write(&cpc->ay, ppi_output(&cpc->ppi, PPI_A), machine_now(&cpc->machine));
    }
}

/* Neither the Gate Array nor the CRTC is told whether the access is a write: in a read they take
 * whatever is on the bus. */
static void write_video(Cpc *cpc, uint16_t port, uint8_t value) {
    Cycle now = machine_now(&cpc->machine);
    if (port & NOT_CRTC) {
        if (!(port & NOT_GATE_ARRAY)) {
            cpc_video_write_gate_array(&cpc->video, value, now);
            cpc_follow_video(cpc);
            if ((value & COMMAND_BITS) == ROM_COMMAND) {
                cpc->memory.rom_control = value;
                cpc_map_memory(cpc);
            }
        }
    } else if (register_of(port) == CRTC_SELECT) {
        cpc_video_select(&cpc->video, value, now);
    } else if (register_of(port) == CRTC_WRITE) {
        cpc_video_write_crtc(&cpc->video, value, now);
        cpc_follow_video(cpc);
    }
}

static uint8_t read_crtc(Cpc *cpc, unsigned index) {
    Cycle now = machine_now(&cpc->machine);
    uint8_t value = index == CRTC_STATUS ? cpc_video_read_status(&cpc->video, now)
                    : index == CRTC_READ ? cpc_video_read_crtc(&cpc->video, now)
                                         : 0xFF;
    cpc_follow_video(cpc);
    return value;
}

void cpc_set_disc_motors(Cpc *cpc, bool on) {
    Cycle now = machine_now(&cpc->machine);
    upd765_run_to(&cpc->fdc, now);
    for (unsigned drive = 0; drive < cpc->drive_count; drive++) {
        floppy_drive_set_motor(&cpc->drives[drive], on, now);
    }
    upd765_run_to(&cpc->fdc, now);
}

static bool selects_disc(const Cpc *cpc, uint16_t port) {
    return !(port & NOT_DISC) && cpc->drive_count > 0;
}

uint8_t cpc_in(void *machine, uint16_t port) {
    Cpc *cpc = machine;
    machine_catch_up(machine);
    uint8_t value = 0xFF;
    if (!(port & NOT_CRTC)) {
        value &= read_crtc(cpc, register_of(port));
    }
    if (!(port & NOT_PPI)) {
        value &= read_ppi(cpc, register_of(port));
    }
    if (selects_disc(cpc, port) && port & DISC_CONTROLLER) {
        value &= (port & DISC_DATA ? upd765_read_data : upd765_read_status)(&cpc->fdc,
                                                                            machine_now(machine));
    }
    write_video(cpc, port, value);
    return value;
}

void cpc_out(void *machine, uint16_t port, uint8_t value) {
    Cpc *cpc = machine;
    machine_catch_up(machine);
    write_video(cpc, port, value);
    if (!(port & NOT_GATE_ARRAY) && (value & COMMAND_BITS) == RAM_COMMAND) {
        cpc->memory.ram_control = value;
        cpc_map_memory(cpc);
    }
    if (!(port & NOT_ROM_SELECT)) {
        cpc->memory.upper_rom = value;
        cpc_map_memory(cpc);
    }
    if (!(port & NOT_PRINTER)) {
        centronics_write(&cpc->printer, value & (uint8_t)~PRINTER_STROBE, value & PRINTER_STROBE);
    }
    if (!(port & NOT_PPI)) {
        write_ppi(cpc, register_of(port), value);
    }
    if (selects_disc(cpc, port) && port & DISC_CONTROLLER) {
        upd765_write_data(&cpc->fdc, value, machine_now(machine));
    } else if (selects_disc(cpc, port)) {
        cpc_set_disc_motors(cpc, value & 1);
    }
}
