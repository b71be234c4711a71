/* The .crt container for Commodore cartridges: a header that names the machine and the cartridge's
 * hardware, then a packet for each chip. */
#ifndef MEDIA_CRT_H
#define MEDIA_CRT_H

#include "core/base.h"

enum { CRT_GENERIC = 0, CRT_TITLE_SIZE = 32 };

typedef struct Crt {
    const char *machine;       /* "vic20" */
    const char *machine_title; /* "VIC-20" */
    uint16_t hardware;
    bool exrom_low; /* the C64's two lines at power-on */
    bool game_low;
    ab_bytes title;
    ab_bytes packets; /* those that crt_take_chip has not yet given */
} Crt;

typedef struct CrtChip {
    uint16_t bank;
    uint16_t address;
    ab_bytes rom; /* empty for a RAM chip */
} CrtChip;

bool crt_has_signature(ab_bytes file);
/* Checks every packet too. */
bool crt_parse(ab_bytes file, Crt *crt, ab_error *error);
/* False after the last chip. */
bool crt_take_chip(Crt *crt, CrtChip *chip);

/* A file is a header, from the hardware, lines and title of `crt`, and then its chips. */
void crt_append_c64_header(ab_buffer *file, const Crt *crt);
void crt_append_flash_chip(ab_buffer *file, const CrtChip *chip);

#endif
