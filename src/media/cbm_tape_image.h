/* Commodore tape images, .tap and .t64, as a signal for the deck and as a list of files. */
#ifndef MEDIA_CBM_TAPE_IMAGE_H
#define MEDIA_CBM_TAPE_IMAGE_H

#include "media/cbm_program.h"
#include "media/cbm_tape.h"
#include "media/t64.h"
#include "media/tap.h"

/* Reads both kinds, and writes .tap. A .t64 is read-only. */
TapeFormat cbm_tape_format(TapMachine machine, bool ntsc);

typedef struct CbmTapeFile {
    CbmTapeType type; /* a program of either kind, CBM_TAPE_DATA_FILE or CBM_TAPE_END_MARK */
    CbmName name;
    uint16_t start;
    uint16_t end;      /* the address after the last byte */
    ab_buffer content; /* a program as a .prg, with its address; or a data file's bytes */
    bool damaged;      /* part of the content is missing or unreadable */
} CbmTapeFile;

typedef struct CbmTapeListing {
    CbmTapeFile *files;
    size_t count;
} CbmTapeListing;

/* Lists the files in the standard format; what a turbo loader reads is passed over. An empty image
 * has no files. After a failure there is nothing to free. */
bool cbm_tape_list(ab_bytes image, CbmTapeListing *listing, ab_error *error);
void cbm_tape_listing_free(CbmTapeListing *listing);

#endif
