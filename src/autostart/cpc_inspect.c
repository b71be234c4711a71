#include "autostart/cpc_inspect.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/utf8.h"
#include "media/cdt.h"
#include "media/cpc_charset.h"
#include "media/cpc_tape_image.h"
#include "media/dsk.h"
#include "media/file_name.h"
#include "media/wav.h"

enum { ROM_SIZE = 0x4000, UPPER_ROM_ADDRESS = 0xC000 };

/* An upper ROM starts with its class, a version, where its commands' names are, and their jumps. */
static bool is_upper_rom(ab_bytes rom) {
    enum { NAMES = 4, FIRST_JUMP = 6, LAST_CLASS = 2, ON_BOARD = 0x80, JP = 0xC3 };
    return rom.size > FIRST_JUMP && read_le16(rom.data + NAMES) > UPPER_ROM_ADDRESS &&
           (rom.data[0] == ON_BOARD || (rom.data[0] <= LAST_CLASS && rom.data[FIRST_JUMP] == JP));
}

/* A lower ROM soon writes to the Gate Array: LD BC,&7Fxx and OUT (C),C. */
static bool is_lower_rom(ab_bytes rom) {
    enum { SOON = 16, LD_BC = 0x01 };
    for (size_t at = 0; at < SOON; at++) {
        if (rom.data[at] == LD_BC && memcmp(rom.data + at + 2, "\x7F\xED\x49", 3) == 0) {
            return true;
        }
    }
    return false;
}

static ab_bytes without_header(ab_bytes file) {
    AmsdosHeader header;
    return amsdos_parse_header(file, &header)
               ? (ab_bytes){file.data + AMSDOS_HEADER_SIZE, file.size - AMSDOS_HEADER_SIZE}
               : file;
}

static bool is_rom(const char *name, ab_bytes file, bool for_cpc) {
    ab_bytes rom = without_header(file);
    bool is_named_so = file_name_has_extension(name, "rom");
    if (rom.size != ROM_SIZE) {
        return rom.size < ROM_SIZE && is_named_so && is_upper_rom(rom);
    }
    return (is_named_so && for_cpc) ||
           ((is_named_so || rom.size == file.size) && (is_upper_rom(rom) || is_lower_rom(rom)));
}

bool cpc_recognise(const char *name, ab_bytes content, bool for_cpc, FileFormat *format) {
    AmsdosHeader header;
    *format = dsk_has_signature(content)              ? FORMAT_DSK
              : sna_has_signature(content)            ? FORMAT_SNA
              : cdt_has_signature(content)            ? FORMAT_CDT
              : wav_has_signature(content)            ? FORMAT_WAV
              : is_rom(name, content, for_cpc)        ? FORMAT_CPC_ROM
              : amsdos_parse_header(content, &header) ? FORMAT_AMSDOS
              : cpc_tap_detect(content)               ? FORMAT_CPC_TAP
                                                      : FORMAT_COUNT;
    return *format != FORMAT_COUNT;
}

static void set_name(CpcFile *file, const uint8_t *letters, size_t size) {
    ab_buffer text = {0};
    for (size_t i = 0; i < size; i++) {
        utf8_append(&text, cpc_to_unicode(letters[i]));
    }
    snprintf(file->name, sizeof file->name, "%s", ab_buffer_text(&text));
    ab_buffer_free(&text);
}

static CpcFile *add_file(CpcContents *contents, AmsdosEntry entry) {
    CpcFile *file = &contents->files[contents->file_count++];
    uint8_t spelling[AMSDOS_NAME_SIZE + 1];
    file->entry = entry;
    set_name(file, spelling, amsdos_name_spell(&entry.name, spelling));
    return file;
}

static bool read_header(CpcFile *file, ab_error *error) {
    file->header.size = (uint32_t)file->content.size;
    file->has_header = amsdos_parse_header(ab_buffer_bytes(&file->content), &file->header);
    return buffer_check(&file->content, error);
}

static bool unpack_disc(ab_bytes image, CpcContents *contents, ab_error *error) {
    if (!dsk_read(image, &contents->floppy, error)) {
        return false;
    }
    if (!amsdos_open(&contents->disc, &contents->floppy, NULL)) {
        contents->disc.floppy = NULL;
        return true;
    }
    AmsdosEntry entries[AMSDOS_ENTRIES];
    for (size_t i = 0, count = amsdos_list(&contents->disc, entries); i < count; i++) {
        CpcFile *file = add_file(contents, entries[i]);
        file->damaged = !amsdos_read(&contents->disc, &entries[i].name, &file->content, NULL);
        if (!read_header(file, error)) {
            return false;
        }
    }
    return true;
}

