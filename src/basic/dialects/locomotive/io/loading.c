/* LOAD, RUN with a file's name, CHAIN and MERGE. */
#include "basic/dialects/locomotive/io/parts.h"

enum { EMPTY_PROGRAM_SIZE = 2 };

static void note_header(Basic *basic) {
    const Z80 *cpu = loco_cpu(basic);
    loco_set(basic, CELL_FILE_TYPE, cpu->a);
    loco_set16(basic, CELL_FILE_SIZE, cpu->bc);
    loco_set16(basic, CELL_LOAD_ADDRESS, cpu->de);
}

static bool file_is_binary(Basic *basic) {
    uint8_t type = loco_get(basic, CELL_FILE_TYPE);
    return (type & FILE_KIND) == FILE_BINARY;
}

/* Opens the file, and goes on with the step that is the form's data. */
static void open_program(Basic *basic) {
    basic_push_return(basic, loco_form_data(basic));
    loco_open_afresh(basic, INPUT_FILE);
}

/* Programs. */

static void resize_whole_program(Basic *basic, uint16_t size) {
    uint16_t first = loco_first_line(basic);
    loco_resize_program(basic, first, loco_program_size(basic), size);
    basic_write16(basic, first, 0);
}

/* Replaces the program by the open file's, or adds that. Keeps the variables, and returns. */
static void read_program(Basic *basic) {
    uint8_t type = loco_get(basic, CELL_FILE_TYPE);
    bool merging = loco_get(basic, CELL_MERGING) != 0;
    if (!merging) {
        resize_whole_program(basic, EMPTY_PROGRAM_SIZE);
        loco_set(basic, CELL_ZONE, LOCO_USUAL_ZONE);
        loco_set(basic, CELL_PROTECTED, type == FILE_PROTECTED ? UINT8_MAX : 0);
    }
    if (type != FILE_TEXT && type > (merging ? 0 : FILE_PROTECTED)) {
        basic_fail(basic, LOCO_FILE_TYPE_ERROR);
        return;
    }
    loco_set16(basic, CELL_LINE, 0);
    if (merging || type == FILE_TEXT) {
        loco_merge_file(basic);
        return;
    }
    resize_whole_program(basic, MAX(loco_get16(basic, CELL_FILE_SIZE), EMPTY_PROGRAM_SIZE));
    loco_cpu(basic)->hl = loco_first_line(basic);
    loco_call_entry(basic, CAS_IN_DIRECT, STEP_PROGRAM_READ);
}

static void program_read(Basic *basic) {
    if (loco_carry(basic)) {
        loco_close_input(basic);
        return;
    }
    basic_write16(basic, loco_first_line(basic), 0);
    resize_whole_program(basic, EMPTY_PROGRAM_SIZE);
    if (!loco_fail_if_broken(basic)) {
        basic_fail(basic, LOCO_EOF_MET);
    }
}

/* With no variables left. */
static void read_program_afresh(Basic *basic, bool merging, unsigned resume) {
    loco_expect_end(basic);
    if (basic_failed(basic)) {
        return;
    }
    loco_set(basic, CELL_MERGING, merging);
    if (!merging) {
        loco_set(basic, CELL_TRACING, 0);
    }
    loco_clear_variables(basic);
    basic_push_return(basic, resume);
    basic_call(basic, loco_reset_control, STEP_READ_PROGRAM);
}

/* A file may hold the offsets of another run's variables. */
static void run_from(Basic *basic, uint16_t line) {
    loco_forget_offsets(basic);
    basic->text = line - 1;
    basic_goto(basic, STEP_RUN_ON);
}

/* Binary files. The form's data says whether the file is to be run. */

static void take_binary(Basic *basic) {
    uint16_t address = loco_argument_or(basic, 0, loco_get16(basic, CELL_LOAD_ADDRESS));
    loco_set16(basic, CELL_LOAD_ADDRESS, address);
    if (loco_form_data(basic)) {
        loco_cpu(basic)->hl = loco_of(basic)->layout.private_steps + STEP_BOOT_LOADER;
        loco_jump_to_entry(basic, MC_BOOT_PROGRAM);
        return;
    }
    loco_make_way_for_binary(basic, address, loco_get16(basic, CELL_FILE_SIZE));
    loco_cpu(basic)->hl = address;
    loco_call_entry(basic, CAS_IN_DIRECT, STEP_BINARY_READ);
}

static void binary_read(Basic *basic) {
    if (!loco_fail_if_broken(basic)) {
        loco_close_input(basic);
    }
}

