/* Compares conversions and text with the routines inside the 6128's BASIC. See
 * support/cpc_floats.h. firmware/cpc/maths_test.c does the same for the arithmetic. */
#include <stdio.h>
#include <string.h>

#include "basic/numbers/locomotive_text.h"
#include "support/cpc_floats.h"

/* Places in the original BASIC and its RAM. */
enum {
    BASIC_ROM = 0xC000,
    RAISE_ERROR = 0xCB55,
    WARN_OF_DIVISION = 0xCBB5,
    WARN_OF_OVERFLOW = 0xCBBE,
    PARSE_FIELD = 0xF448,
    PRINT_FIELD = 0xEF6A,
    VALUE_TYPE = 0xB09F,
    VALUE = 0xB0A0,
};
enum { IMPROPER_ARGUMENT = 5, OVERFLOW = 6, DIVISION_BY_ZERO = 11 };
enum { INTEGER_TYPE = 2, REAL_TYPE = 5 };
enum { MATCH_TYPES_US = 55 }; /* the interpreter's share of an operator */
enum { LEFT = 0x8000, ERROR_CODE = 0x8010, TEXT = 0x8100, TEXT_SIZE = 48 };

typedef enum Kind { OPERATOR, WHOLE, ROUND, CINT, UNT, PARSE, PRINT, FIELD } Kind;

typedef struct Subject {
    FloatRecord record;
    Kind kind;
    uint16_t address;
    union {
        NumberOperator *operation;
        LocomotiveNumber (*whole)(Number, NumberWork *);
        LocomotiveParsed (*parse)(ab_bytes, NumberWork *);
        size_t (*print)(LocomotiveNumber, char[NUMBER_TEXT_SIZE], NumberWork *);
    };
} Subject;

static const Subject subjects[] = {
    {{"+", 0x2CC05C40, 277}, OPERATOR, 0xFD0C, .operation = locomotive_float_add},
    {{"-", 0xC12A2618, 288}, OPERATOR, 0xFD21, .operation = locomotive_float_subtract},
    {{"*", 0xCBCBC0CA, 1013}, OPERATOR, 0xFD35, .operation = locomotive_float_multiply},
    {{"/", 0x22B55309, 1382}, OPERATOR, 0xFD52, .operation = locomotive_float_divide},
    {{"INT", 0x60EC74B6, 425}, WHOLE, 0xFE13, .whole = locomotive_float_int},
    {{"FIX", 0xBC34620B, 412}, WHOLE, 0xFE0E, .whole = locomotive_float_fix},
    {{"ROUND", 0x9BA024AB, 2505}, ROUND, 0xFDD5, .whole = NULL},
    {{"CINT", 0x67B0FFE1, 278}, CINT, 0xFEB6, .whole = NULL},
    {{"UNT", 0x67242398, 261}, UNT, 0xFEEB, .whole = NULL},
    {{"VAL", 0xFF326BC9, 3313}, PARSE, 0xED6F, .parse = locomotive_parse},
    {{"constant", 0xDCF54BBC, 2478}, PARSE, 0xED92, .parse = locomotive_parse_constant},
    {{"PRINT", 0x6EC71769, 3871}, PRINT, 0xEF68, .print = locomotive_print},
    {{"LIST", 0xEBD52CB5, 3865}, PRINT, 0xEF5A, .print = locomotive_print_in_full},
    {{"USING", 0xFBED5148, 3578}, FIELD, PRINT_FIELD, .print = NULL},
};

typedef struct Question {
    LocomotiveNumber value;
    Number left;
    int places;
    char text[TEXT_SIZE];
} Question;

typedef struct Outcome {
    LocomotiveNumber value;
    char text[LOCOMOTIVE_FIELD_TEXT_SIZE];
    size_t used;
    unsigned base; /* 0 if the text was not valid */
    unsigned error;
    unsigned microseconds;
} Outcome;

/* Up to `most` characters out of `choice`. */
static void add_some(char *text, const char *choice, unsigned most, uint32_t *seed) {
    size_t length = strlen(text);
    for (unsigned i = random_bits(seed) % (most + 1); i > 0 && length < TEXT_SIZE - 1; i--) {
        text[length++] = choice[random_bits(seed) % strlen(choice)];
    }
}

static void add_one_of(char *text, const char *const *choice, size_t count, uint32_t *seed) {
    size_t length = strlen(text);
    snprintf(text + length, TEXT_SIZE - length, "%s", choice[random_bits(seed) % count]);
}

