/* The Z80's opcode tables. Each expands X(opcode, mnemonic, first operand, second operand).
 *
 * Z80_OPCODES has all 256, with the prefixes as the mnemonics CB, DD, ED and FD. After DD or FD,
 * AT_HL means (IX+d) or (IY+d); in an instruction without it, HL, H and L mean the index register
 * and its halves, except in EX DE,HL. Z80_ED_OPCODES has those after ED that do something. Opcodes
 * after CB are regular: a Z80BitGroup, then a bit number or a Z80Shift, then an operand, B to A. */
#ifndef CPU_Z80_OPCODES_H
#define CPU_Z80_OPCODES_H

enum { Z80_HALT = 0x76, Z80_IX_PREFIX = 0xDD, Z80_IY_PREFIX = 0xFD };

typedef enum Z80Operand {
    OPERAND_B, /* in the order of their three-bit codes */
    OPERAND_C,
    OPERAND_D,
    OPERAND_E,
    OPERAND_H,
    OPERAND_L,
    OPERAND_AT_HL,
    OPERAND_A,

    OPERAND_F,
    OPERAND_I,
    OPERAND_R,
    OPERAND_BYTE,
    OPERAND_AT_BC,
    OPERAND_AT_DE,
    OPERAND_AT_WORD,
    OPERAND_AT_SP,
    OPERAND_PORT_BYTE,
    OPERAND_PORT_C,
    OPERAND_RELATIVE,
    OPERAND_NONE,

    OPERAND_BC, /* 16 bits wide */
    OPERAND_DE,
    OPERAND_HL,
    OPERAND_SP,
    OPERAND_AF,
    OPERAND_OTHER_AF,
    OPERAND_WORD,

    OPERAND_IF_NZ, /* conditions */
    OPERAND_IF_Z,
    OPERAND_IF_NC,
    OPERAND_IF_C,
    OPERAND_IF_PO,
    OPERAND_IF_PE,
    OPERAND_IF_P,
    OPERAND_IF_M,

    OPERAND_TO_00, /* restarts */
    OPERAND_TO_08,
    OPERAND_TO_10,
    OPERAND_TO_18,
    OPERAND_TO_20,
    OPERAND_TO_28,
    OPERAND_TO_30,
    OPERAND_TO_38,

    OPERAND_0, /* numbers */
    OPERAND_1,
    OPERAND_2,
} Z80Operand;

typedef enum Z80BitGroup { GROUP_SHIFT, GROUP_BIT, GROUP_RES, GROUP_SET } Z80BitGroup;

typedef enum Z80Shift {
    SHIFT_RLC,
    SHIFT_RRC,
    SHIFT_RL,
    SHIFT_RR,
    SHIFT_SLA,
    SHIFT_SRA,
    SHIFT_SLL,
    SHIFT_SRL,
} Z80Shift;

