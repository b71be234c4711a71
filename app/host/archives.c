#include "host/archives.h"

#include "host/files.h"
#include "host/library.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* clang-format off */
#define FUNCTIONS(F) \
    F(archive_read_new) F(archive_read_free) F(archive_read_support_filter_gzip) \
    F(archive_read_support_format_zip_seekable) F(archive_read_support_format_7zip) \
    F(archive_read_support_format_tar) F(archive_read_support_format_raw) \
    F(archive_read_open_memory) F(archive_read_open_filename) F(archive_read_next_header) \
    F(archive_read_data) F(archive_format) F(archive_filter_count) F(archive_error_string) \
    F(archive_entry_pathname) F(archive_entry_filetype) F(archive_entry_size) \
    F(archive_entry_size_is_set) F(archive_entry_is_encrypted)
/* clang-format on */

static struct { FUNCTIONS(LIBRARY_POINTER) } api;
#define SYMBOL(function) {#function, &api.function},
static const LibrarySymbol symbols[] = {FUNCTIONS(SYMBOL)};
static Library library = {"libarchive.so.13", LIBARCHIVE_PATH, symbols, COUNT_OF(symbols), false};

enum { BLOCK_SIZE = 16384 };

typedef struct Unpacking {
    struct archive *reader;
    const char *path;
    bool (*is_wanted)(size_t size); /* NULL takes all */
    uint64_t expansion;
    ab_error *error;
} Unpacking;

static const char empty_zip_signature[] = "PK\5\6";

static bool starts_with(ab_bytes bytes, const char *signature) {
    return bytes.size >= strlen(signature) && memcmp(bytes.data, signature, strlen(signature)) == 0;
}

bool is_archive(ab_bytes start) {
    return starts_with(start, "PK\3\4") || starts_with(start, empty_zip_signature) ||
           starts_with(start, "\x1F\x8B\x08") || starts_with(start, "7z\xBC\xAF\x27\x1C");
}

static bool refuse_as_damaged(const Unpacking *unpacking) {
    const char *detail = api.archive_error_string(unpacking->reader);
    int length = detail ? (int)strcspn(detail, "\n") : 0;
    return length > 0 ? REFUSE(unpacking->error, "the archive is cut off or damaged (%.*s)", length,
                               detail)
                      : REFUSE(unpacking->error, "the archive is cut off or damaged");
}

static bool count_expansion(Unpacking *unpacking, uint64_t size) {
    if (size > MAX_ARCHIVE_EXPANSION - unpacking->expansion) {
        return REFUSE(unpacking->error,
                      "the archive is too large: it unpacks to more than %d MB; take the file out",
                      MAX_ARCHIVE_EXPANSION / MEGABYTE);
    }
    unpacking->expansion += size;
    return true;
}

static bool read_content(Unpacking *unpacking, ab_buffer *content) {
    for (;;) {
        uint8_t block[BLOCK_SIZE];
        la_ssize_t count = api.archive_read_data(unpacking->reader, block, sizeof block);
        if (count < 0) {
            return refuse_as_damaged(unpacking);
        }
        if (count == 0) {
            return !content->out_of_memory || REFUSE(unpacking->error, "out of memory");
        }
        if (!count_expansion(unpacking, (uint64_t)count)) {
            return false;
        }
        ab_buffer_append(content, block, (size_t)count);
    }
}

static bool is_single_stream(const Unpacking *unpacking) {
    return api.archive_format(unpacking->reader) == ARCHIVE_FORMAT_RAW;
}

static void name_member(const Unpacking *unpacking, struct archive_entry *entry, ab_buffer *name) {
    if (is_single_stream(unpacking)) {
        const char *dot = strrchr(path_name(unpacking->path), '.');
        bool has_suffix = dot && strcasecmp(dot, ".gz") == 0;
        size_t length = has_suffix ? (size_t)(dot - unpacking->path) : strlen(unpacking->path);
        ab_buffer_append(name, unpacking->path, length);
        return;
    }
    const char *inside = api.archive_entry_pathname(entry);
    append_format(name, "%s/%s", unpacking->path, inside ? inside : "unnamed");
}

