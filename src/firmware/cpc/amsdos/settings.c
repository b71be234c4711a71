/* The driver's start, its settings, and the three formats. */
#include "firmware/cpc/amsdos/controller.h"
#include "firmware/cpc/amsdos/driver.h"
#include "firmware/cpc/events.h"

/* Loaders call these with a drive in E, and an offset in its parameters in A. */
enum { GET_PARAMETER = 0xCA5C, FIND_PARAMETER = 0xCA63 };

enum { STEP_ROM_KNOWN = DISC_SETTINGS_STEPS };

enum { DEFAULT_TRIES = 16, TIMINGS_KEPT = 7 };
enum { SYSTEM_SECTORS = 0x40, DATA_SECTORS = 0x80 };
enum { SETUP_TIME = 1300, FORMAT_TIME = 200 };

/* Loaders copy a whole parameter block from here. */
enum { SYSTEM_PARAMETERS = 0xCA43 };

enum { IBM_FORMAT, SYSTEM_FORMAT, DATA_FORMAT };

static const uint8_t formats[][XDPB_CHECKSUMS] = {
    {32, 0, 3, 7, 0, 155, 0, 63, 0, 0xC0, 0, 16, 0, 1, 0, 0x01, 8, 0x2A, 0x50, 0xE5, 2, 4},
    {36, 0, 3, 7, 0, 170, 0, 63, 0, 0xC0, 0, 16, 0, 2, 0, 0x41, 9, 0x2A, 0x52, 0xE5, 2, 4},
    {36, 0, 3, 7, 0, 179, 0, 63, 0, 0xC0, 0, 16, 0, 0, 0, 0xC1, 9, 0x2A, 0x52, 0xE5, 2, 4},
};

static void write_format(CpcOs *os, unsigned drive, uint8_t sector) {
    unsigned format = !(sector & SYSTEM_SECTORS) ? IBM_FORMAT
                      : sector & DATA_SECTORS    ? DATA_FORMAT
                                                 : SYSTEM_FORMAT;
    os_write_bytes(os, disc_parameters(os, drive), formats[format], XDPB_TRACK);
}

static void select_format(CpcOs *os) {
    write_format(os, os->cpu->e, os->cpu->a);
    disc_answer(os, 0, Z80_ZERO | Z80_CARRY);
    os_spend(os, FORMAT_TIME);
}

/* The chip counts its step time down from 32 milliseconds, in twos. */
static void specify(CpcOs *os, uint8_t head_unload, uint8_t head_load) {
    unsigned rate = 16 - (os_read(os, DISC_STEP_TIME) + 1U) / 2;
    controller_send(os, (uint8_t[]){FDC_SPECIFY, (uint8_t)(rate << 4 | head_unload), head_load}, 3);
    os_spend(os, SETUP_TIME);
}

static void setup_disc(CpcOs *os) {
    unsigned block = os->cpu->hl;
    for (unsigned i = 0; i < TIMINGS_KEPT; i++) {
        os_write(os, DISC_MOTOR_ON_TICKS + i, os_read(os, block + i));
    }
    specify(os, os_read(os, block + TIMINGS_KEPT), os_read(os, block + TIMINGS_KEPT + 1));
}

static void get_parameter(CpcOs *os) {
    os->cpu->a = os_read(os, (uint16_t)(disc_parameters(os, os->cpu->e) + os->cpu->a));
}

static void find_parameter(CpcOs *os) {
    os->cpu->hl = (uint16_t)(disc_parameters(os, os->cpu->e) + os->cpu->a);
}

static void exchange_with_a(CpcOs *os, unsigned address) {
    uint8_t before = os_read(os, address);
    os_write(os, address, os->cpu->a);
    os->cpu->a = before;
}

static void set_message(CpcOs *os) {
    exchange_with_a(os, DISC_QUIET);
}

static void set_retry_count(CpcOs *os) {
    exchange_with_a(os, DISC_TRIES);
}

static void start_drive(CpcOs *os, unsigned drive) {
    unsigned header = disc_header(os, drive);
    unsigned parameters = disc_parameters(os, drive);
    os_write_bytes(os, parameters, formats[SYSTEM_FORMAT], sizeof formats[0]);
    os_write16(os, header, 0);
    os_write16(os, header + DPH_DIRECTORY_RECORD, work(os, WORK_DIRECTORY_RECORD));
    os_write16(os, header + DPH_PARAMETERS, parameters);
    os_write16(os, header + DPH_CHECKSUMS, parameters + XDPB_CHECKSUMS);
    os_write16(os, header + DPH_ALLOCATION, parameters + XDPB_ALLOCATION);
}

static void start(CpcOs *os) {
    static const uint8_t timings[TIMINGS_KEPT] = {50, 0, 250, 0, 175, 15, 12};
    enum { HEAD_UNLOAD = 1, HEAD_LOAD_WITHOUT_DMA = 3 };
    os_fill(os, DISC_DRIVE_HEADERS, 0, DISC_WORKSPACE_ADDRESS - DISC_DRIVE_HEADERS);
    os_write16(os, DISC_DRIVE_HEADERS, work(os, WORK_HEADERS));
    os_write16(os, DISC_DRIVE_PARAMETERS, work(os, WORK_PARAMETERS));
    os_write_bytes(os, DISC_MOTOR_ON_TICKS, timings, sizeof timings);
    os_write(os, DISC_TRIES, DEFAULT_TRIES);
    for (unsigned drive = 0; drive < DISC_DRIVES; drive++) {
        start_drive(os, drive);
    }
    controller_switch_motors(os, false);
    specify(os, HEAD_UNLOAD, HEAD_LOAD_WITHOUT_DMA);
    os_call(os, KL_CURR_SELECTION, STEP_ROM_KNOWN);
}

static void rom_known(CpcOs *os) {
    os->cpu->b = OS_EVENT_ASYNCHRONOUS;
    os->cpu->c = os->cpu->a;
    os->cpu->de = DRIVER_MOTOR_EVENT;
    os->cpu->hl = DISC_TICKER_EVENT;
    os_jump(os, os_vector(os->model, KL_INIT_EVENT));
}

void disc_install_settings(CpcOs *os) {
    static const OsRow rows[] = {
        {BIOS_SET_MESSAGE, set_message},
        {BIOS_SETUP_DISC, setup_disc},
        {BIOS_SELECT_FORMAT, select_format},
        {BIOS_SET_RETRY_COUNT, set_retry_count},
        {DRIVER_START, start},
        {GET_PARAMETER, get_parameter},
        {FIND_PARAMETER, find_parameter},
        {STEP_ROM_KNOWN, rom_known},
    };
    disc_install(os, rows, COUNT_OF(rows));
    guest_place(os->guest, SYSTEM_PARAMETERS, formats[SYSTEM_FORMAT], sizeof formats[0]);
}
