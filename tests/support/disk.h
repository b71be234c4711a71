/* Programs, disks and folders made up for tests, and a drive to talk to without a machine. */
#ifndef TESTS_SUPPORT_DISK_H
#define TESTS_SUPPORT_DISK_H

#include "devices/iec_bus.h"
#include "media/cbm_files.h"
#include "support/test.h"

/* A string literal as bytes; it may hold zeros. */
#define LITERAL(text) ((ab_bytes){(const uint8_t *)(text), sizeof(text) - 1})

ab_bytes text_as_bytes(const char *text);
CbmName test_name(const char *text);
/* Free these. Two patterns of different sizes start alike. */
ab_buffer patterned_bytes(size_t size);
ab_buffer tokenised(uint16_t address, const char *listing);
/* Machine code or data: the address, `start`, then zeros up to `size` bytes. */
ab_buffer program_at(uint16_t address, ab_bytes start, size_t size);

/* Named TEST, with the ID 01. */
CbmDisk blank_disk(void);
CbmDisk blank_disk_of(CbmDiskKind kind);
/* The same disk as a .g64 or .g71. Free it. */
ab_buffer as_gcr_image(const CbmDisk *disk);
void assert_disk_has_file(ab_bytes image, const char *name, ab_bytes expected);
CbmEntry put_file(CbmDisk *disk, const char *name, CbmFileType type, ab_bytes content);
/* Takes over `program`. */
void put_program(CbmDisk *disk, const char *name, ab_buffer program);

enum { TEST_FOLDER_FILES = 32 };

/* Start from all zeros. Fails the test if it is handed a name that no guest should reach. */
typedef struct TestFolder {
    char names[TEST_FOLDER_FILES][80];
    ab_buffer contents[TEST_FOLDER_FILES];
    size_t count;
} TestFolder;

ab_folder test_folder_access(TestFolder *folder);
void test_folder_put(TestFolder *folder, const char *name, ab_bytes content);
/* NULL if there is no such file. */
const ab_buffer *test_folder_find(const TestFolder *folder, const char *name);
void test_folder_free(TestFolder *folder);

/* An empty drive 8 and a text printer. Free it with iec_free. */
void connect_test_bus(IecBus *bus);
/* `kind` is IEC_OPEN, IEC_DATA or IEC_CLOSE. */
void drive_send(IecBus *bus, unsigned kind, unsigned channel, ab_bytes bytes);
void drive_open(IecBus *bus, unsigned channel, const char *name);
void drive_close(IecBus *bus, unsigned channel);
/* Opens, writes and closes channel 2. */
void drive_write_file(IecBus *bus, const char *name, ab_bytes content);
/* Appends bytes up to the end mark or a timeout, and returns the last status. */
uint8_t drive_receive(IecBus *bus, unsigned channel, ab_buffer *received);
void assert_drive_gives(IecBus *bus, unsigned channel, ab_bytes expected);
void assert_drive_has_file(IecBus *bus, const char *name, ab_bytes expected);
/* The error channel's message starts with `expected`. */
void assert_drive_status(IecBus *bus, const char *expected);
void assert_drive_command(IecBus *bus, ab_bytes command, const char *expected);
/* Replaces the bus by one restored from its state. */
void reload_test_bus(IecBus *bus);

#endif
