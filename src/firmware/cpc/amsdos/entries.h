/* Where the routines behind the CAS entries and the bar commands begin, as in the original. */
#ifndef FIRMWARE_CPC_AMSDOS_ENTRIES_H
#define FIRMWARE_CPC_AMSDOS_ENTRIES_H

enum {
    DISC_IN_OPEN = 0xCEAF,
    DISC_IN_CLOSE = 0xD1B6,
    DISC_IN_ABANDON = 0xD1BC,
    DISC_IN_CHAR = 0xCF64,
    DISC_IN_DIRECT = 0xCFF5,
    DISC_RETURN = 0xD069,
    DISC_TEST_EOF = 0xD065,
    DISC_OUT_OPEN = 0xCF37,
    DISC_OUT_CLOSE = 0xD1D8,
    DISC_OUT_ABANDON = 0xD1C2,
    DISC_OUT_CHAR = 0xD08F,
    DISC_OUT_DIRECT = 0xD0D8,
    DISC_CATALOG = 0xD513,
};

enum {
    BAR_START = 0xC1BC,
    BAR_CPM = 0xC1B2,
    BAR_DISC = 0xCCD1,
    BAR_DISC_IN = 0xCCD5,
    BAR_DISC_OUT = 0xCCE4,
    BAR_TAPE = 0xCCFD,
    BAR_TAPE_IN = 0xCD01,
    BAR_TAPE_OUT = 0xCD18,
    BAR_A = 0xCDDA,
    BAR_B = 0xCDDD,
    BAR_DRIVE = 0xCDE4,
    BAR_USER = 0xCDFE,
    BAR_DIR = 0xD42E,
    BAR_ERA = 0xD48A,
    BAR_REN = 0xD4C4,
};

/* The calls that CP/M 2.2 adds to the hidden commands in its jump block at &BE80. */
enum {
    CPM_ENTER_FIRMWARE = 0xC168,
    CPM_SET_REGISTER_SAVE = 0xC0DB,
    CPM_SET_SERIAL = 0xC389,
    CPM_SET_COMMAND_BUFFER = 0xC301,
    CPM_SERIAL_0_IN_STATUS = 0xC3DB,
    CPM_SERIAL_0_IN = 0xC3F7,
    CPM_SERIAL_0_OUT_STATUS = 0xC435,
    CPM_SERIAL_0_OUT = 0xC445,
    CPM_SERIAL_1_IN_STATUS = 0xC3E3,
    CPM_SERIAL_1_IN = 0xC3FF,
    CPM_SERIAL_1_OUT_STATUS = 0xC43A,
    CPM_SERIAL_1_OUT = 0xC44B,
};

#endif
