/* The firmware's documented entries, in the order of the 6128's jump block, and where each begins
 * in the lower ROM of the 464, 664 and 6128. Programs copy these addresses out of the jump block,
 * or have them built in. 0 marks an entry that the model's original lacks. */
#ifndef FIRMWARE_CPC_ENTRIES_H
#define FIRMWARE_CPC_ENTRIES_H

#define OS_ENTRIES(X)                                                                              \
    X(KM_INITIALISE, 0x19E0, 0x1B5C, 0x1B5C)                                                       \
    X(KM_RESET, 0x1A1E, 0x1B98, 0x1B98)                                                            \
    X(KM_WAIT_CHAR, 0x1A3C, 0x1BBF, 0x1BBF)                                                        \
    X(KM_READ_CHAR, 0x1A42, 0x1BC5, 0x1BC5)                                                        \
    X(KM_CHAR_RETURN, 0x1A77, 0x1BFA, 0x1BFA)                                                      \
    X(KM_SET_EXPAND, 0x1ABD, 0x1C46, 0x1C46)                                                       \
    X(KM_GET_EXPAND, 0x1B2E, 0x1CB3, 0x1CB3)                                                       \
    X(KM_EXP_BUFFER, 0x1A7B, 0x1C04, 0x1C04)                                                       \
    X(KM_WAIT_KEY, 0x1B56, 0x1CDB, 0x1CDB)                                                         \
    X(KM_READ_KEY, 0x1B5C, 0x1CE1, 0x1CE1)                                                         \
    X(KM_TEST_KEY, 0x1CBD, 0x1E45, 0x1E45)                                                         \
    X(KM_GET_STATE, 0x1BB3, 0x1D38, 0x1D38)                                                        \
    X(KM_GET_JOYSTICK, 0x1C5C, 0x1DE5, 0x1DE5)                                                     \
    X(KM_SET_TRANSLATE, 0x1D52, 0x1ED8, 0x1ED8)                                                    \
    X(KM_GET_TRANSLATE, 0x1D3E, 0x1EC4, 0x1EC4)                                                    \
    X(KM_SET_SHIFT, 0x1D57, 0x1EDD, 0x1EDD)                                                        \
    X(KM_GET_SHIFT, 0x1D43, 0x1EC9, 0x1EC9)                                                        \
    X(KM_SET_CONTROL, 0x1D5C, 0x1EE2, 0x1EE2)                                                      \
    X(KM_GET_CONTROL, 0x1D48, 0x1ECE, 0x1ECE)                                                      \
    X(KM_SET_REPEAT, 0x1CAB, 0x1E34, 0x1E34)                                                       \
    X(KM_GET_REPEAT, 0x1CA6, 0x1E2F, 0x1E2F)                                                       \
    X(KM_SET_DELAY, 0x1C6D, 0x1DF6, 0x1DF6)                                                        \
    X(KM_GET_DELAY, 0x1C69, 0x1DF2, 0x1DF2)                                                        \
    X(KM_ARM_BREAK, 0x1C71, 0x1DFA, 0x1DFA)                                                        \
    X(KM_DISARM_BREAK, 0x1C82, 0x1E0B, 0x1E0B)                                                     \
    X(KM_BREAK_EVENT, 0x1C90, 0x1E19, 0x1E19)                                                      \
    X(TXT_INITIALISE, 0x1078, 0x1070, 0x1074)                                                      \
    X(TXT_RESET, 0x1088, 0x1080, 0x1084)                                                           \
    X(TXT_VDU_ENABLE, 0x1451, 0x1455, 0x1459)                                                      \
    X(TXT_VDU_DISABLE, 0x144B, 0x144E, 0x1452)                                                     \
    X(TXT_OUTPUT, 0x1400, 0x13FA, 0x13FE)                                                          \
    X(TXT_WR_CHAR, 0x1334, 0x1331, 0x1335)                                                         \
    X(TXT_RD_CHAR, 0x13AB, 0x13A8, 0x13AC)                                                         \
    X(TXT_SET_GRAPHIC, 0x13A7, 0x13A4, 0x13A8)                                                     \
    X(TXT_WIN_ENABLE, 0x120C, 0x1204, 0x1208)                                                      \
    X(TXT_GET_WINDOW, 0x1256, 0x124E, 0x1252)                                                      \
    X(TXT_CLEAR_WINDOW, 0x1540, 0x154B, 0x154F)                                                    \
    X(TXT_SET_COLUMN, 0x115E, 0x1156, 0x115A)                                                      \
    X(TXT_SET_ROW, 0x1169, 0x1161, 0x1165)                                                         \
    X(TXT_SET_CURSOR, 0x1174, 0x116C, 0x1170)                                                      \
    X(TXT_GET_CURSOR, 0x1180, 0x1178, 0x117C)                                                      \
    X(TXT_CUR_ENABLE, 0x1289, 0x1282, 0x1286)                                                      \
    X(TXT_CUR_DISABLE, 0x129A, 0x1293, 0x1297)                                                     \
    X(TXT_CUR_ON, 0x1279, 0x1272, 0x1276)                                                          \
    X(TXT_CUR_OFF, 0x1281, 0x127A, 0x127E)                                                         \
    X(TXT_VALIDATE, 0x11CE, 0x11C6, 0x11CA)                                                        \
    X(TXT_PLACE_CURSOR, 0x1268, 0x1261, 0x1265)                                                    \
    X(TXT_REMOVE_CURSOR, 0x1268, 0x1261, 0x1265)                                                   \
    X(TXT_SET_PEN, 0x12A9, 0x12A2, 0x12A6)                                                         \
    X(TXT_GET_PEN, 0x12BD, 0x12B6, 0x12BA)                                                         \
    X(TXT_SET_PAPER, 0x12AE, 0x12A7, 0x12AB)                                                       \
    X(TXT_GET_PAPER, 0x12C3, 0x12BC, 0x12C0)                                                       \
    X(TXT_INVERSE, 0x12C9, 0x12C2, 0x12C6)                                                         \
    X(TXT_SET_BACK, 0x137A, 0x1377, 0x137B)                                                        \
    X(TXT_GET_BACK, 0x1387, 0x1384, 0x1388)                                                        \
    X(TXT_GET_MATRIX, 0x12D3, 0x12D0, 0x12D4)                                                      \
    X(TXT_SET_MATRIX, 0x12F1, 0x12EE, 0x12F2)                                                      \
    X(TXT_SET_M_TABLE, 0x12FD, 0x12FA, 0x12FE)                                                     \
    X(TXT_GET_M_TABLE, 0x132A, 0x1327, 0x132B)                                                     \
    X(TXT_GET_CONTROLS, 0x14CB, 0x14D0, 0x14D4)                                                    \
    X(TXT_STR_SELECT, 0x10E8, 0x10E0, 0x10E4)                                                      \
    X(TXT_SWAP_STREAMS, 0x1107, 0x10FF, 0x1103)                                                    \
    X(GRA_INITIALISE, 0x15B0, 0x15A4, 0x15A8)                                                      \
    X(GRA_RESET, 0x15DF, 0x15D3, 0x15D7)                                                           \
    X(GRA_MOVE_ABSOLUTE, 0x15F4, 0x15FA, 0x15FE)                                                   \
    X(GRA_MOVE_RELATIVE, 0x15F1, 0x15F7, 0x15FB)                                                   \
    X(GRA_ASK_CURSOR, 0x15FC, 0x1602, 0x1606)                                                      \
    X(GRA_SET_ORIGIN, 0x1604, 0x160A, 0x160E)                                                      \
    X(GRA_GET_ORIGIN, 0x1612, 0x1618, 0x161C)                                                      \
    X(GRA_WIN_WIDTH, 0x1734, 0x16A1, 0x16A5)                                                       \
    X(GRA_WIN_HEIGHT, 0x1779, 0x16E6, 0x16EA)                                                      \
    X(GRA_GET_W_WIDTH, 0x17A6, 0x1713, 0x1717)                                                     \
    X(GRA_GET_W_HEIGHT, 0x17BC, 0x1729, 0x172D)                                                    \
    X(GRA_CLEAR_WINDOW, 0x17C5, 0x1732, 0x1736)                                                    \
    X(GRA_SET_PEN, 0x17F6, 0x1763, 0x1767)                                                         \
    X(GRA_GET_PEN, 0x1804, 0x1771, 0x1775)                                                         \
    X(GRA_SET_PAPER, 0x17FD, 0x176A, 0x176E)                                                       \
    X(GRA_GET_PAPER, 0x180A, 0x1776, 0x177A)                                                       \
    X(GRA_PLOT_ABSOLUTE, 0x1813, 0x177F, 0x1783)                                                   \
    X(GRA_PLOT_RELATIVE, 0x1810, 0x177C, 0x1780)                                                   \
    X(GRA_TEST_ABSOLUTE, 0x1827, 0x1793, 0x1797)                                                   \
    X(GRA_TEST_RELATIVE, 0x1824, 0x1790, 0x1794)                                                   \
    X(GRA_LINE_ABSOLUTE, 0x1839, 0x17A5, 0x17A9)                                                   \
    X(GRA_LINE_RELATIVE, 0x1836, 0x17A2, 0x17A6)                                                   \
    X(GRA_WR_CHAR, 0x1945, 0x193C, 0x1940)                                                         \
    X(SCR_INITIALISE, 0x0AA0, 0x0ABB, 0x0ABF)                                                      \
    X(SCR_RESET, 0x0AB1, 0x0ACC, 0x0AD0)                                                           \
    X(SCR_SET_OFFSET, 0x0B3C, 0x0B33, 0x0B37)                                                      \
    X(SCR_SET_BASE, 0x0B45, 0x0B38, 0x0B3C)                                                        \
    X(SCR_GET_LOCATION, 0x0B50, 0x0B52, 0x0B56)                                                    \
    X(SCR_SET_MODE, 0x0ACA, 0x0AE5, 0x0AE9)                                                        \
    X(SCR_GET_MODE, 0x0AEC, 0x0B08, 0x0B0C)                                                        \
    X(SCR_CLEAR, 0x0AF7, 0x0B13, 0x0B17)                                                           \
    X(SCR_CHAR_LIMITS, 0x0B57, 0x0B59, 0x0B5D)                                                     \
    X(SCR_CHAR_POSITION, 0x0B64, 0x0B66, 0x0B6A)                                                   \
    X(SCR_DOT_POSITION, 0x0BA9, 0x0BAB, 0x0BAF)                                                    \
    X(SCR_NEXT_BYTE, 0x0BF9, 0x0C01, 0x0C05)                                                       \
    X(SCR_PREV_BYTE, 0x0C05, 0x0C0D, 0x0C11)                                                       \
    X(SCR_NEXT_LINE, 0x0C13, 0x0C1B, 0x0C1F)                                                       \
    X(SCR_PREV_LINE, 0x0C2D, 0x0C35, 0x0C39)                                                       \
    X(SCR_INK_ENCODE, 0x0C86, 0x0C8A, 0x0C8E)                                                      \
    X(SCR_INK_DECODE, 0x0CA0, 0x0CA3, 0x0CA7)                                                      \
    X(SCR_SET_INK, 0x0CEC, 0x0CEE, 0x0CF2)                                                         \
    X(SCR_GET_INK, 0x0D14, 0x0D16, 0x0D1A)                                                         \
    X(SCR_SET_BORDER, 0x0CF1, 0x0CF3, 0x0CF7)                                                      \
    X(SCR_GET_BORDER, 0x0D19, 0x0D1B, 0x0D1F)                                                      \
    X(SCR_SET_FLASHING, 0x0CE4, 0x0CE6, 0x0CEA)                                                    \
    X(SCR_GET_FLASHING, 0x0CE8, 0x0CEA, 0x0CEE)                                                    \
    X(SCR_FILL_BOX, 0x0DB3, 0x0DB5, 0x0DB9)                                                        \
    X(SCR_FLOOD_BOX, 0x0DB7, 0x0DB9, 0x0DBD)                                                       \
    X(SCR_CHAR_INVERT, 0x0DDF, 0x0DE1, 0x0DE5)                                                     \
    X(SCR_HW_ROLL, 0x0DFA, 0x0DFC, 0x0E00)                                                         \
    X(SCR_SW_ROLL, 0x0E3E, 0x0E40, 0x0E44)                                                         \
    X(SCR_UNPACK, 0x0EF3, 0x0EF5, 0x0EF9)                                                          \
    X(SCR_REPACK, 0x0F49, 0x0F26, 0x0F2A)                                                          \
    X(SCR_ACCESS, 0x0C49, 0x0C51, 0x0C55)                                                          \
    X(SCR_PIXELS, 0x0C6B, 0x0C70, 0x0C74)                                                          \
    X(SCR_HORIZONTAL, 0x0FC4, 0x0F8F, 0x0F93)                                                      \
    X(SCR_VERTICAL, 0x102F, 0x0F97, 0x0F9B)                                                        \
    X(CAS_INITIALISE, 0x2370, 0x24BC, 0x24BC)                                                      \
    X(CAS_SET_SPEED, 0x237F, 0x24CE, 0x24CE)                                                       \
    X(CAS_NOISY, 0x238E, 0x24E1, 0x24E1)                                                           \
    X(CAS_START_MOTOR, 0x2A4B, 0x2BBB, 0x2BBB)                                                     \
    X(CAS_STOP_MOTOR, 0x2A4F, 0x2BBF, 0x2BBF)                                                      \
    X(CAS_RESTORE_MOTOR, 0x2A51, 0x2BC1, 0x2BC1)                                                   \
    X(CAS_IN_OPEN, 0x2392, 0x24E5, 0x24E5)                                                         \
    X(CAS_IN_CLOSE, 0x23FC, 0x2550, 0x2550)                                                        \
    X(CAS_IN_ABANDON, 0x2401, 0x2557, 0x2557)                                                      \
    X(CAS_IN_CHAR, 0x2435, 0x25A0, 0x25A0)                                                         \
    X(CAS_IN_DIRECT, 0x24AB, 0x2618, 0x2618)                                                       \
    X(CAS_RETURN, 0x249A, 0x2607, 0x2607)                                                          \
    X(CAS_TEST_EOF, 0x2496, 0x2603, 0x2603)                                                        \
    X(CAS_OUT_OPEN, 0x23AB, 0x24FE, 0x24FE)                                                        \
    X(CAS_OUT_CLOSE, 0x2415, 0x257F, 0x257F)                                                       \
    X(CAS_OUT_ABANDON, 0x242E, 0x2599, 0x2599)                                                     \
    X(CAS_OUT_CHAR, 0x245B, 0x25C6, 0x25C6)                                                        \
    X(CAS_OUT_DIRECT, 0x24EA, 0x2653, 0x2653)                                                      \
    X(CAS_CATALOG, 0x2528, 0x2692, 0x2692)                                                         \
    X(CAS_WRITE, 0x283F, 0x29AF, 0x29AF)                                                           \
    X(CAS_READ, 0x2836, 0x29A6, 0x29A6)                                                            \
    X(CAS_CHECK, 0x2851, 0x29C1, 0x29C1)                                                           \
    X(SOUND_RESET, 0x1E68, 0x1FE9, 0x1FE9)                                                         \
    X(SOUND_QUEUE, 0x1F9F, 0x2114, 0x2114)                                                         \
    X(SOUND_CHECK, 0x206C, 0x21CE, 0x21CE)                                                         \
    X(SOUND_ARM_EVENT, 0x2089, 0x21EB, 0x21EB)                                                     \
    X(SOUND_RELEASE, 0x204A, 0x21AC, 0x21AC)                                                       \
    X(SOUND_HOLD, 0x1ECB, 0x2050, 0x2050)                                                          \
    X(SOUND_CONTINUE, 0x1EE6, 0x206B, 0x206B)                                                      \
    X(SOUND_AMPL_ENVELOPE, 0x2338, 0x2495, 0x2495)                                                 \
    X(SOUND_TONE_ENVELOPE, 0x233D, 0x249A, 0x249A)                                                 \
    X(SOUND_A_ADDRESS, 0x2349, 0x24A6, 0x24A6)                                                     \
    X(SOUND_T_ADDRESS, 0x234E, 0x24AB, 0x24AB)                                                     \
    X(KL_CHOKE_OFF, 0x005C, 0x005C, 0x005C)                                                        \
    X(KL_ROM_WALK, 0x0329, 0x0326, 0x0326)                                                         \
    X(KL_INIT_BACK, 0x0332, 0x0330, 0x0330)                                                        \
    X(KL_LOG_EXT, 0x02A1, 0x02A0, 0x02A0)                                                          \
    X(KL_FIND_COMMAND, 0x02B2, 0x02B1, 0x02B1)                                                     \
    X(KL_NEW_FRAME_FLY, 0x0163, 0x0163, 0x0163)                                                    \
    X(KL_ADD_FRAME_FLY, 0x016A, 0x016A, 0x016A)                                                    \
    X(KL_DEL_FRAME_FLY, 0x0170, 0x0170, 0x0170)                                                    \
    X(KL_NEW_FAST_TICKER, 0x0176, 0x0176, 0x0176)                                                  \
    X(KL_ADD_FAST_TICKER, 0x017D, 0x017D, 0x017D)                                                  \
    X(KL_DEL_FAST_TICKER, 0x0183, 0x0183, 0x0183)                                                  \
    X(KL_ADD_TICKER, 0x01B3, 0x01B3, 0x01B3)                                                       \
    X(KL_DEL_TICKER, 0x01C5, 0x01C5, 0x01C5)                                                       \
    X(KL_INIT_EVENT, 0x01D2, 0x01D2, 0x01D2)                                                       \
    X(KL_EVENT, 0x01E2, 0x01E2, 0x01E2)                                                            \
    X(KL_SYNC_RESET, 0x0228, 0x0227, 0x0227)                                                       \
    X(KL_DEL_SYNCHRONOUS, 0x0285, 0x0284, 0x0284)                                                  \
    X(KL_NEXT_SYNC, 0x0256, 0x0255, 0x0255)                                                        \
    X(KL_DO_SYNC, 0x021A, 0x0219, 0x0219)                                                          \
    X(KL_DONE_SYNC, 0x0277, 0x0276, 0x0276)                                                        \
    X(KL_EVENT_DISABLE, 0x0295, 0x0294, 0x0294)                                                    \
    X(KL_EVENT_ENABLE, 0x029B, 0x029A, 0x029A)                                                     \
    X(KL_DISARM_EVENT, 0x028E, 0x028D, 0x028D)                                                     \
    X(KL_TIME_PLEASE, 0x0099, 0x0099, 0x0099)                                                      \
    X(KL_TIME_SET, 0x00A3, 0x00A3, 0x00A3)                                                         \
    X(MC_BOOT_PROGRAM, 0x05DC, 0x05D7, 0x05ED)                                                     \
    X(MC_START_PROGRAM, 0x060B, 0x0606, 0x061C)                                                    \
    X(MC_WAIT_FLYBACK, 0x07BA, 0x07A4, 0x07B4)                                                     \
    X(MC_SET_MODE, 0x0776, 0x0766, 0x0776)                                                         \
    X(MC_SCREEN_OFFSET, 0x07C6, 0x07B0, 0x07C0)                                                    \
    X(MC_CLEAR_INKS, 0x0786, 0x0776, 0x0786)                                                       \
    X(MC_SET_INKS, 0x0799, 0x077C, 0x078C)                                                         \
    X(MC_RESET_PRINTER, 0x07E6, 0x07D0, 0x07E0)                                                    \
    X(MC_PRINT_CHAR, 0x07F2, 0x080B, 0x081B)                                                       \
    X(MC_BUSY_PRINTER, 0x081B, 0x0848, 0x0858)                                                     \
    X(MC_SEND_PRINTER, 0x0807, 0x0834, 0x0844)                                                     \
    X(MC_SOUND_REGISTER, 0x0826, 0x0853, 0x0863)                                                   \
    X(JUMP_RESTORE, 0x0888, 0x08BB, 0x08BD)                                                        \
    X(KM_SET_LOCKS, 0, 0x1D3C, 0x1D3C)                                                             \
    X(KM_FLUSH, 0, 0x1BFE, 0x1BFE)                                                                 \
    X(TXT_ASK_STATE, 0, 0x145C, 0x1460)                                                            \
    X(GRA_DEFAULT, 0, 0x15E8, 0x15EC)                                                              \
    X(GRA_SET_BACK, 0, 0x19D1, 0x19D5)                                                             \
    X(GRA_SET_FIRST, 0, 0x17AC, 0x17B0)                                                            \
    X(GRA_SET_LINE_MASK, 0, 0x17A8, 0x17AC)                                                        \
    X(GRA_FROM_USER, 0, 0x1626, 0x162A)                                                            \
    X(GRA_FILL, 0, 0x19D5, 0x19D9)                                                                 \
    X(SCR_SET_POSITION, 0, 0x0B41, 0x0B45)                                                         \
    X(MC_PRINT_TRANSLATION, 0, 0x07FC, 0x080C)                                                     \
    X(KL_BANK_SWITCH, 0, 0, 0x0397)                                                                \
    X(EDIT, 0x2A98, 0x2C02, 0x2C02)                                                                \
    X(TXT_DRAW_CURSOR, 0x1263, 0x125B, 0x125F)                                                     \
    X(TXT_UNDRAW_CURSOR, 0x1263, 0x125B, 0x125F)                                                   \
    X(TXT_WRITE_CHAR, 0x134A, 0x1347, 0x134B)                                                      \
    X(TXT_UNWRITE, 0x13C0, 0x13BA, 0x13BE)                                                         \
    X(TXT_OUT_ACTION, 0x140C, 0x1406, 0x140A)                                                      \
    X(GRA_PLOT, 0x1816, 0x1782, 0x1786)                                                            \
    X(GRA_TEST, 0x182A, 0x1796, 0x179A)                                                            \
    X(GRA_LINE, 0x183C, 0x17B0, 0x17B4)                                                            \
    X(SCR_READ, 0x0C82, 0x0C86, 0x0C8A)                                                            \
    X(SCR_WRITE, 0x0C68, 0x0C6D, 0x0C71)                                                           \
    X(SCR_MODE_CLEAR, 0x0AF7, 0x0B13, 0x0B17)                                                      \
    X(KM_TEST_BREAK, 0x1C2F, 0x1DB8, 0x1DB8)                                                       \
    X(MC_WAIT_PRINTER, 0x07F8, 0x0825, 0x0835)                                                     \
    X(KM_SCAN_KEYS, 0x1BB7, 0x1D40, 0x1D40)

