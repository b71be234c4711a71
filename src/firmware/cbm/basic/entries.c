/* The dialect's routines that machine code can enter as they are. */
#include "basic/control.h"
#include "basic/expression.h"
#include "firmware/cbm/basic/parts.h"

static const BasicRomEntry entries[] = {
    {0xC437, .routine = cbm_raise, .step = STEP_RAISE},
    {0xC43A, cbm_report_error, STEP_REPORT_ERROR, .watched = true},
    {0xC447, .routine = cbm_report_error_text},
    {0xC462, .routine = cbm_finish_error},
    {0xC469, cbm_print_message_and_line, STEP_PRINT_MESSAGE_AND_LINE, .watched = true},
    {0xC474, cbm_ready, STEP_READY, .watched = true},

    {0xC480, .routine = cbm_main_vector, .step = STEP_MAIN_VECTOR},
    {0xC483, .routine = cbm_main},
    {0xC486, .routine = cbm_typed_line_read, .step = STEP_TYPED_LINE_READ},
    {0xC48D, .routine = cbm_typed_line_started, .step = STEP_TYPED_LINE_STARTED},
    {0xC490, .routine = cbm_obey_typed_line},
    {0xC49C, .routine = cbm_edit_line},
    {0xC4A2, .routine = cbm_store_line, .step = STEP_STORE_LINE},
    {0xC52A, .routine = cbm_restart_editing, .step = STEP_RESTART_EDITING},
    {0xC560, .routine = cbm_read_line},
    {0xC579, .routine = cbm_crunch_vector},

    {0xC644, .routine = cbm_new},
    {0xC659, .routine = cbm_rewind_and_clear},
    {0xC660, .routine = cbm_clear},
    {0xC663, .routine = cbm_clear_variables},
    {0xC677, .routine = cbm_restore_and_reset},
    {0xC67A, .routine = cbm_reset_stack},

    {0xC6BD, .routine = cbm_list_range},
    {0xC6C9, .routine = cbm_list_line, .step = STEP_LIST_LINE},
    {0xC6EF, .routine = cbm_list_keyword_end},
    {0xC6F3, .routine = cbm_list_character},
    {0xC700, .routine = cbm_list_next_character},
    {0xC717, .routine = cbm_list_vector},
    {0xC71A, .routine = cbm_list_token},

    {0xC7AE, .routine = cbm_next_statement},
    {0xC7B1, .routine = cbm_pass_statement_end, .step = STEP_STOP_KEY_CHECKED},
    {0xC7E1, .routine = cbm_statement_vector, .step = STEP_STATEMENT_VECTOR},
    {0xC7E4, .routine = cbm_statement},
    {0xC7E7, .routine = cbm_statement_started, .step = STEP_STATEMENT_STARTED},
    {0xC7EA, .routine = cbm_next_statement, .step = STEP_STATEMENT_DONE},
    {0xC7ED, .routine = cbm_run_statement_in_a},
    {0xC7EF, .routine = cbm_run_token_in_a},
    {0xC7F3, .routine = cbm_run_numbered_statement},
    {0xC82C, .routine = cbm_check_stop_key},
    {0xC897, .routine = cbm_run_from_line, .step = STEP_RUN_CLEARED},

    {0xC9C4, .routine = cbm_assign_integer},
    {0xC9D6, .routine = cbm_assign_float},
    {0xC9DA, .routine = cbm_assign_string},
    {0xCA2C, .routine = cbm_assign_string},

    {0xCAD7, .routine = cbm_print_line_end},
    {0xCB1E, .routine = cbm_print_text_at_ay},
    {0xCB21, .routine = cbm_print_string},
    {0xCB24, .routine = cbm_print_characters},
    {0xCB3B, .routine = cbm_print_gap},
    {0xCB47, .routine = cbm_print_a},
    {0xCBB5, .routine = cbm_close_channel, .step = STEP_CLOSE_CHANNEL},
    {0xCBF9, .routine = cbm_ask},
    {0xDDC2, .routine = cbm_print_in_line},
    {0xDDDA, .routine = cbm_print_text_at_ay},

    {0xCD8A, .routine = basic_evaluate_number},
    {0xCD9E, .routine = basic_evaluate},
    {0xCE83, .routine = cbm_operand_vector},
    {0xCE86, .routine = cbm_next_operand, .step = STEP_OPERAND},
    {0xCE8D, .routine = cbm_operand_started, .step = STEP_OPERAND_STARTED},
    {0xCEF1, .routine = cbm_bracket},
    {0xCF28, .routine = cbm_variable_value},
    {0xCFA7, .routine = cbm_function},
    {0xD08B, .routine = cbm_find_variable},
    {0xD1B2, .routine = cbm_evaluate_subscript},
    {0xD1D1, .routine = cbm_read_subscripts},
    {0xD218, .routine = cbm_find_element},
    {0xD39E, .routine = cbm_pos},
    {0xD3F4, .routine = cbm_user_function},
    {0xD79E, .routine = cbm_evaluate_byte},
    {0xD7EB, .routine = cbm_evaluate_address_and_byte},
    {0xD7F1, .routine = cbm_evaluate_comma_byte},
    {0xD80D, .routine = cbm_peek},

    {0xE0F6, .routine = cbm_raise_kernal_error},
    {0xE109, .routine = cbm_print_a},
    {0xE144, .routine = cbm_sys_returned, .step = STEP_SYS_RETURNED},
    {0xE1D1, .routine = cbm_read_load_parameters},
    {0xE1FD, .routine = cbm_evaluate_comma_byte},
    {0xE216, .routine = cbm_read_open_parameters},
    {0xE254, .routine = cbm_read_file_name},
    {0xE257, .routine = cbm_set_file_name, .step = STEP_NAME_EVALUATED},
};

void basic_rom_install_entries(BasicRom *rom) {
    basic_rom_install(rom, entries, COUNT_OF(entries));
}
