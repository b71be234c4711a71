#include "host/rom_search.h"

#include "host/archives.h"
#include "host/message.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct Search {
    RomVisitor *visit;
    void *visitor;
    bool in_archives; /* the second pass: plain files are cheaper, and often enough */
    bool ended;
    size_t entries;
    struct stat folders[MAX_ROM_SEARCH_DEPTH]; /* those that lead here, to know a loop of links */
} Search;

static bool is_rom_size(size_t size) {
    const ab_rom_info *rom;
    for (size_t i = 0; (rom = ab_rom_at(i)); i++) {
        if (rom->size == size) {
            return true;
        }
    }
    return false;
}

/* True if the image is two ROMs, which are to be offered in its place. */
static bool offer_bytes(Search *search, ab_bytes image, const char *path) {
    const ab_rom_info *rom = ab_rom_identify(image);
    if (rom && !rom->is_joined && !search->ended) {
        search->ended = !search->visit(search->visitor, rom, image, path);
    }
    return rom && rom->is_joined;
}

static void offer(Search *search, const ab_buffer *image, const char *path) {
    if (offer_bytes(search, ab_buffer_bytes(image), path)) {
        size_t half = image->size / 2;
        offer_bytes(search, (ab_bytes){image->data, half}, path);
        offer_bytes(search, (ab_bytes){image->data + half, half}, path);
    }
}

static bool starts_as_archive(const char *path) {
    int descriptor = open(path, O_RDONLY);
    if (descriptor < 0) {
        return false;
    }
    uint8_t start[ARCHIVE_SIGNATURE_SIZE];
    ssize_t count = read(descriptor, start, sizeof start);
    close(descriptor);
    return count > 0 && is_archive((ab_bytes){start, (size_t)count});
}

static void search_archive(Search *search, const char *path) {
    Archive archive;
    ab_error error;
    if (!archive_unpack_by_size(&archive, path, is_rom_size, &error)) {
        say("%s: not searched for ROMs: %s", path, error.message);
        return;
    }
    for (size_t i = 0; i < archive.count; i++) {
        offer(search, &archive.members[i].content, ab_buffer_text(&archive.members[i].name));
    }
    archive_release(&archive);
}

static void search_file(Search *search, const char *path, size_t size) {
    if (search->in_archives) {
        if (starts_as_archive(path)) {
            search_archive(search, path);
        }
    } else if (is_rom_size(size)) {
        ab_buffer image = {0};
        if (file_read(path, size, &image, NULL)) {
            offer(search, &image, path);
        }
        ab_buffer_free(&image);
    }
}

static bool enter_folder(Search *search, const struct stat *folder, size_t depth) {
    if (depth == MAX_ROM_SEARCH_DEPTH) {
        return false;
    }
    for (size_t i = 0; i < depth; i++) {
        if (search->folders[i].st_dev == folder->st_dev &&
            search->folders[i].st_ino == folder->st_ino) {
            return false;
        }
    }
    search->folders[depth] = *folder;
    return true;
}

