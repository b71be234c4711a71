/* Reads zip, 7z, gz and tar.gz into memory. Nothing is ever unpacked onto the disk, and archives
 * inside archives stay closed. */
#ifndef HOST_ARCHIVES_H
#define HOST_ARCHIVES_H

#include "host/common.h"

enum {
    ARCHIVE_SIGNATURE_SIZE = 6,
    MAX_ARCHIVE_MEMBERS = 4096,
    MAX_ARCHIVE_EXPANSION = 64 * MEGABYTE, /* all members together */
};

typedef struct ArchiveMember {
    ab_buffer name; /* the archive's path, a slash and the member's; of a .gz, the path without */
    ab_buffer content;
} ArchiveMember;

typedef struct Archive {
    ArchiveMember *members; /* plain files only */
    size_t count;
} Archive;

bool is_archive(ab_bytes start);
/* On failure there is nothing to free. */
bool archive_unpack(Archive *archive, const char *path, ab_bytes content, ab_error *error);
/* Reads no more of the file than the members of a wanted size take. */
bool archive_unpack_by_size(Archive *archive, const char *path, bool (*is_wanted)(size_t size),
                            ab_error *error);
void archive_release(Archive *archive);

#endif
