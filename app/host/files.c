#include "host/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ANY_WRITE_PERMISSION = S_IWUSR | S_IWGRP | S_IWOTH, ALL_PERMISSIONS = 0777 };

static bool refuse_by_errno(ab_error *error) {
    return REFUSE(error, "%s", strerror(errno));
}

bool path_format(Path *path, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(path->text, sizeof path->text, format, arguments);
    va_end(arguments);
    return length >= 0 && (size_t)length < sizeof path->text;
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path_name(path), '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

bool path_exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

bool path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_is_plain_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool path_beside(Path *sibling, const char *path, const char *name) {
    return path_format(sibling, "%.*s%s", (int)(path_name(path) - path), path, name);
}

static bool is_same_inode(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool path_is_same_file(const char *a, const char *b) {
    if (path_exists(a) || path_exists(b)) {
        return path_is_plain_file(a) && is_same_inode(a, b);
    }
    Path first;
    Path second;
    return strcmp(path_name(a), path_name(b)) == 0 && path_beside(&first, a, ".") &&
           path_beside(&second, b, ".") && is_same_inode(first.text, second.text);
}

bool path_of_data(Path *path, const char *folder, ab_error *error) {
    const char *data = getenv("XDG_DATA_HOME");
    const char *home = getenv("HOME");
    if (data && data[0] == '/' && path_format(path, "%s/achtbit/%s", data, folder)) {
        return true;
    }
    if (home && home[0] && path_format(path, "%s/.local/share/achtbit/%s", home, folder)) {
        return true;
    }
    return REFUSE(error, "there is no data folder: set HOME or XDG_DATA_HOME");
}

bool path_make_folders(const char *path, ab_error *error) {
    for (size_t end = 1; path[end - 1]; end++) {
        Path folder;
        if ((path[end] == '/' || path[end] == '\0') &&
            path_format(&folder, "%.*s", (int)end, path) && !path_is_folder(folder.text) &&
            mkdir(folder.text, S_IRWXU) != 0 && errno != EEXIST) {
            return refuse_by_errno(error);
        }
    }
    return path_is_folder(path) || REFUSE(error, "a file is in the place of that folder");
}

static bool refuse_as_too_large(size_t limit, ab_error *error) {
    return REFUSE(error, "the file is too large: the limit is %zu KB", limit / 1024);
}

bool file_read_descriptor(int descriptor, size_t limit, ab_buffer *content, ab_error *error) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return refuse_by_errno(error);
    }
    if (S_ISDIR(status.st_mode)) {
        return REFUSE(error, "this is a folder, and a file is needed");
    }
    if (S_ISREG(status.st_mode) && (uintmax_t)status.st_size > limit) {
        return refuse_as_too_large(limit, error);
    }
    for (size_t total = 0;;) {
        uint8_t chunk[16384];
        ssize_t count = read(descriptor, chunk, sizeof chunk);
        if (count < 0) {
            return refuse_by_errno(error);
        }
        if (count == 0) {
            return !content->out_of_memory || REFUSE(error, "out of memory");
        }
        total += (size_t)count;
        if (total > limit) {
            return refuse_as_too_large(limit, error);
        }
        ab_buffer_append(content, chunk, (size_t)count);
    }
}

bool file_read(const char *path, size_t limit, ab_buffer *content, ab_error *error) {
    if (strcmp(path, "-") == 0) {
        return file_read_descriptor(STDIN_FILENO, limit, content, error);
    }
    int descriptor = open(path, O_RDONLY | O_NOCTTY);
    if (descriptor < 0) {
        return refuse_by_errno(error);
    }
    bool whole = file_read_descriptor(descriptor, limit, content, error);
    close(descriptor);
    return whole;
}

bool file_write_descriptor(int descriptor, ab_bytes content, ab_error *error) {
    for (size_t done = 0; done < content.size;) {
        ssize_t count = write(descriptor, content.data + done, content.size - done);
        if (count < 0) {
            return refuse_by_errno(error);
        }
        done += (size_t)count;
    }
    return true;
}

/* Makes an empty file in the folder of `path`. Negative on failure, with errno set. */
static int make_temporary(const char *path, Path *temporary) {
    if (!path_beside(temporary, path, ".achtbit-XXXXXX")) {
        errno = ENAMETOOLONG;
        return -1;
    }
    return mkstemp(temporary->text);
}

static const char *follow_links(const char *path, Path *target) {
    char *real = realpath(path, NULL);
    bool followed = real && path_format(target, "%s", real);
    free(real);
    return followed ? target->text : path;
}

bool file_check_writable(const char *path, ab_error *error) {
    struct stat status;
    if (stat(path, &status) == 0) {
        if (S_ISDIR(status.st_mode)) {
            return REFUSE(error, "this is a folder");
        }
        if (!(status.st_mode & ANY_WRITE_PERMISSION)) {
            return REFUSE(error, "the file is read-only");
        }
        if (access(path, W_OK) != 0) {
            return refuse_by_errno(error);
        }
        if (!S_ISREG(status.st_mode)) {
            return true;
        }
    } else if (errno != ENOENT || !path_name(path)[0]) {
        return refuse_by_errno(error);
    }
    Path target;
    Path temporary;
    int descriptor = make_temporary(follow_links(path, &target), &temporary);
    if (descriptor < 0) {
        return REFUSE(error, "no file can be made in its folder: %s", strerror(errno));
    }
    close(descriptor);
    unlink(temporary.text);
    return true;
}

static void inherit_permissions(int descriptor, const char *path) {
    struct stat old;
    if (lstat(path, &old) == 0 && S_ISREG(old.st_mode)) {
        /* Only the superuser may give a file away; for others the group is the most to keep. */
        if (fchown(descriptor, old.st_uid, old.st_gid) != 0 &&
            fchown(descriptor, (uid_t)-1, old.st_gid) != 0) {
            old.st_mode &= ~(mode_t)S_IWGRP;
        }
        fchmod(descriptor, old.st_mode & ALL_PERMISSIONS);
        return;
    }
    mode_t mask = umask(0);
    umask(mask);
    fchmod(descriptor, 0666 & ~mask);
}

bool file_replace_entry(const char *path, ab_bytes content, ab_error *error) {
    Path temporary;
    int descriptor = make_temporary(path, &temporary);
    if (descriptor < 0) {
        return refuse_by_errno(error);
    }
    inherit_permissions(descriptor, path);
    bool written = file_write_descriptor(descriptor, content, error) &&
                   (fsync(descriptor) == 0 || errno == EINVAL || refuse_by_errno(error));
    if (close(descriptor) != 0 && written) {
        written = refuse_by_errno(error);
    }
    written = written && (rename(temporary.text, path) == 0 || refuse_by_errno(error));
    if (!written) {
        unlink(temporary.text);
    }
    return written;
}

bool file_replace(const char *path, ab_bytes content, ab_error *error) {
    struct stat status;
    if (stat(path, &status) != 0 || S_ISREG(status.st_mode)) {
        Path target;
        return file_replace_entry(follow_links(path, &target), content, error);
    }
    int descriptor = open(path, O_WRONLY | O_NOCTTY);
    if (descriptor < 0) {
        return refuse_by_errno(error);
    }
    bool written = file_write_descriptor(descriptor, content, error);
    close(descriptor);
    return written;
}
