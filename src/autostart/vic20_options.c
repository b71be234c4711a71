#include "autostart/vic20_options.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "basic/text/cbm_tokens.h"
#include "media/file_name.h"
#include "media/tap.h"

enum {
    LOW_EXPANSION = 0x0400,
    INNER_RAM = 0x1000,
    SMALL_SCREEN = 0x1E00,
    INNER_RAM_END = 0x2000,
    BLOCK_3_END = 0x8000,
    LARGE_COLOURS = 0x9400,
    SMALL_COLOURS = 0x9600,
    COLOURS_END = 0x9800,
    BLOCK_5 = 0xA000,
    BLOCK_5_END = 0xC000,
    SCREEN_SIZE = 0x200,
    SCREEN_TO_COLOURS = SMALL_COLOURS - SMALL_SCREEN,
    SCREEN_PAGE_CELL = 648,
};

static const struct {
    const char *name;
    uint16_t basic_start;
    uint16_t basic_end;
} layouts[RAM_KINDS] = {
    {"0", 0x1001, 0x1E00},   {"3k", 0x0401, 0x1E00},  {"8k", 0x1201, 0x4000},
    {"16k", 0x1201, 0x6000}, {"24k", 0x1201, 0x8000}, {"all", 0x1201, 0x8000},
};

uint16_t vic20_basic_start(Vic20Ram ram) {
    return layouts[ram].basic_start;
}

bool vic20_can_hold(const CbmProgram *program) {
    uint32_t end = cbm_program_end(program);
    return end <= BLOCK_3_END || (program->address >= BLOCK_5 && end <= BLOCK_5_END) ||
           (program->address >= LARGE_COLOURS && end <= COLOURS_END);
}

static Vic20Ram least_for_basic(size_t size) {
    Vic20Ram ram = RAM_NONE;
    while (ram < RAM_24K && size > (size_t)(layouts[ram].basic_end - layouts[ram].basic_start)) {
        ram++;
    }
    return ram;
}

static Vic20Ram least_for_addresses(const CbmProgram *program) {
    uint32_t end = cbm_program_end(program);
    bool needs_low = program->address < INNER_RAM && end > LOW_EXPANSION;
    if (program->address >= BLOCK_3_END) {
        return program->address >= BLOCK_5 ? RAM_ALL : RAM_NONE;
    }
    if (end <= INNER_RAM_END) {
        return needs_low ? RAM_3K : RAM_NONE;
    }
    Vic20Ram ram = RAM_8K;
    while (ram < RAM_24K && end > layouts[ram].basic_end) {
        ram++;
    }
    return needs_low ? RAM_ALL : ram;
}

static RamNeed need_of(Vic20Ram least, Vic20Ram most, Vic20Ram preferred, const char *format, ...)
    PRINTF_LIKE(4);

static RamNeed need_of(Vic20Ram least, Vic20Ram most, Vic20Ram preferred, const char *format, ...) {
    RamNeed need = {.least = least, .most = MAX(least, most), .preferred = MAX(least, preferred)};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(need.reason, sizeof need.reason, format, arguments);
    va_end(arguments);
    return need;
}

static bool reaches_into_memory(const CbmScan *scan) {
    return cbm_scan_uses(scan, CBM_TOKEN_POKE) || cbm_scan_uses(scan, CBM_TOKEN_PEEK);
}

static bool uses_small_screen(const CbmScan *scan) {
    return reaches_into_memory(scan) &&
           (cbm_scan_has_number(scan, SMALL_SCREEN, INNER_RAM_END - 2) ||
            cbm_scan_has_number(scan, SMALL_COLOURS, COLOURS_END - 1) ||
            cbm_scan_has_number(scan, SCREEN_TO_COLOURS, SCREEN_TO_COLOURS) ||
            cbm_scan_has_number(scan, SMALL_SCREEN - SCREEN_SIZE, SMALL_SCREEN - SCREEN_SIZE));
}