static void add_tape_block(CpcContents *contents, const CpcBlockHeader *block) {
    if (block->is_first || contents->file_count == 0) {
        CpcFile *file = &contents->files[contents->file_count++];
        const uint8_t *end = memchr(block->name, 0, sizeof block->name);
        set_name(file, block->name, end ? (size_t)(end - block->name) : sizeof block->name);
        file->has_header = true;
        file->header =
            (AmsdosHeader){.type = block->type, .address = block->address, .entry = block->entry};
    }
    contents->files[contents->file_count - 1].header.size += block->size;
}

static bool unpack_tape(ab_bytes image, CpcContents *contents, ab_error *error) {
    Tape tape = {0};
    bool read_only;
    bool is_read = cpc_tape_format().read(image, &tape, &read_only, error);
    CpcRecord record = {0};
    TapeCursor cursor = {0};
    while (is_read && contents->file_count < COUNT_OF(contents->files) &&
           cpc_record_next(&tape, &cursor, UINT32_MAX, &record)) {
        CpcBlockHeader block;
        if (cpc_record_header(&record, &block)) {
            add_tape_block(contents, &block);
        }
    }
    Cycle length = 0;
    cursor = (TapeCursor){0};
    for (Cycle span; (span = tape_next_span(&tape, &cursor)) > 0;) {
        length += span;
    }
    contents->tape_seconds = (unsigned)((length - CPC_TAPE_LEAD_IN) / CPC_TAPE_SECOND);
    ab_buffer_free(&record.bytes);
    tape_free(&tape);
    return is_read;
}

static bool unpack_single_file(const Inspection *inspection, ab_error *error) {
    ab_bytes content = inspection->file->content;
    CpcFile *file =
        add_file(inspection->cpc, (AmsdosEntry){.name = amsdos_name_from_host(inspection->name)});
    ab_buffer_append(&file->content, content.data, content.size);
    size_t size = content.size - AMSDOS_HEADER_SIZE;
    return read_header(file, error) &&
           (file->header.size <= size ||
            FAIL(error, "the file is cut off: it has %zu of the %lu bytes that its header promises",
                 size, (unsigned long)file->header.size));
}

static bool unpack_listing(const Inspection *inspection, ab_error *error) {
    AmsdosEntry entry = {.name = amsdos_name_from_host(inspection->name)};
    memcpy(entry.name.letters + AMSDOS_STEM_SIZE, "BAS", AMSDOS_NAME_SIZE - AMSDOS_STEM_SIZE);
    CpcFile *file = add_file(inspection->cpc, entry);
    inspection->cpc->keyword = cpc_listing_keyword(inspection->file->content);
    return cpc_listing_to_ascii(inspection->file->content, &file->content, error) &&
           read_header(file, error);
}

static bool unpack_snapshot(Inspection *inspection, ab_error *error) {
    static const char *const models[] = {"cpc464", "cpc664", "cpc6128", "cpc6128"};
    if (!sna_parse(inspection->file->content, &inspection->cpc->snapshot, error)) {
        return false;
    }
    inspection->machine = models[inspection->cpc->snapshot.model];
    return true;
}

static CpcRomKind rom_kind(ab_bytes rom) {
    enum { ON_BOARD = 0x80 };
    return !is_upper_rom(rom)        ? CPC_ROM_LOWER
           : rom.data[0] == ON_BOARD ? CPC_ROM_LANGUAGE
                                     : CPC_ROM_EXPANSION;
}

bool cpc_unpack(Inspection *inspection, ab_error *error) {
    ab_bytes content = inspection->file->content;
    CpcContents *contents = inspection->cpc = calloc(1, sizeof *contents);
    if (!contents) {
        return FAIL(error, "out of memory");
    }
    inspection->machine = "cpc6128";
    switch (inspection->format) {
    case FORMAT_DSK: return unpack_disc(content, contents, error);
    case FORMAT_SNA: return unpack_snapshot(inspection, error);
    case FORMAT_AMSDOS: return unpack_single_file(inspection, error);
    case FORMAT_CPC_LISTING: return unpack_listing(inspection, error);
    case FORMAT_CPC_ROM: contents->rom_kind = rom_kind(without_header(content)); return true;
    default:
        inspection->machine =
            file_name_find_word(file_name_base(inspection->name), "128k") ? "cpc6128" : "cpc464";
        return unpack_tape(content, contents, error);
    }
}

void cpc_contents_free(CpcContents *contents) {
    if (!contents) {
        return;
    }
    for (size_t i = 0; i < contents->file_count; i++) {
        ab_buffer_free(&contents->files[i].content);
    }
    floppy_free(&contents->floppy);
    free(contents);
}
