/* The places in the KERNAL's ROM. Each machine's layout gives them their addresses. */
#ifndef FIRMWARE_CBM_LABELS_H
#define FIRMWARE_CBM_LABELS_H

typedef enum KernalLabel {
    LABEL_INTERRUPT_EXIT,  /* pulls Y, X and A, and returns from the interrupt */
    LABEL_MESSAGE,         /* prints the message at offset Y */
    LABEL_PROGRESS,        /* the same, if progress messages are on */
    LABEL_PRINT_SEARCHING, /* SEARCHING FOR and the name, if progress messages are on */
    LABEL_PRINT_LOADING,   /* LOADING or VERIFYING, likewise */
    LABEL_PRINT_SAVING,    /* SAVING and the name, likewise */
    LABEL_PRINT_NAME,
    LABEL_ERROR, /* what kernal_fail does, with the number in A */
    LABEL_COUNT
} KernalLabel;

#endif