static bool uses_large_screen(const CbmScan *scan) {
    return reaches_into_memory(scan) && !uses_small_screen(scan) &&
           cbm_scan_has_number(scan, INNER_RAM, INNER_RAM + SCREEN_SIZE - 1) &&
           (cbm_scan_has_number(scan, LARGE_COLOURS, SMALL_COLOURS - 1) ||
            cbm_scan_has_number(scan, LARGE_COLOURS - INNER_RAM, LARGE_COLOURS - INNER_RAM)) &&
           !cbm_scan_has_number(scan, SCREEN_PAGE_CELL, SCREEN_PAGE_CELL);
}

/* Variables and strings cannot be counted beforehand; they tend to grow with the program. */
static size_t size_with_variables(const CbmScan *scan) {
    enum { FEW_VARIABLES = 256, PROGRAM_TO_VARIABLES = 4 };
    return scan->basic_size + scan->array_bytes + FEW_VARIABLES +
           scan->basic_size / PROGRAM_TO_VARIABLES;
}

RamNeed vic20_ram_for_listing(const CbmScan *scan) {
    Vic20Ram least = least_for_basic(scan->basic_size);
    Vic20Ram tight = least_for_basic(scan->basic_size + scan->array_bytes);
    if (uses_small_screen(scan) && tight <= RAM_3K) {
        return need_of(least, RAM_ALL, tight, "the program uses the screen at 7680");
    }
    Vic20Ram roomy = least_for_basic(size_with_variables(scan));
    if (uses_large_screen(scan)) {
        return need_of(least, RAM_ALL, MAX(roomy, RAM_8K), "the program uses the screen at 4096");
    }
    if (scan->has_open_arrays) {
        return need_of(least, RAM_ALL, RAM_24K, "the program computes the size of its arrays");
    }
    return need_of(least, RAM_ALL, roomy, "the program has %zu bytes, and %zu of arrays",
                   scan->basic_size, scan->array_bytes);
}

/* Pure BASIC gets what it was saved with, if it fits there. */
static RamNeed ram_for_pure_basic(const CbmScan *scan) {
    RamNeed need = vic20_ram_for_listing(scan);
    Vic20Ram tight = least_for_basic(scan->basic_size + scan->array_bytes);
    for (Vic20Ram ram = RAM_NONE; ram <= RAM_3K; ram++) {
        if (scan->basic_start == layouts[ram].basic_start && tight <= ram &&
            !uses_large_screen(scan)) {
            return need_of(need.least, RAM_ALL, ram, "the program loads at $%04X",
                           scan->basic_start);
        }
    }
    if (scan->basic_start >= layouts[RAM_8K].basic_start) {
        return need_of(need.least, RAM_ALL, RAM_24K, "the program loads at $%04X, for 8K or more",
                       scan->basic_start);
    }
    return need;
}

uint16_t vic20_intended_start(const CbmScan *scan) {
    enum { GAP_AFTER_LINES = 4 };
    const CbmProgram *program = &scan->program;
    uint32_t target = (uint32_t)scan->sys_target;
    for (Vic20Ram ram = RAM_NONE; ram <= RAM_8K && target - program->address >= program->body.size;
         ram++) {
        if (target - layouts[ram].basic_start - scan->basic_size <= GAP_AFTER_LINES) {
            return layouts[ram].basic_start;
        }
    }
    return scan->basic_start;
}

RamNeed vic20_ram_for_program(const CbmScan *scan) {
    if (cbm_scan_is_pure_basic(scan)) {
        return ram_for_pure_basic(scan);
    }
    CbmProgram placed = scan->program;
    placed.address = scan->is_basic ? vic20_intended_start(scan) : placed.address;
    Vic20Ram least = least_for_addresses(&placed);
    const char *clue = scan->is_basic && placed.address != scan->basic_start
                           ? "the program's SYS is meant for"
                           : "the program loads at";
    if (scan->is_basic && placed.address >= layouts[RAM_8K].basic_start) {
        return need_of(MAX(least, RAM_8K), RAM_ALL, RAM_ALL,
                       "%s $%04X, and may use any RAM beyond its end", clue, placed.address);
    }
    return need_of(least, scan->is_basic ? least : RAM_ALL, least, "%s $%04X", clue,
                   placed.address);
}

