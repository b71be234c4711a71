/* The DSK and extended DSK disc images of the CPC, with the extensions for weak sectors, gap bytes
 * and the sectors' places (Offset-Info). */
#ifndef MEDIA_DSK_H
#define MEDIA_DSK_H

#include "media/floppy.h"

enum { DSK_LARGEST_IMAGE = 16 << 20 };

bool dsk_has_signature(ab_bytes image);
/* Fills an empty disc. An error names the track at fault, and leaves nothing to free. */
bool dsk_read(ab_bytes image, Floppy *floppy, ab_error *error);
/* Appends the image: a plain DSK if the disc came as one and still fits that format. */
void dsk_write(const Floppy *floppy, ab_buffer *image);

#endif
