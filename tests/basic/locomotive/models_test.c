/* What programs rely on in each model: its system variables, and a few places in its BASIC ROM. */
#include "support/cpc_checks.h"
#include "support/cpc_session.h"

enum { CODE = 0x9000, CALL = 0xCD, JP = 0xC3 };

static void assert_dialogue(CpcSession *session, const char *dialogue) {
    buffer_resize(&session->transcript, 0);
    assert_true(cpc_session_run(session, dialogue, 10));
    assert_string_equal(ab_buffer_text(&session->transcript), dialogue);
}

static ab_machine *start(CpcSession *session, CpcModel model, ab_firmware firmware) {
    ab_config config = test_config(cpc_model_name(model), firmware, "");
    cpc_session_start(session, create_machine(&config));
    return session->machine;
}

static void variables_lie_where_the_model_has_them(void **state) {
    static const char later[] = "`?himem;fre(0)\n 42619  42249 \n~\n"
                                "`10 a%=5:error 9\n`run\nSubscript out of range in 10\n~\n"
                                "`@AE5E 10\nAE5E 7B A6 FB A6 40 00 6F 01 81 01 81 01 87 01 87 01\n"
                                "`@AD8C 5\nAD8C 72 01 7A 01 09\n";
    static const char on_464[] = "`?himem;fre(0)\n 43903  43533 \n~\n"
                                 "`10 a%=5:error 9\n`run\nSubscript out of range in 10\n~\n"
                                 "`@AE7F C\nAE7F 40 00 6F 01 81 01 81 01 87 01 87 01\n"
                                 "`@ADA6 5\nADA6 72 01 7A 01 09\n";
    for (CpcModel model = 0; model < CPC_MODELS; model++) {
        CpcSession session;
        start(&session, model, firmware_of(state));
        assert_dialogue(&session, model == CPC_464 ? on_464 : later);
        cpc_session_end(&session);
    }
}

static void machine_code_can_raise_run_and_return_to_ready(void **state) {
    static const struct {
        uint16_t raise, run, ready;
    } places[CPC_MODELS] = {
        {0xCA94, 0xE9BD, 0xC064}, {0xCB58, 0xEA7D, 0xC058}, {0xCB55, 0xEA78, 0xC058}};
    for (CpcModel model = 0; model < CPC_MODELS; model++) {
        CpcSession session;
        ab_machine *machine = start(&session, model, firmware_of(state));
        /* LD A,E */
        POKE(CODE, CALL, WORD(KL_U_ROM_ENABLE), 0x7B, JP, WORD(places[model].raise));
        assert_dialogue(&session, "`10 ?\"ran\";a\n`call &9000,13\nType mismatch\n~\n");
        /* LD HL,a zero: XOR A */
        POKE(CODE + 3, 0x21, WORD(CODE + 10), 0xAF, JP, WORD(places[model].run), 0);
        assert_dialogue(&session, "`a=1:call &9000\nran 0 \n~\n");
        POKE(CODE + 3, JP, WORD(places[model].ready));
        assert_dialogue(&session, "`call &9000:?1\n~\n");
        cpc_session_end(&session);
    }
}

static void loaders_can_set_memory_run_a_line_and_type_one(void **state) {
    enum { LD_DE = 0x11, LD_HL = 0x21, TEXT = CODE + 0x20, SECOND_LINE = 0x177 };
    static const struct {
        uint16_t run_from, take_memory;
    } places[CPC_MODELS] = {[CPC_664] = {0xEAA3, 0xF544}, [CPC_6128] = {0xEA9E, 0xF53F}};
    for (CpcModel model = CPC_664; model < CPC_MODELS; model++) {
        CpcSession session;
        ab_machine *machine = start(&session, model, firmware_of(state));
        POKE(CODE, CALL, WORD(KL_U_ROM_ENABLE), LD_DE, WORD(SECOND_LINE - 1), JP,
             WORD(places[model].run_from));
        assert_dialogue(&session, "`10 ?1\n`20 ?2;a\n`a=1:call &9000\n 2  0 \n~\n");
        POKE(CODE + 3, LD_HL, WORD(TEXT), JP, WORD(0xC0B4));
        POKE(TEXT, '?', '7', 0);
        assert_dialogue(&session, "`call &9000\n\n 7 \n~\n");
        POKE(CODE + 3, LD_DE, WORD(0x40), LD_HL, WORD(9999), JP, WORD(places[model].take_memory));
        assert_dialogue(&session, "`call &9000:clear:?himem;fre(0)\n 9999  9610 \n~\n");
        cpc_session_end(&session);
    }
}

static void the_basic_command_starts_afresh(void **state) {
    ab_machine *machine = boot_cpc("cpc6128", firmware_of(state), "");
    type_text(machine, "10 rem\nmemory 9999:|basic\n");
    run_seconds(machine, 2);
    type_text(machine, "?himem;fre(0)\n");
    run_until_text(machine, " 42619  42249", 1);
    ab_machine_destroy(machine);
}

TEST(the_464_has_the_later_keywords) {
    CpcSession session;
    start(&session, CPC_464, AB_FIRMWARE_BUILTIN);
    assert_dialogue(&session,
                    "`clear input:mask 255:graphics pen 2:move 9,9:fill 3:?test(9,9);derr\n"
                    " 3  0 \n~\n");
    cpc_session_end(&session);
}

/* The original 1.1 never ends a WAIT that has a third argument. */
TEST(wait_can_invert_the_port) {
    CpcSession session;
    start(&session, CPC_6128, AB_FIRMWARE_BUILTIN);
    assert_dialogue(&session, "`wait &f500,1:wait &f500,1,1:?inp(&f500) and 1\n 0 \n~\n");
    cpc_session_end(&session);
}

static void a_patched_poll_is_called_before_each_statement(void **state) {
    CpcSession session;
    ab_machine *machine = start(&session, CPC_6128, firmware_of(state));
    /* PUSH HL: LD HL,a count: INC (HL): POP HL: OR A: RET */
    POKE(CODE, 0xE5, 0x21, WORD(CODE + 8), 0x34, 0xE1, 0xB7, 0xC9, 0);
    POKE(KL_POLL_SYNCHRONOUS, JP, WORD(CODE));
    assert_dialogue(&session, "`a=1:a=2:?peek(&9008)\n 3 \n~\n");
    cpc_session_end(&session);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(variables_lie_where_the_model_has_them),
        ON_BOTH_FIRMWARES(machine_code_can_raise_run_and_return_to_ready),
        ON_BOTH_FIRMWARES(loaders_can_set_memory_run_a_line_and_type_one),
        ON_BOTH_FIRMWARES(the_basic_command_starts_afresh),
        cmocka_unit_test(the_464_has_the_later_keywords),
        cmocka_unit_test(wait_can_invert_the_port),
        ON_BOTH_FIRMWARES(a_patched_poll_is_called_before_each_statement),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
