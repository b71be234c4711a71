/* A C64 or C128 that runs a test's own programs, and so needs no ROMs. */
#ifndef TESTS_SUPPORT_C128_RIG_H
#define TESTS_SUPPORT_C128_RIG_H

#include "machines/c128/c128.h"
#include "support/machine.h"

#define CODE(...)                                                                                  \
    ((ab_bytes){(const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})})
#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)
/* LDA #value, STA address: six cycles. */
#define STORE(address, value) 0xA9, (value), 0x8D, WORD(address)

enum { RIG_CODE = 0x0800 };

/* With stand-in ROMs and interrupts masked. A C128's 8502 has the bus, with ROMs and I/O on.
 * `options` is as for test_config. */
C128 *create_bare_c128(const char *model, const char *options, bool plain);

/* NULL if the state, which is that of a machine like `like`, is refused. */
C128 *restore_bare_c128(const C128 *like, ab_bytes state);

/* Puts `code` at RIG_CODE in bank 0, with an endless loop after it, and jumps there. */
void start_c128_code(C128 *c128, ab_bytes code);
/* The same, and runs up to that loop. Returns the system cycles that this took. */
Cycle run_c128_code(C128 *c128, ab_bytes code);
/* Goes on past the ends of frames. */
void run_c128_to(C128 *c128, Cycle time);

static inline uint8_t c128_byte(const C128 *c128, uint16_t address) {
    return ab_machine_peek(&c128->machine, address);
}

static inline void c128_poke(C128 *c128, uint16_t address, uint8_t value) {
    ab_machine_poke(&c128->machine, address, value);
}

#endif
