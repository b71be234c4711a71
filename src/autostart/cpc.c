/* Starts files on a CPC. docs/cpc-media.md has the rules. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "autostart/cpc_inspect.h"
#include "autostart/start.h"
#include "media/dsk.h"

static const char *const drive_slots[] = {"drivea", "driveb"};

/* The 464's firmware looks no further than ROM 7, which is AMSDOS. */
static const char *const rom_slots[] = {"rom6",  "rom5",  "rom4",  "rom3",  "rom2",
                                        "rom1",  "rom8",  "rom9",  "rom10", "rom11",
                                        "rom12", "rom13", "rom14", "rom15"};
enum { ROM_SLOTS_OF_464 = 6 };

/* What the files have taken so far. */
typedef struct Places {
    size_t drives;
    size_t expansion_roms;
    const char *loose_files_drive;
} Places;

static bool is_model(const ab_start *start, const char *name) {
    return strcmp(start->config.model->name, name) == 0;
}

static unsigned option_number(const ab_start *start, const char *key, unsigned unless_set) {
    const char *value = ab_config_get(&start->config, key);
    return value ? (unsigned)strtoul(value, NULL, 10) : unless_set;
}

static unsigned drive_count(const ab_start *start) {
    return option_number(start, "drives", is_model(start, "cpc464") ? 0 : 1);
}

static bool is_loose(FileFormat format) {
    return format == FORMAT_AMSDOS || format == FORMAT_CPC_LISTING;
}

static bool take_slot(ab_start *start, const char *slot, const char *what, ab_error *error) {
    for (size_t i = 0; i < start->culprit; i++) {
        if (start->files[i].slot && strcmp(start->files[i].slot, slot) == 0) {
            return FAIL(error, "there is only one %s, and it is taken", what);
        }
    }
    start->files[start->culprit].slot = slot;
    return true;
}

static bool take_drive(Places *places, const char **slot, ab_error *error) {
    if (places->drives == COUNT_OF(drive_slots)) {
        return FAIL(error, "there are only two drives, and both are taken");
    }
    *slot = drive_slots[places->drives++];
    return true;
}

static bool place_rom(ab_start *start, Places *places, ab_error *error) {
    CpcRomKind kind = start_current(start)->cpc->rom_kind;
    if (kind == CPC_ROM_LOWER) {
        start_note(start, "lowerrom: the ROM takes the place of the firmware");
        start->shows_prompt = false;
        return take_slot(start, "lowerrom", "lower ROM", error);
    }
    if (kind == CPC_ROM_LANGUAGE) {
        start_note(start, "rom0: the ROM takes the place of BASIC");
        start->shows_prompt = false;
        return take_slot(start, "rom0", "ROM 0", error);
    }
    size_t most = is_model(start, "cpc464") ? ROM_SLOTS_OF_464 : COUNT_OF(rom_slots);
    if (places->expansion_roms == most) {
        return FAIL(error, "the machine has room for only %zu expansion ROMs", most);
    }
    const char *slot = start->files[start->culprit].slot = rom_slots[places->expansion_roms++];
    start_note(start, "%s: the file is an expansion ROM, and this slot is free", slot);
    return true;
}

static bool place_file(ab_start *start, Places *places, ab_error *error) {
    FileFormat format = start_current(start)->format;
    return format == FORMAT_FOLDER ? FAIL(error, "a CPC's drive cannot serve a folder")
           : format == FORMAT_DSK  ? take_drive(places, &start->files[start->culprit].slot, error)
           : format == FORMAT_CPC_ROM ? place_rom(start, places, error)
           : format_is_tape(format)   ? take_slot(start, "tape", "tape deck", error)
                                      : true;
}

static bool add_loose_files(ab_start *start, Places *places, AmsdosDisc *disc, ab_error *error) {
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        const Inspection *inspection = start_current(start);
        if (!is_loose(inspection->format)) {
            continue;
        }
        const CpcFile *file = &inspection->cpc->files[0];
        if ((!places->loose_files_drive &&
             !take_drive(places, &places->loose_files_drive, error)) ||
            !amsdos_add(disc, &file->entry, ab_buffer_bytes(&file->content), error)) {
            return false;
        }
    }
    return true;
}

/* It comes after the user's discs, so that what a program saves reaches a file. */
static bool make_disc(ab_start *start, Places *places, ab_error *error) {
    Floppy *floppy = calloc(1, sizeof *floppy);
    if (!floppy) {
        return FAIL(error, "out of memory");
    }
    AmsdosDisc disc;
    bool made = amsdos_format(&disc, floppy, AMSDOS_DATA, error) &&
                add_loose_files(start, places, &disc, error);
    if (made && places->loose_files_drive) {
        dsk_write(floppy, &start->made_image);
        start->made_slot = places->loose_files_drive;
    }
    floppy_free(floppy);
    free(floppy);
    return made;
}

static bool connect_drives(ab_start *start, size_t needed, ab_error *error) {
    if (needed > drive_count(start)) {
        start_guess_option(start, "drives", needed > 1 ? "2" : "1",
                           needed > 1 ? "there is a second disc"
                                      : "the 464 has no drive of its own");
    }
    return needed <= drive_count(start) ||
           FAIL(error, "the files need drives=%zu, but drives=%u", needed, drive_count(start));
}

/* AMSDOS puts a far call into the firmware's entry for opening a file. */
static bool snapshot_uses_amsdos(const Sna *snapshot) {
    enum { CAS_IN_OPEN = 0xBC77, FAR_CALL = 0xDF };
    uint8_t *bank = malloc(SNA_BANK_SIZE);
    if (bank) {
        sna_unpack(snapshot->banks[0], bank, SNA_BANK_SIZE);
    }
    bool uses_it = bank && bank[CAS_IN_OPEN] == FAR_CALL;
    free(bank);
    return uses_it;
}