static void make_number_text(char *text, uint32_t *seed) {
    static const char *const starts[] = {"", "", "", "", "-", " + ", "\t", "000", "3276"};
    static const char *const radixes[] = {"&", "&h", "&X", "& x ", "-&"};
    static const char *const exponents[] = {"", "", "", "E", "e-", " E + ", "E-3", "e3"};
    unsigned form = random_bits(seed) % 8;
    if (form == 0) {
        add_some(text, "0123456789..eE+-&hxaF \n,", 8, seed);
    } else if (form == 1) {
        add_one_of(text, radixes, COUNT_OF(radixes), seed);
        add_some(text, "01", random_bits(seed) % 19, seed);
        add_some(text, "0123456789abcDEFg", 5, seed);
    } else {
        add_one_of(text, starts, COUNT_OF(starts), seed);
        add_some(text, "01234567890123456789 ", form * 2, seed);
        add_some(text, ".", 1, seed);
        add_some(text, "00123456789", random_bits(seed) % 14, seed);
        add_one_of(text, exponents, COUNT_OF(exponents), seed);
        add_some(text, "0123456789", form / 2, seed);
    }
}

static void make_field_text(char *text, uint32_t *seed) {
    static const char *const starts[] = {"#",  "#",   "",          "+",      "**",
                                         "$$", "**$", "+\xA3\xA3", "+**\xA3"};
    static const char *const ends[] = {"", "", "", "-", "+", "^^^^", "^^^^-", "^^^^+", "^^^"};
    if (random_bits(seed) % 8 == 0) {
        add_some(text, "##.,+-*$^", 6, seed);
        return;
    }
    add_one_of(text, starts, COUNT_OF(starts), seed);
    add_some(text, "#####,", random_bits(seed) % 20, seed);
    add_some(text, ".", 1, seed);
    add_some(text, "#", random_bits(seed) % 20, seed);
    add_one_of(text, ends, COUNT_OF(ends), seed);
}

static Question make_question(const Subject *subject, uint32_t seed) {
    Question question = {.value = {.real = random_float(&seed), .is_real = true}};
    question.left = random_partner(question.value.real, &seed);
    question.places = random_bits(&seed) % 4 ? (int)(random_bits(&seed) % 9) - 2
                                             : (int)(random_bits(&seed) % 79) - 39;
    if ((subject->kind == PRINT || subject->kind == FIELD) && random_bits(&seed) % 4 == 0) {
        int16_t integer = (int16_t)random_bits(&seed);
        question.value =
            (LocomotiveNumber){.integer = (int16_t)(integer / (1 << random_bits(&seed) % 16))};
    }
    while (subject->kind == FIELD && question.text[0] == '\0') {
        make_field_text(question.text, &seed);
    }
    if (subject->kind == PARSE) {
        make_number_text(question.text, &seed);
    }
    return question;
}

static Outcome ask_ours(const Subject *subject, const Question *question) {
    static const unsigned codes[] = {[NUMBER_OVERFLOW] = OVERFLOW,
                                     [NUMBER_DIVISION_BY_ZERO] = DIVISION_BY_ZERO,
                                     [NUMBER_ILLEGAL_QUANTITY] = IMPROPER_ARGUMENT};
    Outcome outcome = {0};
    NumberWork work = {0};
    Number real = question->value.real;
    ab_bytes text = {(const uint8_t *)question->text, strlen(question->text)};
    LocomotiveParsed parsed;
    LocomotiveField field;
    size_t length = 0;
    switch (subject->kind) {
    case OPERATOR:
        outcome.value.real = subject->operation(question->left, real, &work);
        outcome.value.is_real = true;
        break;
    case WHOLE: outcome.value = subject->whole(real, &work); break;
    case ROUND: outcome.value = locomotive_float_round(real, question->places, &work); break;
    case CINT: outcome.value.integer = locomotive_float_to_int16(real, &work); break;
    case UNT: outcome.value.integer = (int16_t)locomotive_float_to_address(real, &work); break;
    case PARSE:
        parsed = subject->parse(text, &work);
        outcome = (Outcome){parsed.number, "", parsed.used, parsed.valid ? parsed.base : 0, 0, 0};
        break;
    case PRINT:
        length = subject->print(question->value, outcome.text, &work);
        assert_int_equal(length, strlen(outcome.text));
        break;
    case FIELD:
        outcome.used = locomotive_parse_field(text, &field, &work);
        if (outcome.used > 0) {
            locomotive_print_field(question->value, &field, outcome.text, &work);
        }
        break;
    }
    outcome.error = codes[work.error];
    outcome.microseconds = work.cycles / OS_CYCLES_PER_MICROSECOND;
    return outcome;
}

static ab_machine *original;

#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)

/* The rig, with BASIC switched on. A warning or an error only leaves its code, and an error returns
 * to the rig. */