// clang-format off
#define Z80_OPCODES(X) \
    X(0x00, NOP, NONE, NONE)       X(0x01, LD, BC, WORD)          X(0x02, LD, AT_BC, A)          \
    X(0x03, INC, BC, NONE)         X(0x04, INC, B, NONE)          X(0x05, DEC, B, NONE)          \
    X(0x06, LD, B, BYTE)           X(0x07, RLCA, NONE, NONE)      X(0x08, EX, AF, OTHER_AF)      \
    X(0x09, ADD, HL, BC)           X(0x0A, LD, A, AT_BC)          X(0x0B, DEC, BC, NONE)         \
    X(0x0C, INC, C, NONE)          X(0x0D, DEC, C, NONE)          X(0x0E, LD, C, BYTE)           \
    X(0x0F, RRCA, NONE, NONE)      X(0x10, DJNZ, NONE, RELATIVE)  X(0x11, LD, DE, WORD)          \
    X(0x12, LD, AT_DE, A)          X(0x13, INC, DE, NONE)         X(0x14, INC, D, NONE)          \
    X(0x15, DEC, D, NONE)          X(0x16, LD, D, BYTE)           X(0x17, RLA, NONE, NONE)       \
    X(0x18, JR, NONE, RELATIVE)    X(0x19, ADD, HL, DE)           X(0x1A, LD, A, AT_DE)          \
    X(0x1B, DEC, DE, NONE)         X(0x1C, INC, E, NONE)          X(0x1D, DEC, E, NONE)          \
    X(0x1E, LD, E, BYTE)           X(0x1F, RRA, NONE, NONE)       X(0x20, JR, IF_NZ, RELATIVE)   \
    X(0x21, LD, HL, WORD)          X(0x22, LD, AT_WORD, HL)       X(0x23, INC, HL, NONE)         \
    X(0x24, INC, H, NONE)          X(0x25, DEC, H, NONE)          X(0x26, LD, H, BYTE)           \
    X(0x27, DAA, NONE, NONE)       X(0x28, JR, IF_Z, RELATIVE)    X(0x29, ADD, HL, HL)           \
    X(0x2A, LD, HL, AT_WORD)       X(0x2B, DEC, HL, NONE)         X(0x2C, INC, L, NONE)          \
    X(0x2D, DEC, L, NONE)          X(0x2E, LD, L, BYTE)           X(0x2F, CPL, NONE, NONE)       \
    X(0x30, JR, IF_NC, RELATIVE)   X(0x31, LD, SP, WORD)          X(0x32, LD, AT_WORD, A)        \
    X(0x33, INC, SP, NONE)         X(0x34, INC, AT_HL, NONE)      X(0x35, DEC, AT_HL, NONE)      \
    X(0x36, LD, AT_HL, BYTE)       X(0x37, SCF, NONE, NONE)       X(0x38, JR, IF_C, RELATIVE)    \
    X(0x39, ADD, HL, SP)           X(0x3A, LD, A, AT_WORD)        X(0x3B, DEC, SP, NONE)         \
    X(0x3C, INC, A, NONE)          X(0x3D, DEC, A, NONE)          X(0x3E, LD, A, BYTE)           \
    X(0x3F, CCF, NONE, NONE)       X(0x40, LD, B, B)              X(0x41, LD, B, C)              \
    X(0x42, LD, B, D)              X(0x43, LD, B, E)              X(0x44, LD, B, H)              \
    X(0x45, LD, B, L)              X(0x46, LD, B, AT_HL)          X(0x47, LD, B, A)              \
    X(0x48, LD, C, B)              X(0x49, LD, C, C)              X(0x4A, LD, C, D)              \
    X(0x4B, LD, C, E)              X(0x4C, LD, C, H)              X(0x4D, LD, C, L)              \
    X(0x4E, LD, C, AT_HL)          X(0x4F, LD, C, A)              X(0x50, LD, D, B)              \
    X(0x51, LD, D, C)              X(0x52, LD, D, D)              X(0x53, LD, D, E)              \
    X(0x54, LD, D, H)              X(0x55, LD, D, L)              X(0x56, LD, D, AT_HL)          \
    X(0x57, LD, D, A)              X(0x58, LD, E, B)              X(0x59, LD, E, C)              \
    X(0x5A, LD, E, D)              X(0x5B, LD, E, E)              X(0x5C, LD, E, H)              \
    X(0x5D, LD, E, L)              X(0x5E, LD, E, AT_HL)          X(0x5F, LD, E, A)              \
    X(0x60, LD, H, B)              X(0x61, LD, H, C)              X(0x62, LD, H, D)              \
    X(0x63, LD, H, E)              X(0x64, LD, H, H)              X(0x65, LD, H, L)              \
    X(0x66, LD, H, AT_HL)          X(0x67, LD, H, A)              X(0x68, LD, L, B)              \
    X(0x69, LD, L, C)              X(0x6A, LD, L, D)              X(0x6B, LD, L, E)              \
    X(0x6C, LD, L, H)              X(0x6D, LD, L, L)              X(0x6E, LD, L, AT_HL)          \
    X(0x6F, LD, L, A)              X(0x70, LD, AT_HL, B)          X(0x71, LD, AT_HL, C)          \
    X(0x72, LD, AT_HL, D)          X(0x73, LD, AT_HL, E)          X(0x74, LD, AT_HL, H)          \
    X(0x75, LD, AT_HL, L)          X(0x76, HALT, NONE, NONE)      X(0x77, LD, AT_HL, A)          \
    X(0x78, LD, A, B)              X(0x79, LD, A, C)              X(0x7A, LD, A, D)              \
    X(0x7B, LD, A, E)              X(0x7C, LD, A, H)              X(0x7D, LD, A, L)              \
    X(0x7E, LD, A, AT_HL)          X(0x7F, LD, A, A)              X(0x80, ADD, A, B)             \
    X(0x81, ADD, A, C)             X(0x82, ADD, A, D)             X(0x83, ADD, A, E)             \
    X(0x84, ADD, A, H)             X(0x85, ADD, A, L)             X(0x86, ADD, A, AT_HL)         \
    X(0x87, ADD, A, A)             X(0x88, ADC, A, B)             X(0x89, ADC, A, C)             \
    X(0x8A, ADC, A, D)             X(0x8B, ADC, A, E)             X(0x8C, ADC, A, H)             \
    X(0x8D, ADC, A, L)             X(0x8E, ADC, A, AT_HL)         X(0x8F, ADC, A, A)             \
    X(0x90, SUB, NONE, B)          X(0x91, SUB, NONE, C)          X(0x92, SUB, NONE, D)          \
    X(0x93, SUB, NONE, E)          X(0x94, SUB, NONE, H)          X(0x95, SUB, NONE, L)          \
    X(0x96, SUB, NONE, AT_HL)      X(0x97, SUB, NONE, A)          X(0x98, SBC, A, B)             \
    X(0x99, SBC, A, C)             X(0x9A, SBC, A, D)             X(0x9B, SBC, A, E)             \
    X(0x9C, SBC, A, H)             X(0x9D, SBC, A, L)             X(0x9E, SBC, A, AT_HL)         \
    X(0x9F, SBC, A, A)             X(0xA0, AND, NONE, B)          X(0xA1, AND, NONE, C)          \
    X(0xA2, AND, NONE, D)          X(0xA3, AND, NONE, E)          X(0xA4, AND, NONE, H)          \
    X(0xA5, AND, NONE, L)          X(0xA6, AND, NONE, AT_HL)      X(0xA7, AND, NONE, A)          \
    X(0xA8, XOR, NONE, B)          X(0xA9, XOR, NONE, C)          X(0xAA, XOR, NONE, D)          \
    X(0xAB, XOR, NONE, E)          X(0xAC, XOR, NONE, H)          X(0xAD, XOR, NONE, L)          \
    X(0xAE, XOR, NONE, AT_HL)      X(0xAF, XOR, NONE, A)          X(0xB0, OR, NONE, B)           \
    X(0xB1, OR, NONE, C)           X(0xB2, OR, NONE, D)           X(0xB3, OR, NONE, E)           \
    X(0xB4, OR, NONE, H)           X(0xB5, OR, NONE, L)           X(0xB6, OR, NONE, AT_HL)       \
    X(0xB7, OR, NONE, A)           X(0xB8, CP, NONE, B)           X(0xB9, CP, NONE, C)           \
    X(0xBA, CP, NONE, D)           X(0xBB, CP, NONE, E)           X(0xBC, CP, NONE, H)           \
    X(0xBD, CP, NONE, L)           X(0xBE, CP, NONE, AT_HL)       X(0xBF, CP, NONE, A)           \
    X(0xC0, RET, IF_NZ, NONE)      X(0xC1, POP, BC, NONE)         X(0xC2, JP, IF_NZ, WORD)       \
    X(0xC3, JP, NONE, WORD)        X(0xC4, CALL, IF_NZ, WORD)     X(0xC5, PUSH, BC, NONE)        \
    X(0xC6, ADD, A, BYTE)          X(0xC7, RST, TO_00, NONE)      X(0xC8, RET, IF_Z, NONE)       \
    X(0xC9, RET, NONE, NONE)       X(0xCA, JP, IF_Z, WORD)        X(0xCB, CB, NONE, NONE)        \
    X(0xCC, CALL, IF_Z, WORD)      X(0xCD, CALL, NONE, WORD)      X(0xCE, ADC, A, BYTE)          \
    X(0xCF, RST, TO_08, NONE)      X(0xD0, RET, IF_NC, NONE)      X(0xD1, POP, DE, NONE)         \
    X(0xD2, JP, IF_NC, WORD)       X(0xD3, OUT, PORT_BYTE, A)     X(0xD4, CALL, IF_NC, WORD)     \
    X(0xD5, PUSH, DE, NONE)        X(0xD6, SUB, NONE, BYTE)       X(0xD7, RST, TO_10, NONE)      \
    X(0xD8, RET, IF_C, NONE)       X(0xD9, EXX, NONE, NONE)       X(0xDA, JP, IF_C, WORD)        \
    X(0xDB, IN, A, PORT_BYTE)      X(0xDC, CALL, IF_C, WORD)      X(0xDD, DD, NONE, NONE)        \
    X(0xDE, SBC, A, BYTE)          X(0xDF, RST, TO_18, NONE)      X(0xE0, RET, IF_PO, NONE)      \
    X(0xE1, POP, HL, NONE)         X(0xE2, JP, IF_PO, WORD)       X(0xE3, EX, AT_SP, HL)         \
    X(0xE4, CALL, IF_PO, WORD)     X(0xE5, PUSH, HL, NONE)        X(0xE6, AND, NONE, BYTE)       \
    X(0xE7, RST, TO_20, NONE)      X(0xE8, RET, IF_PE, NONE)      X(0xE9, JP, NONE, HL)          \
    X(0xEA, JP, IF_PE, WORD)       X(0xEB, EX, DE, HL)            X(0xEC, CALL, IF_PE, WORD)     \
    X(0xED, ED, NONE, NONE)        X(0xEE, XOR, NONE, BYTE)       X(0xEF, RST, TO_28, NONE)      \
    X(0xF0, RET, IF_P, NONE)       X(0xF1, POP, AF, NONE)         X(0xF2, JP, IF_P, WORD)        \
    X(0xF3, DI, NONE, NONE)        X(0xF4, CALL, IF_P, WORD)      X(0xF5, PUSH, AF, NONE)        \
    X(0xF6, OR, NONE, BYTE)        X(0xF7, RST, TO_30, NONE)      X(0xF8, RET, IF_M, NONE)       \
    X(0xF9, LD, SP, HL)            X(0xFA, JP, IF_M, WORD)        X(0xFB, EI, NONE, NONE)        \
    X(0xFC, CALL, IF_M, WORD)      X(0xFD, FD, NONE, NONE)        X(0xFE, CP, NONE, BYTE)        \
    X(0xFF, RST, TO_38, NONE)

