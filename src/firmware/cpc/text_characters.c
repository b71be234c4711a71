/* The text VDU: matrices, and writing characters to the screen and reading them back. */
#include "firmware/cpc/text.h"

enum { CHARACTERS = 256, SOLID_BLOCK = 0x8F };

/* What TEXT_BACKGROUND holds: opaque, transparent. */
static const uint16_t backgrounds[CPC_MODELS][2] = {
    {0x1391, 0x139F}, {0x138E, 0x139C}, {0x1392, 0x13A0}};

/* Matrices. */

static bool is_user_defined(CpcOs *os, uint8_t character) {
    return text_byte(os, TEXT_HAS_MATRICES) && character >= text_byte(os, TEXT_FIRST_MATRIX);
}

uint16_t text_matrix(CpcOs *os, uint8_t character) {
    os_spend(os, 55);
    if (!is_user_defined(os, character)) {
        return (uint16_t)(OS_FONT + character * MATRIX_SIZE);
    }
    return (uint16_t)(text_word(os, TEXT_MATRICES) +
                      (character - text_byte(os, TEXT_FIRST_MATRIX)) * MATRIX_SIZE);
}

static void copy_matrix(CpcOs *os, unsigned to, unsigned from) {
    for (unsigned line = 0; line < MATRIX_SIZE; line++) {
        os_write(os, to + line, os_read(os, from + line));
    }
    os_spend(os, 60);
}

static void txt_get_matrix(CpcOs *os) {
    os->cpu->hl = text_matrix(os, os->cpu->a);
    os_set_carry(os, is_user_defined(os, os->cpu->a));
}

static void txt_set_matrix(CpcOs *os) {
    Z80 *cpu = os->cpu;
    uint16_t matrix = text_matrix(os, cpu->a);
    os_set_carry(os, is_user_defined(os, cpu->a));
    if (is_user_defined(os, cpu->a)) {
        copy_matrix(os, matrix, cpu->hl);
        cpu->hl += MATRIX_SIZE;
    }
}

static void txt_get_m_table(CpcOs *os) {
    os->cpu->a = text_byte(os, TEXT_FIRST_MATRIX);
    os->cpu->hl = text_word(os, TEXT_MATRICES);
    os_set_carry(os, text_byte(os, TEXT_HAS_MATRICES) != 0);
    os_spend(os, 16);
}

/* The new table starts out with the characters as they look now. */
static void txt_set_m_table(CpcOs *os) {
    unsigned first = os->cpu->de;
    unsigned table = os->cpu->hl;
    for (unsigned character = first; character < CHARACTERS; character++) {
        copy_matrix(os, table + (character - first) * MATRIX_SIZE,
                    text_matrix(os, (uint8_t)character));
        os_spend(os, 25);
    }
    txt_get_m_table(os);
    text_set_byte(os, TEXT_FIRST_MATRIX, first);
    text_set_byte(os, TEXT_HAS_MATRICES, first < CHARACTERS ? 0xFF : 0);
    text_set_word(os, TEXT_MATRICES, table);
    os_spend(os, 35);
}

/* Writing. */

void text_set_transparent(CpcOs *os, bool transparent) {
    text_set_word(os, TEXT_BACKGROUND, backgrounds[os->model][transparent]);
}

static bool is_transparent(CpcOs *os) {
    return text_word(os, TEXT_BACKGROUND) != backgrounds[os->model][false];
}

static void txt_set_back(CpcOs *os) {
    text_set_transparent(os, os->cpu->a != 0);
    os_spend(os, 16);
}

static void txt_get_back(CpcOs *os) {
    os->cpu->a = is_transparent(os)
                     ? (uint8_t)(backgrounds[os->model][true] - backgrounds[os->model][false])
                     : 0;
    os_set_zero(os, os->cpu->a == 0);
    os_spend(os, 16);
}

static void txt_set_graphic(CpcOs *os) {
    text_set_byte(os, TEXT_GRAPHIC, os->cpu->a);
    os_spend(os, 7);
}

