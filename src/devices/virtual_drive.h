/* A disk drive that behaves as a 1541 does on the serial bus, but has no processor: its DOS is C,
 * and answers at once. It serves a disk image or a host folder. A .g64 or .g71 is write-protected.
 *
 * Not emulated: code sent to the drive (M-E, B-E, U3 to U8, &), and so fast loaders; the DOS ROM
 * and the drive's chips as M-R would show them. */
#ifndef DEVICES_VIRTUAL_DRIVE_H
#define DEVICES_VIRTUAL_DRIVE_H

#include "achtbit/media.h"
#include "core/state.h"

typedef struct VirtualDrive VirtualDrive;

/* Switched on and empty. NULL if memory ran out. */
VirtualDrive *virtual_drive_create(unsigned unit);
/* Accepts NULL. */
void virtual_drive_destroy(VirtualDrive *drive);
void virtual_drive_reset(VirtualDrive *drive);

/* Copies the image. On failure the drive keeps what it had. */
bool virtual_drive_insert(VirtualDrive *drive, ab_bytes image, bool write_protected,
                          ab_error *error);
/* After a state was loaded that had a folder, its open files carry on. */
void virtual_drive_attach_folder(VirtualDrive *drive, const ab_folder *folder);
void virtual_drive_eject(VirtualDrive *drive);
/* Changes whenever the guest has finished changing the image; 0 while it is untouched. */
uint32_t virtual_drive_revision(const VirtualDrive *drive);
bool virtual_drive_export(const VirtualDrive *drive, ab_buffer *image, ab_error *error);
/* Holds the disk's content too, but not a folder's. */
void virtual_drive_state(VirtualDrive *drive, StateIo *io);

/* For the bus. An address is one of these plus a unit; a channel is 0 to 15. */
enum { DRIVE_LISTEN_ADDRESS = 0x20, DRIVE_TALK_ADDRESS = 0x40 };

bool virtual_drive_answers_to(const VirtualDrive *drive, unsigned address);
/* The bytes written from here to the next unlisten are the name. */
void virtual_drive_open(VirtualDrive *drive, unsigned channel);
void virtual_drive_close(VirtualDrive *drive, unsigned channel);
void virtual_drive_write(VirtualDrive *drive, unsigned channel, uint8_t byte);
void virtual_drive_unlisten(VirtualDrive *drive, unsigned channel);

typedef enum DriveByte { DRIVE_NO_BYTE, DRIVE_BYTE, DRIVE_LAST_BYTE } DriveByte;

/* The channel's next byte. It stays the next until virtual_drive_advance, as the computer may
 * break off before it has taken it. */
DriveByte virtual_drive_peek(const VirtualDrive *drive, unsigned channel, uint8_t *byte);
void virtual_drive_advance(VirtualDrive *drive, unsigned channel);

#endif
