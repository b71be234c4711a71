#include "autostart/c128_clues.h"

#include <string.h>

#include "autostart/cbm_boot.h"
#include "autostart/vic20_options.h"
#include "basic/text/cbm_listing.h"
#include "basic/text/cbm_tokens.h"

enum { VIC20_CHIPS = 0x9000, VIC20_CHIPS_END = 0x97FF, C64_CHIPS = 0xD000, C64_CHIPS_END = 0xDD0F };
enum { BORDER_COLOUR = 0xD020, MMU_MODE = 0xD505, MMU_CONFIGURATION = 0xFF00 };
enum { VDC_SELECT = 0xD600, VDC_DATA = 0xD601, WRITE_VDC = 0xCDCC };
enum { JSR = 0x20, RTS = 0x60, STY = 0x8C, STA = 0x8D, STX = 0x8E, INSTRUCTION_SIZE = 3 };

static bool contains(ab_bytes bytes, const void *wanted, size_t size) {
    for (size_t i = 0; i + size <= bytes.size; i++) {
        if (memcmp(bytes.data + i, wanted, size) == 0) {
            return true;
        }
    }
    return false;
}

static bool has_instruction(ab_bytes code, uint8_t opcode, uint16_t address) {
    uint8_t instruction[INSTRUCTION_SIZE] = {opcode};
    write_le16(instruction + 1, address);
    return contains(code, instruction, sizeof instruction);
}

static bool stores_to(ab_bytes code, uint16_t address) {
    return has_instruction(code, STA, address) || has_instruction(code, STX, address) ||
           has_instruction(code, STY, address);
}

/* After the signature come an address, a bank, a count of further blocks, a message, a file's name
 * and code. A sector that only shows its message starts nothing. */
static BootSector kind_of_sector(const uint8_t *block) {
    enum { BLOCK_COUNT = 6, MESSAGE = 7, Z80_ENTRY = 0xFFEE };
    ab_bytes sector = {block, CBM_BLOCK_SIZE};
    if (!bytes_start_with(sector, "CBM")) {
        return BOOT_NONE;
    }
    const uint8_t *end = memchr(block + MESSAGE, 0, CBM_BLOCK_SIZE - MESSAGE - 2);
    if (block[BLOCK_COUNT] == 0 && end && end[1] == 0 && end[2] == RTS) {
        return BOOT_NONE;
    }
    return stores_to(sector, Z80_ENTRY) ? BOOT_CPM : BOOT_PROGRAM;
}

/* CP/M's disks for the 1581 have a drive program that passes off another block as the first. */
BootSector c128_boot_sector(const CbmDisk *disk) {
    const CbmBlock first = {1, 0};
    const CbmBlock stand_in = {40, 5};
    bool boots_cpm = disk->geometry->kind == CBM_D81 &&
                     kind_of_sector(cbm_disk_block(disk, stand_in)) == BOOT_CPM;
    return boots_cpm ? BOOT_CPM : kind_of_sector(cbm_disk_block(disk, first));
}

static bool pokes(const CbmScan *scan, uint32_t lowest, uint32_t highest) {
    return cbm_scan_uses(scan, CBM_TOKEN_POKE) && cbm_scan_has_number(scan, lowest, highest);
}

bool c128_listing_is_basic_7(ab_bytes listing) {
    static const char *const statements[] = {
        "GRAPHIC", "SCNCLR", "COLOR",  "CIRCLE", "BOX",   "CHAR",     "FAST",  "SLOW",   "BANK",
        "LOOP",    "BEND",   "SLEEP",  "GETKEY", "TRAP",  "BLOAD",    "DLOAD", "DOPEN#", "RREG",
        "SPRITE",  "MOVSPR", "SPRSAV", "PLAY",   "TEMPO", "ENVELOPE", "VOL",   "FILTER"};
    ab_buffer program = {0};
    CbmScan scan;
    bool is_candidate = cbm7_listing_to_program(listing, C128_BASIC_START, &program, NULL) &&
                        cbm_scan(ab_buffer_bytes(&program), &scan, NULL) &&
                        !pokes(&scan, VIC20_CHIPS, VIC20_CHIPS_END);
    bool found = false;
    for (size_t i = 0; is_candidate && !found && i < COUNT_OF(statements); i++) {
        found = cbm_scan_has_statement(&scan, statements[i]);
    }
    ab_buffer_free(&program);
    return found;
}

static void decide(Inspection *inspection, const char *machine, const char *reason) {
    inspection->machine = machine;
    inspection->machine_reason = reason;
}

