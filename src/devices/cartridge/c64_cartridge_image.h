/* Files that hold a C64's or C128's cartridge: .crt, or the raw bytes of a plain cartridge or a
 * function ROM, with or without a load address. A raw image's kind follows from its signature or
 * its reset vector. A ROM smaller than its place repeats in it. */
#ifndef DEVICES_CARTRIDGE_C64_CARTRIDGE_IMAGE_H
#define DEVICES_CARTRIDGE_C64_CARTRIDGE_IMAGE_H

#include "devices/cartridge/c64_cartridge.h"

/* Replaces the cartridge. On failure nothing changes. */
bool c64_cartridge_insert(C64Cartridge *cartridge, ab_bytes image, bool into_c128, ab_error *error);
/* Appends an EasyFlash as a .crt. Other kinds never change, and are refused. */
bool c64_cartridge_export(const C64Cartridge *cartridge, ab_buffer *image, ab_error *error);

/* "c64" or "c128" if a raw image has the size and signature of that machine's cartridges; else
 * NULL. */
const char *c64_cartridge_machine_of_raw(ab_bytes image);
/* The name of the hardware of a C64's or C128's .crt. */
const char *c64_cartridge_hardware_name(const Crt *crt);

#endif
