/* Whole files and their paths. Errors name the cause, and the caller names the file. */
#ifndef HOST_FILES_H
#define HOST_FILES_H

#include "host/common.h"

enum { MAX_FILE_SIZE = 64 * MEGABYTE };

typedef struct Path {
    char text[4096];
} Path;

/* False if it does not fit. */
bool path_format(Path *path, const char *format, ...) PRINTF_LIKE(2);
/* The part after the last slash. */
const char *path_name(const char *path);
/* Letter case is ignored. */
bool path_has_extension(const char *path, const char *extension);
bool path_exists(const char *path);
bool path_is_folder(const char *path);
bool path_is_plain_file(const char *path);
/* True if both name one plain file, be it there or still to be made. */
bool path_is_same_file(const char *a, const char *b);
/* A folder below the program's XDG data folder; it may not exist. False if there is no home. */
bool path_of_data(Path *path, const char *folder, ab_error *error);
/* Makes the folder and those above it. */
bool path_make_folders(const char *path, ab_error *error);

/* Appends a file or a pipe of at most `limit` bytes; "-" is the standard input. */
bool file_read(const char *path, size_t limit, ab_buffer *content, ab_error *error);
bool file_read_descriptor(int descriptor, size_t limit, ab_buffer *content, ab_error *error);
bool file_write_descriptor(int descriptor, ab_bytes content, ab_error *error);

/* Whether file_replace can be expected to work. Changes nothing. A file without any write
 * permission is refused to the superuser too. */
bool file_check_writable(const char *path, ab_error *error);
/* Leaves the old content or the new, whatever happens, and keeps the permissions. Links are
 * followed; a device or a pipe is simply written to. */
bool file_replace(const char *path, ab_bytes content, ab_error *error);
/* The same, but a link is replaced itself. */
bool file_replace_entry(const char *path, ab_bytes content, ab_error *error);

#endif