static void start_original(void) {
    enum { PUSH_AF = 0xF5, POP_AF = 0xF1, LD_A = 0x3E, STORE_A = 0x32, LD_SP = 0x31, RET = 0xC9 };
    enum { SLOT = 5, ROM_SIZE = 0x4000 };
    static uint8_t basic[ROM_SIZE];
    ab_machine *booted = boot_cpc("cpc6128", AB_FIRMWARE_ORIGINAL, "");
    memcpy(basic, cpc_of(booted)->memory.basic_rom, sizeof basic);
    ab_machine_destroy(booted);

    original = start_quiet_rig("cpc6128", AB_FIRMWARE_ORIGINAL);
    unsigned stack = cpc_of(original)->cpu.sp - 2U;
    const uint8_t error[] = {STORE_A, WORD(ERROR_CODE), LD_SP, WORD(stack), RET};
    uint8_t warning[] = {PUSH_AF, LD_A, OVERFLOW, STORE_A, WORD(ERROR_CODE), POP_AF, RET};
    memcpy(basic + RAISE_ERROR - BASIC_ROM, error, sizeof error);
    memcpy(basic + WARN_OF_OVERFLOW - BASIC_ROM, warning, sizeof warning);
    warning[2] = DIVISION_BY_ZERO;
    memcpy(basic + WARN_OF_DIVISION - BASIC_ROM, warning, sizeof warning);
    assert_true(cpc_add_rom(cpc_of(original), SLOT, (ab_bytes){basic, sizeof basic}, NULL));
    cpc_rig_call_address(original, KL_ROM_SELECT, (CpcRegisters){.c = SLOT});
}

static Outcome ask_original(const Subject *subject, const Question *question) {
    Outcome outcome = {0};
    uint8_t *ram = cpc_rig_ram(original);
    ram[ERROR_CODE] = 0;
    ram[VALUE_TYPE] = question->value.is_real ? REAL_TYPE : INTEGER_TYPE;
    poke_float(original, VALUE, question->value.real);
    if (!question->value.is_real) {
        write_le16(ram + VALUE, (uint16_t)question->value.integer);
    }
    poke_float(original, LEFT, subject->kind == ROUND ? question->value.real : question->left);
    memcpy(ram + TEXT, question->text, TEXT_SIZE);

    CpcRegisters in = {.hl = subject->kind == PARSE ? TEXT : LEFT};
    in.bc = (uint16_t)((uint8_t)question->places << 8 | REAL_TYPE);
    if (subject->kind == FIELD) {
        in = (CpcRegisters){.de = TEXT, .b = (uint8_t)strlen(question->text)};
        in = cpc_rig_call_address(original, PARSE_FIELD, in);
        in.a = in.c;
        outcome = (Outcome){
            .used = in.de - TEXT, .error = ram[ERROR_CODE], .microseconds = in.microseconds};
        if (outcome.used == 0 || outcome.error) {
            return outcome;
        }
    }
    CpcRegisters out = cpc_rig_call_address(original, subject->address, in);
    outcome.microseconds += out.microseconds - (subject->kind == OPERATOR ? MATCH_TYPES_US : 0);
    outcome.error = ram[ERROR_CODE];
    if (subject->kind == PRINT || subject->kind == FIELD) {
        snprintf(outcome.text, sizeof outcome.text, "%s", (const char *)ram + out.hl);
        return outcome;
    }
    outcome.value =
        (LocomotiveNumber){locomotive_float_unpack(ram + VALUE), (int16_t)read_le16(ram + VALUE),
                           ram[VALUE_TYPE] == REAL_TYPE};
    if (subject->kind == PARSE) {
        outcome.used = out.hl - TEXT;
        bool has_radix = memchr(question->text, '&', outcome.used);
        outcome.base = !(out.f & Z80_CARRY) ? 0 : has_radix ? out.a : 10;
    }
    return outcome;
}

static FloatAnswer ask(const void *context, bool of_original, uint32_t seed) {
    const Subject *subject = context;
    Question question = make_question(subject, seed);
    Outcome outcome = (of_original ? ask_original : ask_ours)(subject, &question);
    FloatAnswer answer = {.microseconds = outcome.microseconds};
    answer_add_float(&answer, question.left);
    answer_add_float(&answer, question.value.real);
    answer_add(&answer, " %d %d '%s' -> error %u", question.value.integer, question.places,
               question.text, outcome.error);
    if (outcome.error && subject->kind != OPERATOR && subject->kind != PARSE) {
        return answer;
    }
    answer_add(&answer, " '%s' used %zu base %u", outcome.text, outcome.used, outcome.base);
    if (subject->kind == PARSE && outcome.base == 0) {
        return answer;
    }
    if (outcome.value.is_real) {
        answer_add_float(&answer, outcome.value.real);
    } else {
        answer_add(&answer, " %d", outcome.value.integer);
    }
    return answer;
}

TEST(answers_are_those_of_the_original_basic) {
    bool have_original = have_original_roms("cpc6128");
    if (have_original) {
        start_original();
    }
    bool good = true;
    for (size_t i = 0; i < COUNT_OF(subjects); i++) {
        good &= judge_floats(&subjects[i].record, ask, &subjects[i], have_original);
    }
    ab_machine_destroy(original);
    assert_true(good);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(answers_are_those_of_the_original_basic)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
