#include "autostart/cbm_boot.h"

#include <string.h>

#include "basic/text/cbm_tokens.h"
#include "media/file_name.h"
#include "media/vic20_cartridge.h"

bool cbm_boot_scan(const Member *member, BootProgram *program) {
    program->member = member;
    return member->is_program && cbm_scan(ab_buffer_bytes(&member->content), &program->scan, NULL);
}

static CbmName typable_pattern(const Member *member) {
    CbmName pattern = cbm_name_proper(&member->name);
    for (unsigned i = 0; i < pattern.length; i++) {
        uint8_t code = pattern.text[i];
        if (code < ' ' || code > ']' || strchr("\",:=*\\", code)) {
            pattern.text[i] = '?';
        }
    }
    return pattern.length > 0 ? pattern : (CbmName){"*", 1};
}

TypedName cbm_boot_typed_name(const Member *member) {
    TypedName typed = {""};
    CbmName pattern = typable_pattern(member);
    char *end = typed.text;
    if (strchr("$#@", pattern.text[0])) {
        *end++ = '0';
        *end++ = ':';
    }
    for (unsigned i = 0; i < pattern.length; i++) {
        *end++ = file_name_lower((char)pattern.text[i]);
    }
    return typed;
}

/* On a disk, LOAD finds the first entry that matches, whatever its type. */
static bool is_reachable(const Inspection *medium, const Member *member) {
    CbmName pattern = typable_pattern(member);
    for (const Member *other = medium->members; medium->format == FORMAT_D64 && other < member;
         other++) {
        if (cbm_name_matches(&other->name, &pattern) &&
            (pattern.text[0] != '*' || other->is_program)) {
            return false;
        }
    }
    return true;
}

static bool suits(const Inspection *medium, const Member *member, const char *machine,
                  BootProgram *program) {
    if (!cbm_boot_scan(member, program) || !is_reachable(medium, member)) {
        return false;
    }
    const char *own_machine = cbm_scan_machine(&program->scan);
    return !own_machine || strcmp(own_machine, machine) == 0;
}

/* A separator that can be loaded holds no line, or nothing but a remark. */
static bool does_something(const CbmScan *scan) {
    for (unsigned token = CBM_TOKEN_END + 1; token <= UINT8_MAX; token++) {
        if (token != CBM_TOKEN_REM && cbm_scan_uses(scan, token)) {
            return true;
        }
    }
    return false;
}

static bool starts_by_loading(const BootProgram *program) {
    const CbmScan *scan = &program->scan;
    bool breaks_off_early = scan->is_basic && (program->member->damaged || scan->cut_off);
    return does_something(scan) || breaks_off_early || scan->takes_over ||
           vic20_rom_has_signature(scan->program.body);
}

static bool loads(const BootProgram *loader, const BootProgram *part) {
    return cbm_scan_uses(&loader->scan, CBM_TOKEN_LOAD) &&
           cbm_scan_mentions(&loader->scan, &part->member->name);
}

/* A menu and its programs may load one another; then the order on the disk decides. */
static void prefer_loader(const Inspection *disk, const char *machine, BootProgram *chosen) {
    BootProgram first = *chosen;
    if (cbm_scan_uses(&first.scan, CBM_TOKEN_LOAD) || first.scan.takes_over) {
        return;
    }
    for (const Member *member = first.member + 1; member < disk->members + disk->member_count;
         member++) {
        BootProgram loader;
        if (suits(disk, member, machine, &loader) && loads(&loader, &first)) {
            *chosen = loader;
            return;
        }
    }
}

bool cbm_boot_choose(const Inspection *medium, const char *machine, BootProgram *chosen) {
    bool has_code = false;
    for (size_t i = 0; i < medium->member_count; i++) {
        BootProgram program;
        if (!suits(medium, &medium->members[i], machine, &program)) {
            continue;
        }
        if (starts_by_loading(&program)) {
            *chosen = program;
            if (medium->format == FORMAT_D64) {
                prefer_loader(medium, machine, chosen);
            }
            return true;
        }
        if (program.scan.starts_with_code && !has_code) {
            *chosen = program;
            has_code = true;
        }
    }
    return has_code;
}

static bool only_pokes_data(const CbmScan *scan) {
    static const uint8_t livelier[] = {CBM_TOKEN_LOAD,  CBM_TOKEN_SYS,  CBM_TOKEN_GET,
                                       CBM_TOKEN_INPUT, CBM_TOKEN_WAIT, CBM_TOKEN_RND};
    for (size_t i = 0; i < COUNT_OF(livelier); i++) {
        if (cbm_scan_uses(scan, livelier[i])) {
            return false;
        }
    }
    return cbm_scan_is_pure_basic(scan) && cbm_scan_uses(scan, CBM_TOKEN_READ) &&
           cbm_scan_uses(scan, CBM_TOKEN_POKE);
}

bool cbm_boot_sequel(const Inspection *disk, const BootProgram *first, BootProgram *sequel) {
    const Member *next = first->member + 1;
    return only_pokes_data(&first->scan) && next < disk->members + disk->member_count &&
           cbm_boot_scan(next, sequel) && sequel->scan.is_basic && !next->damaged &&
           is_reachable(disk, next) &&
           file_name_find_word(file_name_base(disk->name), cbm_boot_typed_name(next).text);
}