typedef enum OsEntry {
#define OS_ENTRY_NAME(name, on_464, on_664, on_6128) name,
    OS_ENTRIES(OS_ENTRY_NAME) OS_ENTRY_COUNT,
    OS_FIRST_INDIRECTION = TXT_DRAW_CURSOR,
} OsEntry;

/* The entries in RAM, which are the same on all models. */
enum {
    RESET_ENTRY = 0x0000,
    LOW_JUMP = 0x0008,
    KL_LOW_PCHL = 0x000B,
    PCBC_INSTRUCTION = 0x000E,
    SIDE_CALL = 0x0010,
    KL_SIDE_PCHL = 0x0013,
    PCDE_INSTRUCTION = 0x0016,
    FAR_CALL = 0x0018,
    KL_FAR_PCHL = 0x001B,
    PCHL_INSTRUCTION = 0x001E,
    RAM_LAM = 0x0020,
    KL_FAR_ICALL = 0x0023,
    FIRM_JUMP = 0x0028,
    USER_RESTART = 0x0030,
    INTERRUPT_ENTRY = 0x0038,
    EXT_INTERRUPT = 0x003B,

    KL_U_ROM_ENABLE = 0xB900,
    KL_U_ROM_DISABLE = 0xB903,
    KL_L_ROM_ENABLE = 0xB906,
    KL_L_ROM_DISABLE = 0xB909,
    KL_ROM_RESTORE = 0xB90C,
    KL_ROM_SELECT = 0xB90F,
    KL_CURR_SELECTION = 0xB912,
    KL_PROBE_ROM = 0xB915,
    KL_ROM_DESELECT = 0xB918,
    KL_LDIR = 0xB91B,
    KL_LDDR = 0xB91E,
    KL_POLL_SYNCHRONOUS = 0xB921,
    KL_SCAN_NEEDED = 0xB92A, /* not on the 464 */

    OS_JUMP_BLOCK = 0xBB00,
    OS_INDIRECTIONS = 0xBDCD,
    OS_VECTOR_SIZE = 3,
};

#endif
