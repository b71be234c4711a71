/* The built-in BASIC keeps the original's pace. Times are emulated ones, so they do not vary. */
#include "basic/text/cbm_listing.h"
#include "core/base.h"
#include "support/machine.h"

enum { ROUNDS = 40, PHASE_CELL = 1000, TOLERANCE_PERCENT = 5 };

/* The original's cycles for one round of a loop around the statements, interrupts included. */
static const struct {
    const char *statements;
    unsigned cycles;
} measured[] = {
    {"REM", 1551},
    {"A=B+C*Z/(B-12.5)", 15390},
    {"IF B<C AND NOT B%=Z THEN A=INT(SQR(B))", 59927},
    {"FOR J=1 TO 10:NEXT", 15113},
    {"GOSUB 5:ON B GOSUB 5,5,900", 5575},
    {"D(7)=E(3,4)+FNF(B)", 12683},
    {"A$=LEFT$(B$,3)+MID$(B$,B,2)+CHR$(65):A=A$<B$", 17700},
    {"A=VAL(STR$(C))+LEN(B$)+ASC(B$)", 17025},
    {"RESTORE:READ A,A$", 7716},
    {"POKE 828,PEEK(829):GET A$", 11653},
    {"PRINT CHR$(19);B;TAB(8);B$", 22433},
    {"A=FRE(0)", 69818},
};

static uint64_t run_to_phase(ab_machine *machine, uint8_t phase, double most_seconds) {
    const double step = 0.0002;
    for (unsigned steps = 0; ab_machine_peek(machine, PHASE_CELL) != phase; steps++) {
        assert_true(steps * step < most_seconds);
        run_seconds(machine, step);
    }
    return ab_machine_cycle(machine);
}

/* The cycles between the program's POKE 1000,1 and its POKE 1000,2. */
static uint64_t time_program(const ab_config *config, const char *listing) {
    ab_buffer text = {0};
    ab_buffer program = {0};
    buffer_append_text(&text, listing);
    assert_true(cbm_listing_to_program(ab_buffer_bytes(&text), 0x1001, &program, NULL));
    ab_machine *machine = create_machine(config);
    assert_true(ab_machine_queue_program(machine, ab_buffer_bytes(&program), NULL));
    assert_true(ab_machine_type(machine, "run\n", NULL));
    uint64_t start = run_to_phase(machine, 1, 20);
    uint64_t end = run_to_phase(machine, 2, 60);
    ab_machine_destroy(machine);
    ab_buffer_free(&program);
    ab_buffer_free(&text);
    return end - start;
}

static unsigned time_round(const ab_config *config, const char *statements) {
    ab_buffer listing = {0};
    buffer_append_format(&listing,
                         "1 GOTO 10\n"
                         "5 RETURN\n"
                         "6 DATA 123,HELLO\n"
                         "10 B=3:C=7:B%%=5:B$=\"ABCDEFGHIJ\":Z=4:DEF FNF(X)=X\n"
                         "11 DIM D(10),E(5,5),S$(20):FOR I=0 TO 20:S$(I)=STR$(I):NEXT\n"
                         "20 POKE 1000,1:FOR I=1 TO %d\n"
                         "30 %s\n"
                         "40 NEXT:POKE 1000,2:END\n"
                         "900 RETURN\n",
                         ROUNDS, statements);
    uint64_t cycles = time_program(config, ab_buffer_text(&listing));
    ab_buffer_free(&listing);
    return (unsigned)(cycles / ROUNDS);
}

static void assert_near(uint64_t cycles, uint64_t expected) {
    uint64_t tolerance = expected * TOLERANCE_PERCENT / 100;
    assert_in_range(cycles, expected - tolerance, expected + tolerance);
}

static void statements_take_the_originals_time(void **state) {
    ab_config config = test_config("vic20", firmware_of(state), "");
    for (size_t i = 0; i < COUNT_OF(measured); i++) {
        assert_near(time_round(&config, measured[i].statements), measured[i].cycles);
    }
}

/* This is more than the guest can owe at once. */
static void a_long_garbage_collection_takes_all_its_time(void **state) {
    ab_config config = test_config("vic20", firmware_of(state), "");
    const char *listing = "10 DIM S$(550):FOR I=0 TO 550:S$(I)=CHR$(65):NEXT\n"
                          "20 POKE 1000,1:I=FRE(0):POKE 1000,2\n";
    assert_near(time_program(&config, listing), 24421026);
}

TEST(turbo_is_a_hundred_times_faster) {
    ab_config config = test_config("vic20", AB_FIRMWARE_BUILTIN, "");
    const char *listing = "10 POKE 1000,1:FOR I=1 TO 2000:A=I*I:NEXT:POKE 1000,2\n";
    uint64_t plain = time_program(&config, listing);
    config.turbo_basic = true;
    assert_in_range(time_program(&config, listing), 1, plain / 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(statements_take_the_originals_time),
        ON_BOTH_FIRMWARES(a_long_garbage_collection_takes_all_its_time),
        cmocka_unit_test(turbo_is_a_hundred_times_faster),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
