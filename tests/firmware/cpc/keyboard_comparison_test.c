/* Seeded random key presses and calls, on the built-in and the original firmware. */
#include "firmware/cpc/keyboard.h"
#include "support/cpc_twins.h"

enum { TEXT = 0x3000, STRINGS = 0x8000, STRINGS_SIZE = 200, CALLS = 6000, ALL = 0xFFFF };
enum { SHIFT = 21, CTRL = 23, ESC = 66 };

/* Few keys at a time, and never the three that reset the machine. */
static void change_keys(CpcTwins *twins) {
    static const uint8_t favourites[] = {SHIFT, CTRL, ESC, 6, 15, 68, 70};
    KeySet keys = cpc_of(twins->machines[0])->keys;
    unsigned key = twins_random(twins, 2) ? twins_random(twins, KEY_COUNT)
                                          : favourites[twins_random(twins, COUNT_OF(favourites))];
    keys.bits[key / 8] ^= (uint8_t)(1 << key % 8);
    if (twins_random(twins, 3) == 0 || (key_set_has(&keys, SHIFT) && key_set_has(&keys, CTRL))) {
        keys = (KeySet){0};
        for (unsigned i = 0; i < TWINS; i++) {
            cpc_of(twins->machines[i])->keys = keys;
        }
        for (unsigned i = 0; i < 6; i++) {
            twins_interrupt(twins);
        }
    }
    for (unsigned i = 0; i < TWINS; i++) {
        cpc_of(twins->machines[i])->keys = keys;
    }
}

/* What each entry defines or must keep; `also` only if it has set carry. */
typedef struct Contract {
    OsEntry entry;
    unsigned weight;
    CpcRegisters same, also;
} Contract;

