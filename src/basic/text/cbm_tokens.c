#include "basic/text/cbm_tokens.h"

#include <string.h>

enum { LAST_MARK = 0x80 };
#define LAST(character) ((character) | LAST_MARK)

// clang-format off
const uint8_t cbm_keyword_table[CBM_KEYWORD_TABLE_SIZE] = {
    'E', 'N', LAST('D'), 'F', 'O', LAST('R'), 'N', 'E', 'X', LAST('T'), 'D', 'A', 'T', LAST('A'),
    'I', 'N', 'P', 'U', 'T', LAST('#'), 'I', 'N', 'P', 'U', LAST('T'), 'D', 'I', LAST('M'),
    'R', 'E', 'A', LAST('D'), 'L', 'E', LAST('T'), 'G', 'O', 'T', LAST('O'), 'R', 'U', LAST('N'),
    'I', LAST('F'), 'R', 'E', 'S', 'T', 'O', 'R', LAST('E'), 'G', 'O', 'S', 'U', LAST('B'),
    'R', 'E', 'T', 'U', 'R', LAST('N'), 'R', 'E', LAST('M'), 'S', 'T', 'O', LAST('P'),
    'O', LAST('N'), 'W', 'A', 'I', LAST('T'), 'L', 'O', 'A', LAST('D'), 'S', 'A', 'V', LAST('E'),
    'V', 'E', 'R', 'I', 'F', LAST('Y'), 'D', 'E', LAST('F'), 'P', 'O', 'K', LAST('E'),
    'P', 'R', 'I', 'N', 'T', LAST('#'), 'P', 'R', 'I', 'N', LAST('T'), 'C', 'O', 'N', LAST('T'),
    'L', 'I', 'S', LAST('T'), 'C', 'L', LAST('R'), 'C', 'M', LAST('D'), 'S', 'Y', LAST('S'),
    'O', 'P', 'E', LAST('N'), 'C', 'L', 'O', 'S', LAST('E'), 'G', 'E', LAST('T'),
    'N', 'E', LAST('W'), 'T', 'A', 'B', LAST('('), 'T', LAST('O'), 'F', LAST('N'),
    'S', 'P', 'C', LAST('('), 'T', 'H', 'E', LAST('N'), 'N', 'O', LAST('T'),
    'S', 'T', 'E', LAST('P'), LAST('+'), LAST('-'), LAST('*'), LAST('/'), LAST('^'),
    'A', 'N', LAST('D'), 'O', LAST('R'), LAST('>'), LAST('='), LAST('<'), 'S', 'G', LAST('N'),
    'I', 'N', LAST('T'), 'A', 'B', LAST('S'), 'U', 'S', LAST('R'), 'F', 'R', LAST('E'),
    'P', 'O', LAST('S'), 'S', 'Q', LAST('R'), 'R', 'N', LAST('D'), 'L', 'O', LAST('G'),
    'E', 'X', LAST('P'), 'C', 'O', LAST('S'), 'S', 'I', LAST('N'), 'T', 'A', LAST('N'),
    'A', 'T', LAST('N'), 'P', 'E', 'E', LAST('K'), 'L', 'E', LAST('N'), 'S', 'T', 'R', LAST('$'),
    'V', 'A', LAST('L'), 'A', 'S', LAST('C'), 'C', 'H', 'R', LAST('$'),
    'L', 'E', 'F', 'T', LAST('$'), 'R', 'I', 'G', 'H', 'T', LAST('$'), 'M', 'I', 'D', LAST('$'),
    'G', LAST('O'), 0,
};
// clang-format on

enum { CYCLES_PER_CHARACTER = 66, CYCLES_PER_KEYWORD = 35, CYCLES_PER_KEYWORD_LETTER = 10 };

/* The offset of the keyword after the one that `offset` lies in. */
static size_t next_keyword(size_t offset) {
    while (offset + 1 < CBM_KEYWORD_TABLE_SIZE && !(cbm_keyword_table[offset] & LAST_MARK)) {
        offset++;
    }
    return MIN(offset + 1, CBM_KEYWORD_TABLE_SIZE - 1);
}

ab_bytes cbm_keyword_after(ab_bytes keyword) {
    size_t start = (size_t)(keyword.data - cbm_keyword_table) + keyword.size;
    return (ab_bytes){cbm_keyword_table + start, next_keyword(start) - start};
}

ab_bytes cbm_keyword(uint8_t token) {
    if (token < CBM_TOKEN_END || token > CBM_TOKEN_GO) {
        return (ab_bytes){0};
    }
    ab_bytes keyword = {cbm_keyword_table, 0};
    for (unsigned reached = CBM_TOKEN_END; reached <= token; reached++) {
        keyword = cbm_keyword_after(keyword);
    }
    return keyword;
}

/* The token for the start of `text`, else its first character. A keyword matches where text and
 * table first differ, if they differ in bit 7 alone. That makes abbreviations work, and it lets a
 * shifted last letter run on into the next keyword. */
