/* A host folder, served to the guest as a disk. The guest reaches only the plain files directly in
 * it: no subfolders, no links, and no names that start with a dot. */
#ifndef HOST_FOLDER_H
#define HOST_FOLDER_H

#include "achtbit/media.h"
#include "host/files.h"

typedef struct HostFolder {
    ab_folder served; /* points back here, so the struct must not move */
    const char *path;
} HostFolder;

bool host_folder_open(HostFolder *folder, const char *path, ab_error *error);
bool host_folder_check_writable(const HostFolder *folder, ab_error *error);
/* The folder is write-protected until this is called. */
void host_folder_allow_writing(HostFolder *folder);

#endif