/* Text takes no notice of the write mode. */
static void txt_write_char(CpcOs *os) {
    uint16_t masks = text_cell(os, TEXT_SCRATCH);
    screen_unpack(os, text_matrix(os, os->cpu->a), masks);
    unsigned width = screen_character_bytes(screen_mode(os));
    unsigned top = screen_character_address(os, os->cpu->h, os->cpu->l);
    unsigned pen = text_byte(os, TEXT_PEN);
    unsigned paper = text_byte(os, TEXT_PAPER);
    bool transparent = is_transparent(os);
    for (unsigned line = 0; line < MATRIX_SIZE; line++) {
        for (unsigned i = 0; i < width; i++) {
            uint16_t address = screen_along(top + line * SCREEN_BLOCK_SIZE, (int)i);
            unsigned mask = os_read(os, masks++);
            unsigned background = transparent ? os_read(os, address) : paper;
            os_write(os, address, (pen & mask) | (background & ~mask));
        }
    }
    os_spend(os, 410 + width * (transparent ? 500 : 600));
}

static void txt_wr_char(CpcOs *os) {
    os_spend(os, 10);
    if (text_vdu_enabled(os)) {
        text_at_cursor(os, TEXT_STEP_WRITE);
    }
}

static void write_at_cursor(CpcOs *os) {
    os->cpu->hl = text_word(os, TEXT_ROW);
    text_set_byte(os, TEXT_COLUMN, os->cpu->h + 1U);
    os_spend(os, 30);
    jump_to_indirection(os, TXT_WRITE_CHAR);
}

/* Reading. */

static bool has_matrix(CpcOs *os, uint8_t character, const uint8_t matrix[MATRIX_SIZE]) {
    unsigned address = text_matrix(os, character);
    unsigned line = 0;
    while (line < MATRIX_SIZE && os_read(os, address + line) == matrix[line]) {
        line++;
    }
    os_spend(os, 25 + 13 * line);
    return line == MATRIX_SIZE;
}

/* The first character that the pixels in the pen's ink make, or else those that are not in the
 * paper's. CHARACTERS for none. */
static unsigned recognise(CpcOs *os, bool by_pen) {
    uint8_t matrix[MATRIX_SIZE];
    screen_repack(os, os->cpu->h, os->cpu->l, text_byte(os, by_pen ? TEXT_PEN : TEXT_PAPER),
                  matrix);
    for (unsigned line = 0; !by_pen && line < MATRIX_SIZE; line++) {
        matrix[line] ^= 0xFF;
    }
    unsigned character = 0;
    while (character < CHARACTERS && !has_matrix(os, (uint8_t)character, matrix)) {
        character++;
    }
    return character;
}

/* The 464 goes by the pen first, the later models by the paper. A place that has none of that ink
 * looks like a space or a solid block, and gets a second look too. */
static void txt_unwrite(CpcOs *os) {
    bool pen_first = os->model == CPC_464;
    unsigned doubtful = pen_first ? ' ' : SOLID_BLOCK;
    unsigned character = recognise(os, pen_first);
    if (character == CHARACTERS || character == doubtful) {
        character = recognise(os, !pen_first);
    }
    os->cpu->a = (uint8_t)character;
    os_set_carry(os, character < CHARACTERS);
    os_set_zero(os, character == CHARACTERS || character == doubtful);
}

static void txt_rd_char(CpcOs *os) {
    os_push_registers(os);
    push_step(os, TEXT_STEP_END_READ);
    if (os->model == CPC_464) {
        text_without_cursor(os, TEXT_STEP_READ);
    } else {
        text_at_cursor(os, TEXT_STEP_READ);
    }
}

static void read_at_cursor(CpcOs *os) {
    os->cpu->hl = text_word(os, TEXT_ROW);
    jump_to_indirection(os, TXT_UNWRITE);
}

static void end_read(CpcOs *os) {
    uint16_t result = os->cpu->af;
    os_pop_registers(os);
    os->cpu->af = result;
    os_spend(os, 50);
}

void text_install_characters(CpcOs *os) {
    static const OsRow entries[] = {
        {TXT_GET_MATRIX, txt_get_matrix},   {TXT_SET_MATRIX, txt_set_matrix},
        {TXT_GET_M_TABLE, txt_get_m_table}, {TXT_SET_M_TABLE, txt_set_m_table},
        {TXT_SET_BACK, txt_set_back},       {TXT_GET_BACK, txt_get_back},
        {TXT_SET_GRAPHIC, txt_set_graphic}, {TXT_WR_CHAR, txt_wr_char},
        {TXT_WRITE_CHAR, txt_write_char},   {TXT_RD_CHAR, txt_rd_char},
        {TXT_UNWRITE, txt_unwrite},
    };
    static const OsRow steps[] = {
        {TEXT_STEP_WRITE, write_at_cursor},
        {TEXT_STEP_READ, read_at_cursor},
        {TEXT_STEP_END_READ, end_read},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
}
