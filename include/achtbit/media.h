/* Disks, tapes, cartridges, and the ports that carry bytes to and from the host. */
#ifndef ACHTBIT_MEDIA_H
#define ACHTBIT_MEDIA_H

#include "achtbit/machine.h"

/* Copies the image into a slot of the model. `name` is the file's name, which some formats take
 * hints from. An empty image in a tape slot is a blank tape. Cartridges add to those already
 * plugged in, and start at the next reset. On failure the slot keeps what it had. */
bool ab_machine_insert(ab_machine *machine, const char *slot, const char *name, ab_bytes image,
                       bool write_protected, ab_error *error);
void ab_machine_eject(ab_machine *machine, const char *slot);
/* The name given on insertion, or NULL for an empty slot. */
const char *ab_machine_media_name(const ab_machine *machine, const char *slot);
/* A number that changes whenever the guest finishes changing the medium; 0 while untouched. */
uint32_t ab_machine_media_revision(const ab_machine *machine, const char *slot);
/* Appends the medium as it is now, in the format that it came in. */
bool ab_machine_export(ab_machine *machine, const char *slot, ab_buffer *image, ab_error *error);
/* True if the guest has written tracks that the disk's format cannot hold, which an export leaves
 * out; `what` then says so. If a .g64 or .g71 can hold the whole disk, that is appended. */
bool ab_machine_export_excess(ab_machine *machine, const char *slot, ab_buffer *image,
                              ab_error *what);
/* A drive with a processor of its own goes on writing after the computer has moved on. This gives
 * it five seconds while the computer stands still. Call it before the last export. */
void ab_machine_finish_writing(ab_machine *machine);
/* True while a disk or tape is transferring, when a host may want to run flat out. */
bool ab_machine_is_loading(const ab_machine *machine);

/* One host folder, served as a disk. Names are UTF-8 and never hold a path separator. The
 * functions return false on failure; a write-protected folder has NULL for the last three. */
typedef struct ab_folder {
    void *host;
    /* Calls `visit` for each plain file, in the order of their names. */
    bool (*list)(void *host, void (*visit)(void *visitor, const char *name, size_t size),
                 void *visitor);
    bool (*read)(void *host, const char *name, ab_buffer *content);
    bool (*write)(void *host, const char *name, ab_bytes content);
    bool (*remove)(void *host, const char *name);
    bool (*rename)(void *host, const char *from, const char *to);
} ab_folder;

/* The folder's `host` must outlive its time in the drive. A state does not hold the folder:
 * attach it again after restoring, and open files carry on. */
bool ab_machine_attach_folder(ab_machine *machine, const char *slot, const char *name,
                              const ab_folder *folder, ab_error *error);

typedef enum ab_port { AB_PORT_PRINTER, AB_PORT_SERIAL } ab_port;

/* Appends what the guest has sent since the last call. */
void ab_machine_read_port(ab_machine *machine, ab_port port, ab_buffer *received);
/* Offers bytes to the guest, and returns how many were taken. */
size_t ab_machine_write_port(ab_machine *machine, ab_port port, ab_bytes bytes);

#endif
