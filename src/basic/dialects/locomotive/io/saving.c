/* SAVE. */
#include "basic/dialects/locomotive/io/parts.h"
#include "basic/text/locomotive_keywords.h"

static void save(Basic *basic) {
    basic_push_return(basic, STEP_SAVE_OPENED);
    loco_open_afresh(basic, OUTPUT_FILE);
}

static void write_memory(Basic *basic, uint8_t type, uint16_t start, uint16_t size,
                         uint16_t entry) {
    Z80 *cpu = loco_cpu(basic);
    cpu->a = type;
    cpu->hl = start;
    cpu->de = size;
    cpu->bc = entry;
    loco_call_entry(basic, CAS_OUT_DIRECT, STEP_SAVE_WRITTEN);
}

static void written(Basic *basic) {
    if (!loco_fail_if_broken(basic)) {
        loco_close_output(basic);
    }
}

static void save_binary(Basic *basic) {
    write_memory(basic, FILE_BINARY, loco_argument(basic, 0), loco_argument(basic, 1),
                 loco_argument(basic, 2));
}

static void save_tokens(Basic *basic, uint8_t type) {
    loco_expect_end(basic);
    loco_forget_addresses(basic);
    write_memory(basic, type, loco_first_line(basic), loco_program_size(basic), 0);
}

static void save_text(Basic *basic) {
    loco_expect_end(basic);
    loco_push_form(basic, LOCO_TOKEN_CLOSEOUT);
    loco_push_stream(basic, loco_get(basic, CELL_OUTPUT_STREAM));
    loco_push_listing(basic, (LocoRange){1, LOCO_MAX_LINE_NUMBER});
    loco_push_stream(basic, LOCO_FILE_STREAM);
    basic_return(basic);
}

/* The tokeniser has taken the letter for a variable's name. 0 if there is none. */
static uint8_t take_letter(Basic *basic) {
    enum { NAME_OFFSET = 3 };
    if (basic_current(basic) != LOCO_TOKEN_VARIABLE) {
        return 0;
    }
    basic->text += NAME_OFFSET;
    return loco_upper(basic_read(basic, basic->text++) ^ LOCO_LAST_IN_NAME);
}

static void opened(Basic *basic) {
    if (!basic_accept(basic, ',')) {
        save_tokens(basic, 0);
        return;
    }
    switch (take_letter(basic)) {
    case 'A': save_text(basic); break;
    case 'B': loco_begin_form(basic, FORM_SAVE_BINARY); break;
    case 'P': save_tokens(basic, FILE_PROTECTED); break;
    default: basic_fail(basic, LOCO_SYNTAX_ERROR);
    }
}

void loco_install_saving(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_SAVE, NULL, save, 0},
        {FORM_SAVE_BINARY, ",u,u[u].", save_binary, 0},
    };
    static const BasicStep steps[] = {
        {STEP_SAVE_OPENED, opened, false},
        {STEP_SAVE_WRITTEN, written, false},
    };
    INSTALL_PART(basic, forms, steps);
}