static uint8_t match_keyword(ab_bytes text, size_t *length, uint32_t *cycles) {
    uint8_t token = CBM_TOKEN_END;
    for (size_t offset = 0; cbm_keyword_table[offset] != 0; token++) {
        size_t same = 0;
        while (same < text.size && cbm_keyword_table[offset + same] != 0 &&
               text.data[same] == cbm_keyword_table[offset + same]) {
            same++;
        }
        uint8_t differing = same < text.size ? text.data[same] : 0;
        if ((differing ^ cbm_keyword_table[offset + same]) == LAST_MARK) {
            *length = same + 1;
            return token;
        }
        size_t next = next_keyword(offset + same);
        *cycles += CYCLES_PER_KEYWORD + CYCLES_PER_KEYWORD_LETTER * (uint32_t)(next - offset);
        offset = next;
    }
    return text.data[0];
}

/* In token order, with a space after each. A lone dot is a number that has no keyword. */
static const char statements_from_2[] =
    "BANK FILTER PLAY TEMPO MOVSPR SPRITE SPRCOLOR RREG ENVELOPE SLEEP CATALOG DOPEN APPEND DCLOSE "
    "BSAVE BLOAD RECORD CONCAT DVERIFY DCLEAR SPRSAV COLLISION BEGIN BEND WINDOW BOOT WIDTH SPRDEF "
    "QUIT STASH . FETCH . SWAP OFF FAST SLOW ";
static const char functions_from_2[] = "POT BUMP PEN RSPPOS RSPRITE RSPCOLOR XOR RWINDOW POINTER ";
static const char keywords_after_go[] =
    "RGR RCLR . JOY RDOT DEC HEX$ ERR$ INSTR ELSE RESUME TRAP TRON TROFF SOUND VOL AUTO PUDEF "
    "GRAPHIC PAINT CHAR BOX CIRCLE GSHAPE SSHAPE DRAW LOCATE COLOR SCNCLR SCALE HELP DO LOOP EXIT "
    "DIRECTORY DSAVE DLOAD HEADER SCRATCH COLLECT COPY RENAME BACKUP DELETE RENUMBER KEY MONITOR "
    "USING UNTIL WHILE ";

static uint16_t match_in_list(const char *list, uint16_t token, ab_bytes text, size_t *length) {
    for (size_t size; (size = strcspn(list, " ")) > 0; list += size + 1, token++) {
        size_t same = 0;
        while (same < MIN(size, text.size) && text.data[same] == (uint8_t)list[same]) {
            same++;
        }
        bool is_abbreviated = same > 0 && same + 1 < size && same < text.size &&
                              text.data[same] == LAST((uint8_t)list[same]);
        if (list[0] != '.' && (same == size || is_abbreviated)) {
            *length = same + is_abbreviated;
            return token;
        }
    }
    return 0;
}

uint16_t cbm7_match_keyword(ab_bytes text, size_t *length) {
    uint16_t token = match_in_list(statements_from_2, CBM7_TOKEN_STATEMENT << 8 | 2, text, length);
    if (!token) {
        token = match_in_list(functions_from_2, CBM7_TOKEN_FUNCTION << 8 | 2, text, length);
    }
    if (!token) {
        token = match_keyword(text, length, &(uint32_t){0});
    }
    return token != text.data[0] ? token
                                 : match_in_list(keywords_after_go, CBM_TOKEN_GO + 1, text, length);
}

static uint16_t match(CbmDialect dialect, ab_bytes text, size_t *length, uint32_t *cycles) {
    uint16_t token = text.data[0] == '?'      ? (uint16_t)CBM_TOKEN_PRINT
                     : dialect == CBM_BASIC_7 ? cbm7_match_keyword(text, length)
                                              : match_keyword(text, length, cycles);
    return token ? token : text.data[0];
}

static size_t tokenize(CbmDialect dialect, ab_bytes line, uint8_t *tokens, uint32_t *cycles) {
    bool in_quotes = false;
    bool in_data = false;
    bool in_remark = false;
    uint32_t spent = 0;
    size_t size = 0;
    for (size_t at = 0, length = 1; at < line.size && line.data[at] != 0; at += length) {
        uint8_t byte = line.data[at];
        length = 1;
        spent += CYCLES_PER_CHARACTER;
        in_quotes ^= byte == '"';
        if (in_quotes || in_remark || byte == '"' || byte == ' ' || byte == CBM_TOKEN_PI) {
            tokens[size++] = byte;
            continue;
        }
        if (byte >= 0x80) {
            continue;
        }
        if (!in_data && (byte < '0' || byte > ';')) {
            ab_bytes rest = {line.data + at, line.size - at};
            uint16_t token = match(dialect, rest, &length, &spent);
            if (token > UINT8_MAX) {
                tokens[size++] = (uint8_t)(token >> 8);
            }
            byte = (uint8_t)token;
        }
        tokens[size++] = byte;
        in_data = byte == CBM_TOKEN_DATA || (in_data && byte != ':');
        in_remark = byte == CBM_TOKEN_REM;
    }
    if (cycles) {
        *cycles += spent;
    }
    return size;
}

size_t cbm_tokenize(ab_bytes line, uint8_t *tokens, uint32_t *cycles) {
    return tokenize(CBM_BASIC_2, line, tokens, cycles);
}

size_t cbm7_tokenize(ab_bytes line, uint8_t *tokens) {
    return tokenize(CBM_BASIC_7, line, tokens, NULL);
}