static int is_child(const struct dirent *entry) {
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than MAX_ROM_SEARCH_DEPTH */
static void search_path(Search *search, const char *path, size_t depth) {
    struct stat status;
    if (search->ended || ++search->entries > MAX_ROM_SEARCH_ENTRIES || stat(path, &status) != 0) {
        return;
    }
    if (S_ISREG(status.st_mode)) {
        search_file(search, path, (size_t)status.st_size);
    } else if (S_ISDIR(status.st_mode) && enter_folder(search, &status, depth)) {
        struct dirent **entries = NULL;
        int count = scandir(path, &entries, is_child, alphasort);
        for (int i = 0; i < count; i++) {
            Path child;
            if (path_format(&child, "%s/%s", path, entries[i]->d_name)) {
                search_path(search, child.text, depth + 1);
            }
            free(entries[i]);
        }
        free(entries);
    }
}

bool rom_search(const char *path, RomVisitor *visit, void *visitor) {
    Search search = {.visit = visit, .visitor = visitor};
    search_path(&search, path, 0);
    search.in_archives = true;
    search.entries = 0;
    search_path(&search, path, 0);
    if (search.entries > MAX_ROM_SEARCH_ENTRIES) {
        say("%s: only the first %d entries were searched for ROMs", path, MAX_ROM_SEARCH_ENTRIES);
    }
    return !search.ended;
}

bool rom_import_folder(Path *folder, ab_error *error) {
    return path_of_data(folder, "roms", error);
}

static const char *first_place(const char *chosen) {
    const char *first = chosen ? chosen : getenv("ACHTBIT_ROMS");
    return first && first[0] ? first : NULL;
}

static void list_places(RomPlaces *places, const char *chosen) {
    const char *first = first_place(chosen);
    places->count = first && path_format(&places->paths[0], "%s", first);
    places->count += rom_import_folder(&places->paths[places->count], NULL);
}

bool rom_places(RomPlaces *places, const char *chosen) {
    list_places(places, chosen);
    const char *first = first_place(chosen);
    if (first && access(first, R_OK) != 0) {
        say("%s%s: %s", chosen ? "--roms " : "ACHTBIT_ROMS=", first, strerror(errno));
        return !chosen;
    }
    return true;
}

typedef struct Collection {
    ab_rom_set *set;
    const ab_rom_info *needed[2 * AB_MAX_NEEDED_ROMS]; /* and after them those that are wanted */
    size_t needed_count;
    size_t found_count; /* of the needed */
    size_t sought_count;
    size_t missing_count; /* of all that are sought */
} Collection;

static bool has_rom(const Collection *collection, const ab_rom_info *rom) {
    return ab_rom_set_get(collection->set, rom).size > 0;
}

static bool collect(void *visitor, const ab_rom_info *rom, ab_bytes image, const char *path) {
    (void)path;
    Collection *collection = visitor;
    for (size_t i = 0; i < collection->sought_count; i++) {
        if (collection->needed[i] == rom && !has_rom(collection, rom) &&
            ab_rom_set_add(collection->set, image)) {
            collection->found_count += i < collection->needed_count;
            collection->missing_count--;
        }
    }
    return collection->missing_count > 0;
}

static bool gather(Collection *collection, const ab_config *config, const RomPlaces *places) {
    collection->needed_count = ab_roms_needed(config, collection->needed);
    collection->sought_count =
        collection->needed_count +
        ab_roms_wanted(config, collection->needed + collection->needed_count);
    collection->missing_count = collection->sought_count;
    for (size_t i = 0; i < places->count && collection->missing_count > 0; i++) {
        rom_search(places->paths[i].text, collect, collection);
    }
    return collection->found_count == collection->needed_count;
}

static void report_missing(const Collection *collection, const RomPlaces *places, bool required) {
    ab_buffer missing = {0};
    for (size_t i = 0; i < collection->needed_count; i++) {
        if (!has_rom(collection, collection->needed[i])) {
            append_format(&missing, "%s%s", missing.size ? "; " : "", collection->needed[i]->title);
        }
    }
    ab_buffer sought = {0};
    for (size_t i = 0; i < places->count; i++) {
        append_format(&sought, "%s%s", i ? " and " : "", places->paths[i].text);
    }
    say("%soriginal ROMs are missing: %s (sought in %s)",
        required ? "" : "the built-in firmware runs, because ", ab_buffer_text(&missing),
        sought.size ? ab_buffer_text(&sought) : "no folder");
    if (required) {
        say("add them with `achtbit roms import PATH`, or give --roms DIR");
    }
    ab_buffer_free(&missing);
    ab_buffer_free(&sought);
}

bool roms_collect(const ab_config *config, const char *chosen, ab_rom_set **roms) {
    *roms = NULL;
    if (config->firmware == AB_FIRMWARE_BUILTIN) {
        return true;
    }
    RomPlaces places;
    if (!rom_places(&places, chosen)) {
        return false;
    }
    Collection collection = {.set = ab_rom_set_create()};
    if (!collection.set) {
        return COMPLAIN("out of memory");
    }
    bool complete = gather(&collection, config, &places);
    bool required =
        config->firmware == AB_FIRMWARE_ORIGINAL || !config->model->has_builtin_firmware;
    if (!complete) {
        if (required || chosen || collection.found_count > 0) {
            report_missing(&collection, &places, required);
        }
        if (required) {
            ab_rom_set_destroy(collection.set);
            return false;
        }
    }
    *roms = collection.set;
    return true;
}
