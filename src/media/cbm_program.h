/* Commodore program files. A .prg is a load address and the bytes to put there. A .p00 (also .s00,
 * .u00, .r00) wraps a Commodore file in a header that keeps its 16-character name. */
#ifndef MEDIA_CBM_PROGRAM_H
#define MEDIA_CBM_PROGRAM_H

#include "core/base.h"

enum { CBM_NAME_SIZE = 16, CBM_NAME_PADDING = 0xA0, CBM_ADDRESS_SIZE = 2, P00_HEADER_SIZE = 26 };

/* A file or disk name in PETSCII, without padding. */
typedef struct CbmName {
    uint8_t text[CBM_NAME_SIZE];
    uint8_t length;
} CbmName;

/* Takes the first 16 characters. */
CbmName cbm_name(ab_bytes text);
/* From a field of 16 bytes. */
CbmName cbm_name_unpadded(const uint8_t *text, uint8_t padding);
/* The part before the first shifted space. The rest is only shown, and never compared. */
CbmName cbm_name_proper(const CbmName *name);
bool cbm_name_equals(const CbmName *one, const CbmName *other);
/* In a pattern, ? stands for any character and * for all that follows. */
bool cbm_name_matches(const CbmName *name, const CbmName *pattern);
bool cbm_name_is_pattern(const CbmName *name);

static inline ab_bytes cbm_name_bytes(const CbmName *name) {
    return (ab_bytes){name->text, name->length};
}

typedef struct P00File {
    CbmName name;
    uint8_t record_size; /* 0 unless it is a relative file */
    ab_bytes content;
} P00File;

bool p00_has_signature(ab_bytes file);
bool p00_parse(ab_bytes file, P00File *wrapped, ab_error *error);
void p00_append(ab_buffer *file, const P00File *wrapped);

typedef struct CbmProgram {
    uint16_t address;
    ab_bytes body; /* never empty, and ends at or below $FFFF */
} CbmProgram;

/* Reads a .prg, bare or inside a .p00. */
bool cbm_program_parse(ab_bytes file, CbmProgram *program, ab_error *error);

/* The address after the last byte. */
static inline uint32_t cbm_program_end(const CbmProgram *program) {
    return program->address + (uint32_t)program->body.size;
}

#endif
