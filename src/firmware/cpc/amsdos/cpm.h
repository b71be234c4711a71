/* The BIOS of CP/M 2.2. CP/M Plus is loaded through it too, and then brings its own.
 *
 * Programs run with this ROM on, and may use the second register set and a short stack. So the BIOS
 * switches both before it enters the firmware, and so does each interrupt. */
#ifndef FIRMWARE_CPC_AMSDOS_CPM_H
#define FIRMWARE_CPC_AMSDOS_CPM_H

#include "firmware/cpc/amsdos/driver.h"
#include "firmware/cpc/amsdos/entries.h"

enum { CPM_IO_BYTE = 0x0003, CPM_EXTENDED_JUMPS = 0xBE80 };

/* The BIOS's variables. */
enum {
    CPM_FIRMWARE_JUMP = 0xAD33,
    CPM_PROGRAM_STACK = 0xAD36,
    CPM_FIRMWARE_BC = 0xAD3C, /* the second one, which holds the state of the ROMs */
    CPM_FIRMWARE_INTERRUPT = 0xAD3E,
    CPM_KEEPS_NO_REGISTERS = 0xAD40,
    CPM_CURSOR_IS_OFF = 0xAD41,
    CPM_COMMAND_LENGTH = 0xAD42,
    CPM_COMMAND = 0xAD43,
    CPM_COMMAND_OUTLASTS_KEYS = 0xADC3,
    CPM_VARIABLES_END = 0xADD8,
};

/* The calls for the console and its like. */
enum {
    CPM_CONSOLE_STATUS = 0xC2E1,
    CPM_CONSOLE_IN = 0xC2C3,
    CPM_CONSOLE_OUT = 0xC2C8,
    CPM_LIST = 0xC2D2,
    CPM_PUNCH = 0xC2D7,
    CPM_READER = 0xC2DC,
    CPM_LIST_STATUS = 0xC2CD,
};

/* Runs the routine as the firmware needs it, and then returns to the program. */
void cpm_enter_firmware(CpcOs *os, uint16_t routine);

#endif
