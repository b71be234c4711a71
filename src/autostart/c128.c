/* Starts files on a C64 or a C128. */
#include "autostart/cbm_scan.h"
#include "autostart/start.h"

static bool start_program(ab_start *start, ab_error *error) {
    CbmProgram program;
    if (!cbm_program_parse(ab_buffer_bytes(&start_current(start)->members[0].content), &program,
                           error)) {
        return false;
    }
    start_add_program(start, program.address, program.body);
    start_add_typing(start, "run\n");
    return true;
}

bool c128_plan_start(ab_start *start, ab_error *error) {
    for (start->culprit = 0; start->culprit < start->file_count; start->culprit++) {
        FileFormat format = start_current(start)->format;
        if (!format_is_program(format)) {
            start->files[start->culprit].slot = format_is_cartridge(format) ? "cartridge"
                                                : format_is_tape(format)    ? "tape"
                                                                            : "drive8";
        } else if (!start_program(start, error)) {
            return false;
        }
    }
    return true;
}
