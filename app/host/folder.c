#include "host/folder.h"

#include "host/message.h"
#include "host/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_SERVED_FILE_SIZE = 16 * MEGABYTE };

static bool locate(const HostFolder *folder, const char *name, Path *path) {
    return name[0] != '\0' && name[0] != '.' && !strchr(name, '/') && text_is_printable(name) &&
           path_format(path, "%s/%s", folder->path, name);
}

static bool is_served(const Path *path, struct stat *status) {
    return lstat(path->text, status) == 0 && S_ISREG(status->st_mode);
}

static bool may_change(const Path *path) {
    struct stat status;
    return is_served(path, &status) && file_check_writable(path->text, NULL);
}

static bool list_files(void *host, void (*visit)(void *visitor, const char *name, size_t size),
                       void *visitor) {
    const HostFolder *folder = host;
    struct dirent **entries = NULL;
    int count = scandir(folder->path, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        Path path;
        struct stat status;
        if (locate(folder, entries[i]->d_name, &path) && is_served(&path, &status)) {
            visit(visitor, entries[i]->d_name, (size_t)status.st_size);
        }
        free(entries[i]);
    }
    free(entries);
    return count >= 0;
}

static bool read_file(void *host, const char *name, ab_buffer *content) {
    Path path;
    struct stat status;
    if (!locate(host, name, &path) || !is_served(&path, &status)) {
        return false;
    }
    int descriptor = open(path.text, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    if (descriptor < 0) {
        return false;
    }
    bool whole = file_read_descriptor(descriptor, MAX_SERVED_FILE_SIZE, content, NULL);
    close(descriptor);
    return whole;
}

static bool write_file(void *host, const char *name, ab_bytes content) {
    Path path;
    if (!locate(host, name, &path) || (path_exists(path.text) && !may_change(&path))) {
        return false;
    }
    ab_error error;
    return file_replace_entry(path.text, content, &error) ||
           COMPLAIN("%s: cannot be written: %s", path.text, error.message);
}

static bool remove_file(void *host, const char *name) {
    Path path;
    return locate(host, name, &path) && may_change(&path) && unlink(path.text) == 0;
}

static bool rename_file(void *host, const char *from, const char *to) {
    Path old_path;
    Path new_path;
    return locate(host, from, &old_path) && locate(host, to, &new_path) && may_change(&old_path) &&
           !path_exists(new_path.text) && rename(old_path.text, new_path.text) == 0;
}

bool host_folder_open(HostFolder *folder, const char *path, ab_error *error) {
    *folder = (HostFolder){{.host = folder, .list = list_files, .read = read_file}, path};
    return access(path, R_OK | X_OK) == 0 || REFUSE(error, "%s", strerror(errno));
}

bool host_folder_check_writable(const HostFolder *folder, ab_error *error) {
    struct stat status;
    if (stat(folder->path, &status) != 0 || access(folder->path, W_OK) != 0) {
        return REFUSE(error, "%s", strerror(errno));
    }
    return (status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) ||
           REFUSE(error, "the folder is read-only");
}

void host_folder_allow_writing(HostFolder *folder) {
    folder->served.write = write_file;
    folder->served.remove = remove_file;
    folder->served.rename = rename_file;
}