/* What MC BOOT PROGRAM calls. It is machine code because the file may replace BASIC's variables. */
static void place_boot_loader(Basic *basic) {
    enum { LD_HL_FROM = 0x2A, CALL = 0xCD, PUSH_HL = 0xE5, CALL_IF_CARRY = 0xDC, POP_HL = 0xE1 };
    enum { RET = 0xC9 };
    const LocoLayout *layout = &loco_of(basic)->layout;
    uint8_t code[BOOT_LOADER_SIZE] = {LD_HL_FROM,    0, 0, CALL,   0,  0, PUSH_HL,
                                      CALL_IF_CARRY, 0, 0, POP_HL, RET};
    write_le16(code + 1, loco_cell(basic, CELL_LOAD_ADDRESS));
    write_le16(code + 4, layout->entries[CAS_IN_DIRECT]);
    write_le16(code + 8, layout->entries[CAS_IN_CLOSE]);
    guest_place(basic->guest, layout->private_steps + STEP_BOOT_LOADER, code, sizeof code);
}

/* The statements. */

static void load_opened(Basic *basic) {
    note_header(basic);
    if (file_is_binary(basic)) {
        loco_begin_form(basic, FORM_LOAD_BINARY);
    } else {
        read_program_afresh(basic, false, STEP_READY);
    }
}

void loco_run_file(Basic *basic) {
    basic_push_return(basic, STEP_RUN_OPENED);
    loco_open_afresh(basic, INPUT_FILE);
}

static void run_opened(Basic *basic) {
    note_header(basic);
    if (file_is_binary(basic)) {
        loco_begin_form(basic, FORM_RUN_BINARY);
    } else {
        read_program_afresh(basic, false, STEP_RUN_LOADED);
    }
}

static void run_loaded(Basic *basic) {
    run_from(basic, loco_first_line(basic));
}

static void merge_opened(Basic *basic) {
    note_header(basic);
    read_program_afresh(basic, true, STEP_READY);
}

static void chain(Basic *basic) {
    loco_set(basic, CELL_MERGING, basic_accept(basic, LOCO_TOKEN_MERGE));
    open_program(basic);
}

static void chain_opened(Basic *basic) {
    note_header(basic);
    loco_begin_form(basic, FORM_CHAIN);
}

/* The line to start at, or 0, waits on the stack. */
static void chain_line_read(Basic *basic) {
    LocoRange range = {0};
    if (basic_accept(basic, ',')) {
        basic_expect(basic, LOCO_TOKEN_DELETE);
        range = loco_take_range(basic);
    }
    loco_expect_end(basic);
    if (basic_failed(basic)) {
        return;
    }
    loco_forget_functions(basic);
    loco_detach_strings(basic);
    if (range.last != 0) {
        loco_set16(basic, CELL_LINE, 0);
        loco_delete_lines(basic, range);
    }
    basic_push16(basic, loco_argument(basic, 0));
    basic_push_return(basic, STEP_CHAIN_LOADED);
    basic_call(basic, loco_reset_control, STEP_READ_PROGRAM);
}

static void chain_loaded(Basic *basic) {
    uint16_t number = basic_pop16(basic);
    run_from(basic, number == 0 ? loco_first_line(basic) : loco_require_line(basic, number));
}

void loco_install_loading(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_LOAD, NULL, open_program, STEP_LOAD_OPENED},
        {FORM_LOAD_BINARY, "[u].", take_binary, false},
        {FORM_RUN_BINARY, "[u].", take_binary, true},
        {LOCO_TOKEN_MERGE, NULL, open_program, STEP_MERGE_OPENED},
        {LOCO_TOKEN_CHAIN, NULL, chain, STEP_CHAIN_OPENED},
        {FORM_CHAIN, "[?u", chain_line_read, 0},
    };
    static const BasicStep steps[] = {
        {STEP_LOAD_OPENED, load_opened, false},   {STEP_RUN_OPENED, run_opened, false},
        {STEP_RUN_LOADED, run_loaded, false},     {STEP_BINARY_READ, binary_read, false},
        {STEP_MERGE_OPENED, merge_opened, false}, {STEP_CHAIN_OPENED, chain_opened, false},
        {STEP_CHAIN_LOADED, chain_loaded, false}, {STEP_READ_PROGRAM, read_program, false},
        {STEP_PROGRAM_READ, program_read, false},
    };
    INSTALL_PART(basic, forms, steps);
    place_boot_loader(basic);
}
