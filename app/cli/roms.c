#include "cli/commands.h"
#include "cli/report.h"
#include "host/message.h"
#include "host/rom_search.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

static json_t *describe_rom(const ab_rom_info *rom, const char *path) {
    char crc32[sizeof "00000000"];
    snprintf(crc32, sizeof crc32, "%08" PRIx32, rom->crc32);
    return json_pack("{ss ss ss sI ss sb so}", "name", rom->name, "machine", rom->model, "title",
                     rom->title, "size", (json_int_t)rom->size, "crc32", crc32, "found",
                     path != NULL, "path", report_string(path));
}

static void print_roms(const json_t *roms) {
    size_t i;
    const json_t *rom;
    json_array_foreach(roms, i, rom) {
        const char *path = report_text(rom, "path");
        print_line("%-8s %-36s %6lld %s  %s", report_text(rom, "machine"),
                   report_text(rom, "title"), report_number(rom, "size"), report_text(rom, "crc32"),
                   path[0] ? path : "missing");
    }
}

static bool note_first_path(void *paths, const ab_rom_info *rom, ab_bytes image, const char *path) {
    (void)image;
    if (!json_object_get(paths, rom->name)) {
        json_object_set_new(paths, rom->name, report_string(path));
    }
    return true;
}

int command_roms_list(const Settings *settings) {
    RomPlaces places;
    if (!rom_places(&places, settings->roms)) {
        return STATUS_BAD_INPUT;
    }
    json_t *paths = json_object();
    for (size_t i = 0; i < places.count; i++) {
        rom_search(places.paths[i].text, note_first_path, paths);
    }
    json_t *roms = json_array();
    const ab_rom_info *rom;
    for (size_t i = 0; (rom = ab_rom_at(i)); i++) {
        if (!rom->is_joined) {
            json_array_append_new(
                roms, describe_rom(rom, json_string_value(json_object_get(paths, rom->name))));
        }
    }
    bool some_missing = json_object_size(paths) < json_array_size(roms);
    json_decref(paths);
    report_print(roms, settings, print_roms);
    for (size_t i = 0; some_missing && i < places.count; i++) {
        say("sought in %s", places.paths[i].text);
    }
    return STATUS_DONE;
}

typedef struct Import {
    Path folder;
    json_t *imported;
    size_t copies_seen;
    bool failed;
} Import;

static bool import_rom(void *visitor, const ab_rom_info *rom, ab_bytes image, const char *source) {
    Import *import = visitor;
    import->copies_seen++;
    size_t i;
    const json_t *earlier;
    json_array_foreach(import->imported, i, earlier) {
        if (strcmp(report_text(earlier, "name"), rom->name) == 0) {
            return true;
        }
    }
    Path path;
    ab_error error = {"the path is too long"};
    if (!path_format(&path, "%s/%s.bin", import->folder.text, rom->name) ||
        !path_make_folders(import->folder.text, &error) ||
        !file_replace(path.text, image, &error)) {
        import->failed = true;
        return COMPLAIN("%s: cannot be written: %s", path.text, error.message);
    }
    json_t *description = describe_rom(rom, path.text);
    json_object_set_new(description, "source", report_string(source));
    json_array_append_new(import->imported, description);
    return true;
}

static bool import_path(Import *import, const char *path) {
    if (access(path, R_OK) != 0) {
        return COMPLAIN("%s: %s", path, strerror(errno));
    }
    import->copies_seen = 0;
    rom_search(path, import_rom, import);
    return import->copies_seen > 0 ||
           COMPLAIN(
               "%s: no known ROM is in it; `achtbit roms list` gives their sizes and checksums",
               path);
}

int command_roms_import(const Settings *settings) {
    Import import = {0};
    ab_error error;
    if (!rom_import_folder(&import.folder, &error)) {
        say("%s", error.message);
        return STATUS_FAILED;
    }
    import.imported = json_array();
    int status = STATUS_DONE;
    for (size_t i = 0; i < settings->file_count && !import.failed; i++) {
        if (!import_path(&import, settings->files[i])) {
            status = STATUS_BAD_INPUT;
        }
    }
    report_print(import.imported, settings, print_roms);
    return import.failed ? STATUS_FAILED : status;
}