static const Contract contracts[] = {
    {KM_READ_CHAR, 30, {.f = Z80_CARRY, .bc = ALL, .de = ALL, .hl = ALL}, {.a = 0xFF}},
    {KM_READ_KEY, 15, {.f = Z80_CARRY, .bc = ALL, .de = ALL, .hl = ALL}, {.a = 0xFF}},
    {KM_CHAR_RETURN, 3, {.af = ALL, .bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_SET_EXPAND, 8, {.f = Z80_CARRY}, {.a = 0}},
    {KM_GET_EXPAND, 8, {.f = Z80_CARRY, .bc = ALL, .hl = ALL}, {.a = 0xFF}},
    {KM_EXP_BUFFER, 1, {.f = Z80_CARRY}, {.a = 0}},
    {KM_TEST_KEY, 8, {.af = 0xFFC1, .bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_GET_STATE, 2, {.af = ALL, .bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_GET_JOYSTICK, 4, {.af = 0xFFC1, .bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_SET_TRANSLATE, 2, {.bc = ALL, .de = ALL}, {.a = 0}},
    {KM_SET_SHIFT, 2, {.bc = ALL, .de = ALL}, {.a = 0}},
    {KM_SET_CONTROL, 2, {.bc = ALL, .de = ALL}, {.a = 0}},
    {KM_GET_TRANSLATE, 2, {.a = 0xFF, .bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_GET_SHIFT, 2, {.a = 0xFF, .bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_GET_CONTROL, 2, {.a = 0xFF, .bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_SET_REPEAT, 2, {.de = ALL}, {.a = 0}},
    {KM_GET_REPEAT, 2, {.af = 0xFFC1, .bc = ALL, .de = ALL}, {.a = 0}},
    {KM_SET_DELAY, 3, {.bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_GET_DELAY, 1, {.bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_ARM_BREAK, 6, {.a = 0}, {.a = 0}},
    {KM_DISARM_BREAK, 1, {.bc = ALL, .de = ALL}, {.a = 0}},
    {KM_BREAK_EVENT, 1, {.bc = ALL, .de = ALL}, {.a = 0}},
    {KM_SET_LOCKS, 1, {.bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_FLUSH, 1, {.bc = ALL, .de = ALL, .hl = ALL}, {.a = 0}},
    {KM_RESET, 1, {.a = 0}, {.a = 0}},
    {KM_INITIALISE, 1, {.a = 0}, {.a = 0}},
};

static const Contract *random_contract(CpcTwins *twins) {
    for (;;) {
        const Contract *contract = &contracts[twins_random(twins, COUNT_OF(contracts))];
        if (twins_random(twins, 30) < contract->weight &&
            os_vector(cpc_of(twins->machines[0])->model, contract->entry)) {
            return contract;
        }
    }
}

static CpcRegisters random_arguments(CpcTwins *twins, OsEntry entry) {
    CpcRegisters in = {.af = (uint16_t)next_random(&twins->seed),
                       .bc = (uint16_t)next_random(&twins->seed),
                       .de = (uint16_t)next_random(&twins->seed),
                       .hl = (uint16_t)next_random(&twins->seed)};
    if (entry == KM_SET_EXPAND) {
        in.b = (uint8_t)(KEY_FIRST_TOKEN - 2 + in.b % 36);
        in.c %= 30;
        in.hl = TEXT + in.l;
    } else if (entry == KM_GET_EXPAND) {
        in.a = (uint8_t)(KEY_FIRST_TOKEN - 2 + in.a % 36);
        in.l %= 4;
    } else if (entry == KM_EXP_BUFFER) {
        in.de = STRINGS;
        in.hl = in.l % 2 ? 47 + in.h % 4 : in.h % STRINGS_SIZE;
    } else if (entry == KM_SET_DELAY) {
        in.hl &= 0x0703;
    } else if (entry != KM_CHAR_RETURN) {
        in.a %= KEY_COUNT + 4;
    }
    return in;
}

static void compare_variables(const CpcTwins *twins) {
    const CpcOs *os = &cpc_of(twins->machines[0])->firmware.os;
    twins_compare_ram(twins, key_cell(os, KM_TABLES), KM_STRING_POSITION - KM_TABLES);
    twins_compare_ram(twins, key_cell(os, KM_STRING_TOKEN), KM_BUFFER - KM_STRING_TOKEN);
    twins_compare_ram(twins, key_cell(os, KM_BUFFER_ROOM), KM_REPEAT_MAP + 2 - KM_BUFFER_ROOM);
    twins_compare_ram(twins, STRINGS, STRINGS_SIZE);
}

static void run_session(const char *model, uint32_t seed) {
    CpcTwins twins = twins_start(model, seed);
    /* It counts the scans that start-up has left time for. */
    twins_poke(&twins, key_cell(&cpc_of(twins.machines[0])->firmware.os, KM_SCANS_TO_REPEAT),
               (uint8_t[]){0}, 1);
    for (uint16_t i = 0; i < 300; i++) {
        twins_poke(&twins, TEXT + i, (uint8_t[]){(uint8_t)next_random(&twins.seed)}, 1);
    }
    while (twins.calls < CALLS) {
        change_keys(&twins);
        for (unsigned rounds = twins_random(&twins, 12); rounds > 0; rounds--) {
            for (unsigned i = 0; i < 3; i++) {
                twins_interrupt(&twins);
                compare_variables(&twins);
            }
            const Contract *contract = random_contract(&twins);
            twins_call(&twins, contract->entry, random_arguments(&twins, contract->entry));
            twins_compare_registers(&twins, contract->same);
            if (twins.results[1].f & Z80_CARRY) {
                twins_compare_registers(&twins, contract->also);
            }
            compare_variables(&twins);
        }
    }
    twins_finish(&twins);
}

TEST(random_keys_and_calls_have_the_same_effect) {
    static const char *const models[] = {"cpc6128", "cpc664", "cpc464"};
    for (uint32_t seed = 0; seed < 12; seed++) {
        run_session(models[seed % COUNT_OF(models)], seed + 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_keys_and_calls_have_the_same_effect),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
