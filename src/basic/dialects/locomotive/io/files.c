/* Opening and closing files on tape or disc, EOF and CAT. */
#include "basic/dialects/locomotive/io/parts.h"

bool loco_fail_if_broken(Basic *basic) {
    if (loco_carry(basic) || !loco_zero(basic)) {
        return false;
    }
    loco_set(basic, CELL_DERR, loco_cpu(basic)->a);
    basic_fail(basic, LOCO_BROKEN_IN);
    return true;
}

void loco_abandon_files(Basic *basic) {
    basic_push_return(basic, STEP_FILES_ABANDONED);
    loco_push_call(basic, (LocoCall){CAS_OUT_ABANDON, .a = 0});
    loco_jump_to_entry(basic, CAS_IN_ABANDON);
}

static void files_abandoned(Basic *basic) {
    loco_release_buffer(basic, BOTH_FILES);
    basic_return(basic);
}

/* A name that starts with "!" turns the tape's messages off. The form's data is the LocoFile. */
static void open_file(Basic *basic) {
    LocoFile file = loco_form_data(basic);
    uint16_t buffer = loco_claim_buffer(basic, file);
    BasicString name = loco_release_string(basic, loco_argument(basic, 0));
    bool quiet = name.length > 0 && basic_read(basic, name.address) == '!';
    if (file == OUTPUT_FILE) {
        loco_set(basic, CELL_FILE_COLUMN, 1);
    }
    basic_push_return(basic, STEP_FILE_OPENED);
    loco_push_call(basic, (LocoCall){file == OUTPUT_FILE ? CAS_OUT_OPEN : CAS_IN_OPEN,
                                     .bc = (uint16_t)((name.length - quiet) << 8), .de = buffer,
                                     .hl = (uint16_t)(name.address + quiet)});
    loco_cpu(basic)->a = quiet ? UINT8_MAX : 0;
    loco_jump_to_entry(basic, CAS_NOISY);
}

static void file_opened(Basic *basic) {
    if (!loco_carry(basic) && !loco_fail_if_broken(basic)) {
        basic_fail(basic, LOCO_FILE_ALREADY_OPEN);
    }
    basic_return(basic);
}

void loco_open_afresh(Basic *basic, LocoFile file) {
    loco_push_form(basic, file == OUTPUT_FILE ? LOCO_TOKEN_OPENOUT : FORM_OPEN_INPUT);
    loco_abandon_files(basic);
}

static void open_for_input(Basic *basic) {
    basic_push_return(basic, STEP_OPENIN_OPENED);
    open_file(basic);
}

static void opened_for_input(Basic *basic) {
    if (loco_cpu(basic)->a != FILE_TEXT) {
        basic_fail(basic, LOCO_FILE_TYPE_ERROR);
    }
    basic_return(basic);
}

void loco_close_input(Basic *basic) {
    loco_call_entry(basic, CAS_IN_CLOSE, STEP_INPUT_CLOSED);
}

static void input_closed(Basic *basic) {
    loco_release_buffer(basic, INPUT_FILE);
    basic_return(basic);
}

void loco_close_output(Basic *basic) {
    loco_call_entry(basic, CAS_OUT_CLOSE, STEP_OUTPUT_CLOSED);
}

static void output_closed(Basic *basic) {
    if (!loco_fail_if_broken(basic)) {
        loco_release_buffer(basic, OUTPUT_FILE);
        basic_return(basic);
    }
}

static void catalogue(Basic *basic) {
    basic_call(basic, loco_abandon_files, STEP_CAT_BEGIN);
}

static void begin_catalogue(Basic *basic) {
    loco_cpu(basic)->de = loco_claim_buffer(basic, OUTPUT_FILE);
    loco_call_entry(basic, CAS_CATALOG, STEP_OUTPUT_CLOSED);
}

static void test_end(Basic *basic) {
    loco_call_entry(basic, CAS_TEST_EOF, STEP_EOF_TESTED);
}

static void end_tested(Basic *basic) {
    if (!loco_fail_if_broken(basic)) {
        loco_set_integer(basic, loco_carry(basic) ? 0 : -1);
        basic_return(basic);
    }
}

void loco_install_files(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_OPENIN, "s", open_for_input, INPUT_FILE},
        {FORM_OPEN_INPUT, "s", open_file, INPUT_FILE},
        {LOCO_TOKEN_OPENOUT, "s", open_file, OUTPUT_FILE},
        {LOCO_TOKEN_CLOSEIN, NULL, loco_close_input, 0},
        {LOCO_TOKEN_CLOSEOUT, NULL, loco_close_output, 0},
        {LOCO_TOKEN_CAT, NULL, catalogue, 0},
        {LOCO_FUNCTION_EOF, NULL, test_end, 0},
    };
    static const BasicStep steps[] = {
        {STEP_FILES_ABANDONED, files_abandoned, false}, {STEP_FILE_OPENED, file_opened, false},
        {STEP_OPENIN_OPENED, opened_for_input, false},  {STEP_INPUT_CLOSED, input_closed, false},
        {STEP_OUTPUT_CLOSED, output_closed, false},     {STEP_CAT_BEGIN, begin_catalogue, false},
        {STEP_EOF_TESTED, end_tested, false},
    };
    INSTALL_PART(basic, forms, steps);
}