#define Z80_ED_OPCODES(X) \
    X(0x40, IN, B, PORT_C)         X(0x41, OUT, PORT_C, B)        X(0x42, SBC, HL, BC)           \
    X(0x43, LD, AT_WORD, BC)       X(0x44, NEG, NONE, NONE)       X(0x45, RETN, NONE, NONE)      \
    X(0x46, IM, 0, NONE)           X(0x47, LD, I, A)              X(0x48, IN, C, PORT_C)         \
    X(0x49, OUT, PORT_C, C)        X(0x4A, ADC, HL, BC)           X(0x4B, LD, BC, AT_WORD)       \
    X(0x4C, NEG, NONE, NONE)       X(0x4D, RETI, NONE, NONE)      X(0x4E, IM, 0, NONE)           \
    X(0x4F, LD, R, A)              X(0x50, IN, D, PORT_C)         X(0x51, OUT, PORT_C, D)        \
    X(0x52, SBC, HL, DE)           X(0x53, LD, AT_WORD, DE)       X(0x54, NEG, NONE, NONE)       \
    X(0x55, RETN, NONE, NONE)      X(0x56, IM, 1, NONE)           X(0x57, LD, A, I)              \
    X(0x58, IN, E, PORT_C)         X(0x59, OUT, PORT_C, E)        X(0x5A, ADC, HL, DE)           \
    X(0x5B, LD, DE, AT_WORD)       X(0x5C, NEG, NONE, NONE)       X(0x5D, RETN, NONE, NONE)      \
    X(0x5E, IM, 2, NONE)           X(0x5F, LD, A, R)              X(0x60, IN, H, PORT_C)         \
    X(0x61, OUT, PORT_C, H)        X(0x62, SBC, HL, HL)           X(0x63, LD, AT_WORD, HL)       \
    X(0x64, NEG, NONE, NONE)       X(0x65, RETN, NONE, NONE)      X(0x66, IM, 0, NONE)           \
    X(0x67, RRD, NONE, NONE)       X(0x68, IN, L, PORT_C)         X(0x69, OUT, PORT_C, L)        \
    X(0x6A, ADC, HL, HL)           X(0x6B, LD, HL, AT_WORD)       X(0x6C, NEG, NONE, NONE)       \
    X(0x6D, RETN, NONE, NONE)      X(0x6E, IM, 0, NONE)           X(0x6F, RLD, NONE, NONE)       \
    X(0x70, IN, F, PORT_C)         X(0x71, OUT, PORT_C, 0)        X(0x72, SBC, HL, SP)           \
    X(0x73, LD, AT_WORD, SP)       X(0x74, NEG, NONE, NONE)       X(0x75, RETN, NONE, NONE)      \
    X(0x76, IM, 1, NONE)           X(0x78, IN, A, PORT_C)         X(0x79, OUT, PORT_C, A)        \
    X(0x7A, ADC, HL, SP)           X(0x7B, LD, SP, AT_WORD)       X(0x7C, NEG, NONE, NONE)       \
    X(0x7D, RETN, NONE, NONE)      X(0x7E, IM, 2, NONE)           X(0xA0, LDI, NONE, NONE)       \
    X(0xA1, CPI, NONE, NONE)       X(0xA2, INI, NONE, NONE)       X(0xA3, OUTI, NONE, NONE)      \
    X(0xA8, LDD, NONE, NONE)       X(0xA9, CPD, NONE, NONE)       X(0xAA, IND, NONE, NONE)       \
    X(0xAB, OUTD, NONE, NONE)      X(0xB0, LDIR, NONE, NONE)      X(0xB1, CPIR, NONE, NONE)      \
    X(0xB2, INIR, NONE, NONE)      X(0xB3, OTIR, NONE, NONE)      X(0xB8, LDDR, NONE, NONE)      \
    X(0xB9, CPDR, NONE, NONE)      X(0xBA, INDR, NONE, NONE)      X(0xBB, OTDR, NONE, NONE)
// clang-format on

#endif
