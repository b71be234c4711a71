/* What can be told about a Commodore program without running it. */
#ifndef AUTOSTART_CBM_SCAN_H
#define AUTOSTART_CBM_SCAN_H

#include "media/cbm_program.h"

typedef struct CbmScan {
    CbmProgram program;
    bool starts_with_code; /* no BASIC, and its first bytes read as 6502 instructions */
    bool takes_over; /* it loads over a vector or the stack, and points that at its own code */

    bool is_basic;
    uint16_t basic_start; /* the load address, or one more if the zero before BASIC was saved too */
    size_t basic_size;    /* of the lines and their end mark; machine code or data may follow */
    unsigned line_count;
    bool cut_off;
    uint16_t last_line;   /* the number of the last line that was begun */
    int32_t sys_target;   /* of the first SYS, if it is a plain number; else -1 */
    size_t array_bytes;   /* what its DIMs of fixed size take */
    bool has_open_arrays; /* a DIM's size is computed */
    bool keywords[0x80];  /* the tokens in use, less $80 */
} CbmScan;

/* `file` is a .prg, and must outlive the scan. */
bool cbm_scan(ab_bytes file, CbmScan *scan, ab_error *error);

static inline bool cbm_scan_uses(const CbmScan *scan, unsigned token) {
    return scan->keywords[token & 0x7F];
}

/* BASIC with nothing after its lines, which runs wherever it is loaded. */
bool cbm_scan_is_pure_basic(const CbmScan *scan);
/* Whether its BASIC holds a whole number in this range, outside text, remarks and line numbers. */
bool cbm_scan_has_number(const CbmScan *scan, uint32_t lowest, uint32_t highest);
/* Whether its BASIC has this statement, outside text and remarks. `statement` is in capitals, and
 * is compared as BASIC 7.0. An assignment to a name that merely starts so does not count. */
bool cbm_scan_has_statement(const CbmScan *scan, const char *statement);
/* Some programs load below BASIC, with a screen or code for the tape buffer, and are started by RUN
 * all the same. */
bool cbm_scan_has_sys_line_at(const CbmScan *scan, uint16_t basic_start);
/* Whether the program's bytes spell the name, as they must if it loads that file. */
bool cbm_scan_mentions(const CbmScan *scan, const CbmName *name);
/* The machine whose BASIC starts where this program does: "vic20", "c64", "c128", "plus4" or "pet";
 * NULL for any other program. */
const char *cbm_scan_machine(const CbmScan *scan);

#endif
