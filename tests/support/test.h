/* cmocka, and the files that tests read. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "achtbit/types.h"

/* The exit status that CTest reports as a skip. */
enum { EXIT_SKIPPED = 77 };

/* Declares a test function that needs no cmocka state. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Appends the file to `content`. False if it cannot be read. */
bool read_test_file(const char *path, ab_buffer *content);

/* The same for a path below the folder that an environment variable names. */
bool read_outside_file(const char *variable, const char *path, ab_buffer *content);

/* A small seeded generator, the same on every host. */
uint32_t next_random(uint32_t *seed);

#endif
