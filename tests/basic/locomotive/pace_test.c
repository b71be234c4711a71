/* The built-in BASIC keeps the original's pace. Times are emulated ones, so they do not vary. */
#include "core/base.h"
#include "support/cpc_session.h"

enum { ROUNDS = 200, TOLERANCE_PERCENT = 8 };

/* The original's microseconds for one round of a loop around the statements. */
static const struct {
    const char *statements;
    unsigned microseconds;
} measured[] = {
    {"REM", 938},
    {"a=b+c*z/(b-12.5)", 7231},
    {"a%=b%*7+(b% AND 3)-b%\\2", 4843},
    {"IF b<c AND NOT b%=z THEN a=INT(c) ELSE a=0", 6257},
    {"FOR j=1 TO 5:NEXT:FOR j%=1 TO 5:NEXT j%", 14124},
    {"a%=2:WHILE a%:a%=a%-1:WEND", 6533},
    {"GOSUB 5:ON b GOSUB 5,5,5", 2996},
    {"d(7)=e(3,4)+FNf(b)", 6206},
    {"a$=LEFT$(b$,3)+MID$(b$,b,2)+CHR$(65):a=a$<b$", 8389},
    {"a=VAL(STR$(c))+LEN(b$)+INSTR(b$,\"H\")", 11616},
    {"RESTORE:READ a,a$", 4185},
    {"POKE 30000,PEEK(30001):CALL &BB1E", 2661},
};

static unsigned time_round(CpcSession *session, const char *statements) {
    ab_buffer script = {0};
    buffer_append_format(&script,
                         "`1 GOTO 10\n`5 RETURN\n`6 DATA 123,HELLO\n"
                         "`10 b=3:c=7:b%%=5:b$=\"ABCDEFGHIJ\":z=4:DEF FNf(x)=x:DIM d(9),e(5,5)\n"
                         "`20 FOR i%%=1 TO %d\n`30 %s\n`40 NEXT\n`RUN\n",
                         ROUNDS, statements);
    assert_true(cpc_session_run(session, ab_buffer_text(&script), 20));
    ab_buffer_free(&script);
    return session->microseconds / ROUNDS;
}

static void statements_take_the_measured_time(void **state) {
    ab_config config = test_config("cpc6128", firmware_of(state), "");
    CpcSession session;
    cpc_session_start(&session, create_machine(&config));
    for (size_t i = 0; i < COUNT_OF(measured); i++) {
        unsigned margin = measured[i].microseconds * TOLERANCE_PERCENT / 100;
        assert_in_range(time_round(&session, measured[i].statements),
                        measured[i].microseconds - margin, measured[i].microseconds + margin);
    }
    cpc_session_end(&session);
}

TEST(turbo_charges_next_to_nothing) {
    ab_config config = test_config("cpc6128", AB_FIRMWARE_BUILTIN, "");
    config.turbo_basic = true;
    CpcSession session;
    cpc_session_start(&session, create_machine(&config));
    assert_true(time_round(&session, measured[1].statements) < measured[1].microseconds / 50);
    cpc_session_end(&session);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(statements_take_the_measured_time),
        cmocka_unit_test(turbo_charges_next_to_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