static void start_snapshot(ab_start *start) {
    const Sna *snapshot = &start_current(start)->cpc->snapshot;
    unsigned banks = snapshot->bank_count;
    if (banks > (is_model(start, "cpc6128") ? 2 : 1)) {
        start_guess_option(start, "ram",
                           banks <= 2   ? "128k"
                           : banks <= 5 ? "320k"
                                        : "576k",
                           "the snapshot holds that much");
    }
    if (snapshot->crtc_type > 0) {
        start_guess_option(start, "crtc", (char[]){(char)('0' + snapshot->crtc_type), '\0'},
                           "the snapshot says so");
    }
    if (drive_count(start) == 0 && snapshot_uses_amsdos(snapshot)) {
        start_guess_option(start, "drives", "1", "the snapshot was taken with AMSDOS");
    }
    start->snapshot = &start->files[start->culprit];
    start->shows_prompt = false;
}

static void add_run(ab_start *start, const char *drive, const CpcFile *file) {
    if (file->entry.name.user != 0) {
        start_add_typing(start, "|user,%u\n", file->entry.name.user);
    }
    /* A brace is doubled to be typed. */
    ab_buffer name = {0};
    for (const char *letter = file->name; *letter; letter++) {
        ab_buffer_append(&name, *letter == '{' ? "{{" : letter, *letter == '{' ? 2 : 1);
    }
    start_add_typing(start, "run\"%s%s\n",
                     drive == drive_slots[0] ? "" : "b:", ab_buffer_text(&name));
    ab_buffer_free(&name);
}

static void start_disc(ab_start *start) {
    const Inspection *disc = start_current(start);
    const char *reason = cpc_boot_reason_for_cpm(disc->cpc);
    if (reason) {
        start_note(start, "|CPM: %s", reason);
        start_add_typing(start, "|cpm\n");
        return;
    }
    const CpcFile *file = cpc_boot_choose(disc->cpc, disc->name, &reason);
    if (file) {
        start_note(start, "RUN\"%s\": %s", file->name, reason);
        add_run(start, drive_slots[0], file);
    } else if (disc->cpc->file_count > 0) {
        start_note(start, "CAT: the disc holds no program that can be started");
        start_add_typing(start, "cat\n");
    } else {
        start_note(start, "the disc is inserted, but has no files and no boot sector");
    }
}

static void start_tape(ab_start *start) {
    const CpcContents *tape = start_current(start)->cpc;
    if (tape->file_count == 0) {
        start_note(start, "the tape is inserted, but holds no file in the CPC's format");
        return;
    }
    start_note(start, "RUN\": the tape's first file is \"%s\"", tape->files[0].name);
    if (drive_count(start) > 0) {
        start_add_typing(start, "|tape\n");
    }
    /* In capitals, as CTRL+ENTER gives it: some loaders take a key from the screen. */
    start_add_typing(start, "RUN\"\n");
    start_add_typing(start, " "); /* "Press PLAY then any key" */
}

/* A loose BASIC program comes before machine code, and that before a disc or tape. */
static unsigned claim_to_start(const StartFile *file) {
    const Inspection *inspection = &file->inspection;
    if (is_loose(inspection->format)) {
        const CpcFile *loose = &inspection->cpc->files[0];
        return cpc_file_is_basic(loose) ? 4 : cpc_file_can_run(loose) ? 3 : 1;
    }
    return inspection->format == FORMAT_SNA                                     ? 5
           : file->slot == drive_slots[0] || format_is_tape(inspection->format) ? 2
                                                                                : 0;
}

static bool start_current_file(ab_start *start, const Places *places, ab_error *error) {
    const Inspection *inspection = start_current(start);
    if (inspection->format == FORMAT_SNA) {
        start_snapshot(start);
    } else if (!start->autostart) {
        return true;
    } else if (inspection->format == FORMAT_DSK) {
        start_disc(start);
    } else if (format_is_tape(inspection->format)) {
        start_tape(start);
    } else if (cpc_file_can_run(&inspection->cpc->files[0])) {
        add_run(start, places->loose_files_drive, &inspection->cpc->files[0]);
    } else {
        return FAIL(error,
                    "not a program that can be started: it is neither BASIC nor machine code "
                    "with an entry (without autostart it is just put on a disc)");
    }
    return true;
}

static void explain_model(ab_start *start) {
    const Inspection *file = start->model_chosen_by;
    const char *model = start->config.model->name;
    if (file && file->format == FORMAT_CPC_LISTING && file->cpc->keyword) {
        start_note(start, "%s: the listing has %s, a keyword of Locomotive BASIC", model,
                   file->cpc->keyword);
    } else if (file && format_is_tape(file->format)) {
        start_note(start, "%s: %s", model,
                   is_model(start, "cpc464")
                       ? "tapes were made for it, and some need the memory that AMSDOS takes"
                       : "the tape's name says 128K");
    }
}

bool cpc_plan_start(ab_start *start, ab_error *error) {
    Places places = {0};
    size_t main_file = 0;
    explain_model(start);
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        const StartFile *file = &start->files[start->culprit];
        if (!place_file(start, &places, error)) {
            return false;
        }
        if (claim_to_start(file) > claim_to_start(&start->files[main_file])) {
            main_file = start->culprit;
        } else if (file->inspection.format == FORMAT_SNA && main_file != start->culprit) {
            return FAIL(error, "only one snapshot can be loaded");
        }
    }
    if (!make_disc(start, &places, error) || !connect_drives(start, places.drives, error)) {
        return false;
    }
    start->culprit = main_file;
    return start->file_count == 0 || claim_to_start(&start->files[main_file]) == 0 ||
           start_current_file(start, &places, error);
}
