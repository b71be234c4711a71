/* Which file starts a CPC's disc. */
#include "autostart/cpc_inspect.h"

#include <string.h>

#include "media/file_name.h"

typedef struct Candidate {
    const CpcContents *contents;
    const CpcFile *file;
    const char *image_name;
} Candidate;

static bool has_extension(const CpcFile *file, const char *extension) {
    return amsdos_name_has_extension(&file->entry.name, extension);
}

static bool is_ascii_listing(const CpcFile *file) {
    const uint8_t *text = (const uint8_t *)ab_buffer_text(&file->content);
    size_t digits = strspn((const char *)text, "0123456789");
    return !file->has_header && digits > 0 && text[digits] == ' ' &&
           (has_extension(file, "BAS") || has_extension(file, "   "));
}

bool cpc_file_is_basic(const CpcFile *file) {
    return file->has_header ? file->header.type <= AMSDOS_PROTECTED : is_ascii_listing(file);
}

bool cpc_file_can_run(const CpcFile *file) {
    bool is_code = file->has_header && (file->header.type & ~AMSDOS_PROTECTED) == AMSDOS_BINARY &&
                   file->header.entry != 0;
    return amsdos_name_is_valid(&file->entry.name) && (cpc_file_is_basic(file) || is_code);
}

const char *cpc_boot_reason_for_cpm(const CpcContents *contents) {
    if (!amsdos_has_boot_sector(&contents->floppy)) {
        return NULL;
    }
    size_t programs = 0;
    size_t commands = 0;
    for (size_t i = 0; i < contents->file_count; i++) {
        const CpcFile *file = &contents->files[i];
        if (has_extension(file, "EMS")) {
            return "the disc holds CP/M Plus";
        }
        programs += cpc_file_can_run(file);
        commands += has_extension(file, "COM") && !file->has_header;
    }
    return commands > programs ? "the disc has a boot sector, and mostly CP/M commands"
           : programs == 0     ? "the disc has a boot sector, and no file that can be run"
                               : NULL;
}

static size_t stem_length(const CpcFile *file) {
    return strcspn(file->name, ".");
}

static bool is_in_user_0(const Candidate *candidate) {
    return candidate->file->entry.name.user == 0;
}

static bool has_starters_name(const Candidate *candidate) {
    static const char *const stems[] = {"DISC    ", "DISK    "};
    for (size_t i = 0; i < COUNT_OF(stems); i++) {
        if (memcmp(candidate->file->entry.name.letters, stems[i], AMSDOS_STEM_SIZE) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_shown(const Candidate *candidate) {
    return !candidate->file->entry.hidden;
}

static bool starts_with_dash(const Candidate *candidate) {
    return candidate->file->name[0] == '-';
}

/* In quotes, with its extension, or without where AMSDOS would supply it. */
static bool mentions(const CpcFile *program, const CpcFile *file) {
    ab_bytes text = ab_buffer_bytes(&program->content);
    size_t length = strlen(file->name);
    for (size_t at = AMSDOS_HEADER_SIZE * (size_t)program->has_header; at + 1 < text.size; at++) {
        if (text.data[at] != '"') {
            continue;
        }
        const char *name = (const char *)text.data + at + 1 + (text.data[at + 1] == '!');
        size_t same = 0;
        while (same < length && file_name_lower(name[same]) == file_name_lower(file->name[same])) {
            same++;
        }
        bool is_whole = same == length ||
                        (same == stem_length(file) && has_extension(file, "BIN") &&
                         strncmp(program->name, file->name, same + 1) != 0) ||
                        (same == stem_length(file) && has_extension(file, "BAS"));
        if (is_whole && strchr("\"\r", name[same])) {
            return true;
        }
    }
    return false;
}

static bool is_loaded_by_none(const Candidate *candidate) {
    for (size_t i = 0; i < candidate->contents->file_count; i++) {
        const CpcFile *other = &candidate->contents->files[i];
        if (other != candidate->file && cpc_file_is_basic(other) &&
            mentions(other, candidate->file) && !mentions(candidate->file, other)) {
            return false;
        }
    }
    return true;
}

static bool is_named_after_image(const Candidate *candidate) {
    AmsdosName name = amsdos_name_from_host(candidate->image_name);
    return memcmp(name.letters, candidate->file->entry.name.letters,
                  stem_length(candidate->file)) == 0;
}

static bool needs_no_extension(const Candidate *candidate) {
    return has_extension(candidate->file, "   ") || has_extension(candidate->file, "BAS") ||
           has_extension(candidate->file, "BIN");
}

static bool is_basic(const Candidate *candidate) {
    return cpc_file_is_basic(candidate->file);
}

static bool has_blank_extension(const Candidate *candidate) {
    return has_extension(candidate->file, "   ");
}

/* Each rule narrows the choice, unless it would leave nothing. */
static const struct {
    bool (*holds)(const Candidate *candidate);
    const char *reason;
} rules[] = {
    {is_in_user_0, "the other programs belong to other users"},
    {has_starters_name, "by custom, that name starts a disc"},
    {is_shown, "the other programs are hidden"},
    {starts_with_dash, "its dash puts it first in the catalogue"},
    {is_loaded_by_none, "it is the program that no other loads"},
    {needs_no_extension, "AMSDOS finds it without its extension"},
    {is_named_after_image, "it is named like the image"},
    {has_blank_extension, "it has no extension"},
    {is_basic, "it is in BASIC, as loaders are"},
};

const CpcFile *cpc_boot_choose(const CpcContents *contents, const char *image_name,
                               const char **reason) {
    const CpcFile *left[AMSDOS_ENTRIES];
    size_t count = 0;
    for (size_t i = 0; i < contents->file_count; i++) {
        if (cpc_file_can_run(&contents->files[i])) {
            left[count++] = &contents->files[i];
        }
    }
    *reason = "it is the only program on the disc";
    for (size_t rule = 0; rule < COUNT_OF(rules) && count > 1; rule++) {
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            if (rules[rule].holds(&(Candidate){contents, left[i], image_name})) {
                left[kept++] = left[i];
            }
        }
        count = kept > 0 ? kept : count;
        *reason = count == 1 ? rules[rule].reason : "it is the first of several likely programs";
    }
    return count > 0 ? left[0] : NULL;
}