static bool take_member(Unpacking *unpacking, struct archive_entry *entry, Archive *archive) {
    /* The raw format also takes what the others refused, which was never compressed. */
    if (is_single_stream(unpacking) && api.archive_filter_count(unpacking->reader) == 1) {
        return REFUSE(unpacking->error, "the archive is cut off or damaged (it has no directory)");
    }
    uint64_t size = (uint64_t)api.archive_entry_size(entry);
    bool unwanted = unpacking->is_wanted && api.archive_entry_size_is_set(entry) &&
                    !unpacking->is_wanted((size_t)size);
    if (unwanted || api.archive_entry_filetype(entry) != AE_IFREG) {
        /* Only in a zip is skipping free. */
        return api.archive_format(unpacking->reader) == ARCHIVE_FORMAT_ZIP ||
               count_expansion(unpacking, size);
    }
    if (api.archive_entry_is_encrypted(entry)) {
        return REFUSE(unpacking->error, "the archive is encrypted; unpack it first");
    }
    ArchiveMember *members = realloc(archive->members, (archive->count + 1) * sizeof *members);
    if (!members) {
        return REFUSE(unpacking->error, "out of memory");
    }
    archive->members = members;
    ArchiveMember *member = &members[archive->count++];
    *member = (ArchiveMember){0};
    name_member(unpacking, entry, &member->name);
    return read_content(unpacking, &member->content);
}

static bool take_members(Unpacking *unpacking, Archive *archive) {
    for (size_t count = 0; count <= MAX_ARCHIVE_MEMBERS; count++) {
        struct archive_entry *entry;
        int result = api.archive_read_next_header(unpacking->reader, &entry);
        if (result == ARCHIVE_EOF) {
            return true;
        }
        /* A warning is about a name that the locale cannot spell. */
        if (result != ARCHIVE_OK && result != ARCHIVE_WARN) {
            return refuse_as_damaged(unpacking);
        }
        if (!take_member(unpacking, entry, archive)) {
            return false;
        }
    }
    return REFUSE(unpacking->error, "the archive has more than %d members; take the file out",
                  MAX_ARCHIVE_MEMBERS);
}

/* Reads from `content`, or if that is NULL from the path. */
static bool unpack(Unpacking unpacking, const ab_bytes *content, Archive *archive) {
    *archive = (Archive){0};
    if (content && starts_with(*content, empty_zip_signature)) {
        return true;
    }
    if (!library_load(&library, unpacking.error)) {
        return false;
    }
    struct archive *reader = unpacking.reader = api.archive_read_new();
    if (!reader) {
        return REFUSE(unpacking.error, "out of memory");
    }
    api.archive_read_support_filter_gzip(reader);
    api.archive_read_support_format_zip_seekable(reader);
    api.archive_read_support_format_7zip(reader);
    api.archive_read_support_format_tar(reader);
    api.archive_read_support_format_raw(reader);
    /* libarchive spells names for the locale, and drops those that it cannot. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t before = uselocale(utf8);
    int opened = content ? api.archive_read_open_memory(reader, content->data, content->size)
                         : api.archive_read_open_filename(reader, unpacking.path, BLOCK_SIZE);
    bool whole =
        opened == ARCHIVE_OK ? take_members(&unpacking, archive) : refuse_as_damaged(&unpacking);
    api.archive_read_free(reader);
    if (utf8) {
        uselocale(before);
        freelocale(utf8);
    }
    if (!whole) {
        archive_release(archive);
    }
    return whole;
}

bool archive_unpack(Archive *archive, const char *path, ab_bytes content, ab_error *error) {
    return unpack((Unpacking){.path = path, .error = error}, &content, archive);
}

bool archive_unpack_by_size(Archive *archive, const char *path, bool (*is_wanted)(size_t size),
                            ab_error *error) {
    return unpack((Unpacking){.path = path, .is_wanted = is_wanted, .error = error}, NULL, archive);
}

void archive_release(Archive *archive) {
    for (size_t i = 0; i < archive->count; i++) {
        ab_buffer_free(&archive->members[i].name);
        ab_buffer_free(&archive->members[i].content);
    }
    free(archive->members);
    *archive = (Archive){0};
}