void vic20_ram_add_part(RamNeed *need, const CbmScan *part, const char *part_name) {
    RamNeed more = vic20_ram_for_program(part);
    bool needs_both = (need->least == RAM_3K && more.least > RAM_3K) ||
                      (more.least == RAM_3K && need->preferred > RAM_3K);
    Vic20Ram wanted = needs_both ? RAM_ALL : more.preferred;
    if (wanted > need->preferred && wanted <= need->most) {
        *need = need_of(MAX(need->least, more.least), need->most, wanted,
                        "%s is loaded too, at $%04X", part_name, part->program.address);
    }
}

/* TheC64's tags follow a name's last underscore, two characters each: "game_B1B2TN.prg". */
static bool has_tag(const char *name, const char *tag) {
    static const char known[] = "b0 b1 b2 b3 b5 tn tp j1 j2 mv ro ad fh ni";
    const char *tags = strrchr(name, '_');
    bool found = false;
    for (tags = tags ? tags + 1 : ""; *tags && *tags != '.'; tags += 2) {
        char pair[] = {tags[0], tags[1], '\0'};
        if (!pair[1] || !file_name_find_word(known, pair)) {
            return false;
        }
        found = found || file_name_equals(pair, tag);
    }
    return found;
}

/* The word stands in the file's name, or is the whole name of its folder. */
static bool name_says(const char *path, const char *word) {
    const char *base = file_name_base(path);
    size_t length = strlen(word);
    char folder[16] = "";
    if ((size_t)(base - path) > length &&
        (base - length - 1 == path || base[-2 - (long)length] == '/')) {
        snprintf(folder, sizeof folder, "%.*s", (int)length, base - length - 1);
    }
    return file_name_find_word(base, word) || file_name_equals(folder, word);
}

/* RAM_KINDS if the name says nothing. */
static Vic20Ram ram_in_name(const char *path) {
    static const struct {
        const char *word;
        const char *tag;
        Vic20Ram ram;
    } hints[] = {
        {"35k", "b5", RAM_ALL}, {"32k", "", RAM_ALL},         {"24k", "b3", RAM_24K},
        {"16k", "b2", RAM_16K}, {"8k", "b1", RAM_8K},         {"3k", "b0", RAM_3K},
        {"0k", "", RAM_NONE},   {"unexpanded", "", RAM_NONE},
    };
    for (size_t i = 0; i < COUNT_OF(hints); i++) {
        if (name_says(path, hints[i].word) || has_tag(file_name_base(path), hints[i].tag)) {
            return hints[i].ram;
        }
    }
    return RAM_KINDS;
}

void vic20_guess_ram(ab_start *start, const RamNeed *need, const char *file_name) {
    Vic20Ram hinted = ram_in_name(file_name);
    if (hinted != RAM_KINDS && (!need || (hinted >= need->least && hinted <= need->most))) {
        start_guess_option(start, "ram", layouts[hinted].name, "the file's name says so");
    } else if (need) {
        start_guess_option(start, "ram", layouts[need->preferred].name, need->reason);
    }
}

void vic20_guess_video(ab_start *start, const Inspection *inspection) {
    const char *base = file_name_base(inspection->name);
    bool says_ntsc = name_says(inspection->name, "ntsc") || has_tag(base, "tn");
    bool says_pal = name_says(inspection->name, "pal") || has_tag(base, "tp");
    TapHeader header;
    if (says_ntsc != says_pal) {
        start_guess_option(start, "video", says_pal ? "pal" : "ntsc", "the file's name says so");
    } else if (inspection->format == FORMAT_TAP &&
               tap_parse_header(inspection->file->content, &header, NULL) && header.ntsc) {
        start_guess_option(start, "video", "ntsc", "the tape's header says so");
    }
}
