/* Seeded random editing in random windows, on the built-in and the original firmware. */
#include "firmware/cpc/font.h"
#include "firmware/cpc/keyboard.h"
#include "support/cpc_twins.h"

enum {
    GLYPHS = 0x4000,
    KEYS = 0x5000,
    STRINGS = 0x5100,
    TEXT = 0x6000,
    LOG = 0x6100,
    SPY = 0x6200
};
enum { SCREEN = 0xC000, SCREEN_SIZE = 0x4000, PAGE = 0x100, ALL = 0xFFFF, LINES = 25 };
enum { RETURN = 13, CLR = 0x10, DEL = 0x7F, COPY = 0xE0, CTRL_TAB, CURSOR_KEYS = 0xF0, ESC = 0xFC };

static void use_one_font(CpcTwins *twins) {
    twins_call(twins, TXT_SET_M_TABLE, (CpcRegisters){.de = 0, .hl = GLYPHS});
    for (unsigned code = 0; code < CPC_FONT_GLYPHS; code++) {
        uint8_t rows[FONT_GLYPH_SIZE];
        font_draw_glyph(cpc_font, code, rows);
        twins_poke(twins, (uint16_t)(GLYPHS + code * sizeof rows), rows, sizeof rows);
    }
}

/* Logs what passes TXT OUT ACTION, which shows the bells. */
static void spy_on_output(CpcTwins *twins) {
    CpcModel model = cpc_of(twins->machines[0])->model;
    uint8_t spy[] = {
        0xE5, 0x21, LOG & 0xFF, LOG >> 8, /* PUSH HL: LD HL,LOG */
        0x34, 0x6E, 0x77,       0xE1,
        0xC3, 0,    0, /* INC (HL): LD L,(HL): LD (HL),A: POP HL: JP */
    };
    write_le16(spy + sizeof spy - 2, os_address(model, TXT_OUT_ACTION));
    twins_poke(twins, SPY, spy, sizeof spy);
    twins_poke(twins, os_vector(model, TXT_OUT_ACTION) + 1, (uint8_t[]){SPY & 0xFF, SPY >> 8}, 2);
}

static void choose_window(CpcTwins *twins) {
    bool small = twins_random(twins, 3) > 0;
    CpcRegisters edges = {.h = (uint8_t)twins_random(twins, 4),
                          .l = (uint8_t)twins_random(twins, 4)};
    edges.d = (uint8_t)(edges.h + twins_random(twins, small ? 12 : 80));
    edges.e = (uint8_t)(edges.l + twins_random(twins, small ? 5 : 25));
    twins_call(twins, TXT_WIN_ENABLE, edges);
    twins_call(twins, TXT_SET_CURSOR,
               (CpcRegisters){.h = (uint8_t)(1 + twins_random(twins, 14)),
                              .l = (uint8_t)(1 + twins_random(twins, 6))});
}

static uint8_t random_key(CpcTwins *twins) {
    static const uint8_t editing[] = {CLR, DEL, DEL, COPY, COPY, COPY, CTRL_TAB, KEY_BREAK_MARK};
    unsigned choice = twins_random(twins, 20);
    unsigned key = choice < 9    ? CURSOR_KEYS + twins_random(twins, choice < 6 ? 8 : 12)
                   : choice < 14 ? editing[twins_random(twins, COUNT_OF(editing))]
                   : choice < 19 ? 'a' + twins_random(twins, 26)
                                 : twins_random(twins, ESC);
    /* On the original 664, CTRL-TAB ends the line by mistake. */
    bool ends = key == RETURN || (key == CTRL_TAB && cpc_of(twins->machines[0])->model == CPC_664);
    return ends ? ' ' : (uint8_t)key;
}

/* The keys come as an expansion string that is being read. */
static void provide_keys(CpcTwins *twins) {
    uint8_t keys[PAGE];
    unsigned count = twins_random(twins, twins_random(twins, 2) ? 8 : 80);
    for (unsigned i = 0; i < count; i++) {
        keys[i] = i > 0 && twins_random(twins, 3) == 0 ? keys[i - 1] : random_key(twins);
    }
    keys[count++] = twins_random(twins, 4) ? RETURN : ESC;
    twins_poke(twins, KEYS, keys, count);
    twins_call(twins, KM_SET_EXPAND,
               (CpcRegisters){.b = KEY_FIRST_TOKEN, .c = (uint8_t)count, .hl = KEYS});
    twins_poke(twins, key_cell(&cpc_of(twins->machines[0])->firmware.os, KM_STRING_POSITION),
               (uint8_t[]){0, KEY_FIRST_TOKEN}, 2);
}

/* Never digits alone, where the original runs past the end of the text. */
static void provide_text(CpcTwins *twins) {
    uint8_t text[PAGE] = {0};
    unsigned choice = twins_random(twins, 10);
    unsigned length = choice < 4   ? 0
                      : choice < 9 ? twins_random(twins, 40)
                                   : 255 - twins_random(twins, 3);
    unsigned digits = twins_random(twins, 4);
    for (unsigned i = 0; i < length; i++) {
        text[i] = (uint8_t)(i < digits && i + 1 < length ? '0' + twins_random(twins, 10)
                                                         : ':' + twins_random(twins, 64));
    }
    twins_poke(twins, TEXT, text, sizeof text);
}

static void edit_lines(const char *model, uint32_t seed) {
    CpcTwins twins = twins_start(model, seed);
    twins_call(&twins, SCR_SET_MODE, (CpcRegisters){.a = (uint8_t)(seed % 3)});
    twins_call(&twins, KM_EXP_BUFFER, (CpcRegisters){.de = STRINGS, .hl = 2 * PAGE});
    use_one_font(&twins);
    spy_on_output(&twins);
    for (unsigned line = 0; line < LINES; line++) {
        if (twins_random(&twins, 2)) {
            choose_window(&twins);
        }
        provide_text(&twins);
        provide_keys(&twins);
        twins_call(&twins, EDIT, (CpcRegisters){.bc = 1, .de = 2, .hl = TEXT, .ix = 3});
        twins_compare_registers(
            &twins, (CpcRegisters){.af = 0xFF41, .bc = ALL, .de = ALL, .hl = ALL, .ix = ALL});
        twins_compare_ram(&twins, TEXT, PAGE);
        twins_compare_ram(&twins, LOG, PAGE);
        twins_compare_ram(&twins, SCREEN, SCREEN_SIZE);
        twins_call(&twins, TXT_GET_CURSOR, (CpcRegisters){0});
        twins_compare_registers(&twins, (CpcRegisters){.a = 0xFF, .hl = ALL});
    }
    twins_finish(&twins);
}

TEST(random_keys_give_the_same_text_and_screen) {
    for (uint32_t seed = 0; seed < 12; seed++) {
        edit_lines(seed % 2 ? "cpc664" : "cpc6128", seed + 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_keys_give_the_same_text_and_screen)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