static void guess_for_listing(Inspection *inspection) {
    BootProgram program;
    if (c128_listing_is_basic_7(inspection->file->content)) {
        decide(inspection, "c128", "the listing has statements of BASIC 7.0");
    } else if (cbm_boot_scan(&inspection->members[0], &program) &&
               pokes(&program.scan, C64_CHIPS, C64_CHIPS_END) &&
               !pokes(&program.scan, VIC20_CHIPS, VIC20_CHIPS_END)) {
        decide(inspection, "c64", "the listing POKEs, and has addresses of the C64's chips");
    }
}

/* The machine with the most BASIC programs wins, if it is emulated; of equals, the earlier here. */
static void guess_from_basic(Inspection *inspection) {
    static const char *const machines[][2] = {
        {"vic20", NULL},
        {"c128", "the program loads at $1C01 or $4001"},
        {"c64", "the program loads at $0801"},
    };
    size_t votes[COUNT_OF(machines)] = {0};
    for (size_t i = 0; i < inspection->member_count; i++) {
        BootProgram program;
        const char *machine = cbm_boot_scan(&inspection->members[i], &program)
                                  ? cbm_scan_machine(&program.scan)
                                  : NULL;
        inspection->machine = inspection->machine ? inspection->machine : machine;
        for (size_t known = 0; machine && known < COUNT_OF(machines); known++) {
            votes[known] += strcmp(machine, machines[known][0]) == 0;
        }
    }
    for (size_t known = 0, most = 0; known < COUNT_OF(machines); known++) {
        if (votes[known] > most) {
            most = votes[known];
            decide(inspection, machines[known][0], machines[known][1]);
        }
    }
}

static bool keeps_c64_error_vector(const CbmProgram *program) {
    enum { ERROR_VECTOR = 0x0300, C64_ERROR_ROUTINE = 0xE38B };
    size_t offset = (size_t)ERROR_VECTOR - program->address;
    return offset < program->body.size - 1 &&
           read_le16(program->body.data + offset) == C64_ERROR_ROUTINE;
}

static void guess_from_code(Inspection *inspection, const CbmScan *scan) {
    ab_bytes code = scan->program.body;
    if (cbm_scan_has_sys_line_at(scan, C64_BASIC_START)) {
        decide(inspection, "c64", "the program has a SYS line at $0801");
        return;
    }
    if (!scan->starts_with_code && !scan->takes_over) {
        return;
    }
    if (stores_to(code, MMU_CONFIGURATION) || stores_to(code, MMU_MODE) ||
        stores_to(code, VDC_SELECT)) {
        decide(inspection, "c128", "the machine code writes to the MMU or the VDC");
    } else if (stores_to(code, BORDER_COLOUR)) {
        decide(inspection, "c64", "the machine code writes to the VIC-II");
    } else if (keeps_c64_error_vector(&scan->program)) {
        decide(inspection, "c64", "it loads over BASIC's vectors with the C64's values");
    } else if (scan->starts_with_code && !vic20_can_hold(&scan->program)) {
        decide(inspection, "c64", "the machine code loads where a VIC-20 has no RAM");
    }
}

void cbm_guess_machine(Inspection *inspection) {
    if (inspection->boot_sector != BOOT_NONE) {
        decide(inspection, "c128", "the disk has a boot sector");
    } else if (inspection->format == FORMAT_LISTING) {
        guess_for_listing(inspection);
    } else {
        guess_from_basic(inspection);
    }
    for (size_t i = 0; !inspection->machine && i < inspection->member_count; i++) {
        BootProgram program;
        if (cbm_boot_scan(&inspection->members[i], &program)) {
            guess_from_code(inspection, &program.scan);
        }
    }
    if (!inspection->machine && inspection->is_large_disk) {
        decide(inspection, "c128", "the disk is for a 1571 or 1581");
    }
}

static bool basic_names(const CbmScan *scan, uint16_t address, const char *in_hex) {
    return cbm_scan_has_number(scan, address, address) ||
           (scan->is_basic && contains(scan->program.body, in_hex, strlen(in_hex)));
}

const char *c128_reason_for_80_columns(const CbmScan *scan) {
    ab_bytes code = scan->program.body;
    if ((stores_to(code, VDC_SELECT) && stores_to(code, VDC_DATA)) ||
        has_instruction(code, JSR, WRITE_VDC) || basic_names(scan, VDC_SELECT, "\"D600\"") ||
        basic_names(scan, WRITE_VDC, "\"CDCC\"")) {
        return "the program uses the VDC";
    }
    if (cbm_scan_has_statement(scan, "GRAPHIC5")) {
        return "the program has GRAPHIC 5";
    }
    return cbm_scan_has_statement(scan, "FAST") && !cbm_scan_has_statement(scan, "SLOW")
               ? "the program has FAST, which blanks the 40-column screen, and no SLOW"
               : NULL;
}
