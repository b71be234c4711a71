/* Between the names of host files and those that the guest sees. docs/media.md has the rules. */
#ifndef DEVICES_DOS_FOLDER_NAMES_H
#define DEVICES_DOS_FOLDER_NAMES_H

#include "media/cbm_files.h"

enum { HOST_NAME_CAPACITY = 256 };

typedef enum HostForm {
    HOST_PLAIN,   /* game.prg, scores.seq: the bytes alone; in a .rel, after the record size */
    HOST_WRAPPED, /* game.p00: the name and the record size are in its header */
    HOST_FOREIGN, /* any other file: it may be read as any type, but not changed */
} HostForm;

/* Sets the entry's name and type. */
HostForm folder_name_for_guest(const char *host_name, CbmEntry *entry);
/* A name that maps back to the same. It never starts with a dot, nor holds a path separator. */
void folder_name_for_host(const CbmEntry *entry, char host_name[HOST_NAME_CAPACITY]);

#endif
