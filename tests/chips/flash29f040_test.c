#include "chips/flash29f040.h"
#include "support/test.h"

#include <string.h>

static Flash flash;
static uint8_t memory[FLASH_SIZE];

static void start(uint8_t content) {
    flash = (Flash){0};
    memset(memory, content, sizeof memory);
}

static bool put(uint32_t address, uint8_t value) {
    return flash_write(&flash, memory, address, value);
}

static uint8_t get(uint32_t address) {
    return flash_read(&flash, memory, address);
}

/* The address lines above the eleventh do not count. */
static bool command(uint32_t address, uint8_t value) {
    put(0x12D55, 0xAA);
    put(0x02AA, 0x55);
    return put(address, value);
}

TEST(only_a_whole_command_programs_a_byte) {
    start(FLASH_BLANK);
    put(0x555, 0xA0);
    assert_false(put(100, 0x12));
    command(0x554, 0xA0);
    assert_false(put(100, 0x12));
    command(0x555, 0xA0);
    assert_true(put(100, 0xF0));
    assert_false(put(101, 0x12));
    assert_int_equal(get(100), 0xF0);
    assert_int_equal(get(101), FLASH_BLANK);
}

TEST(setting_a_bit_fails_with_a_toggling_status_until_a_reset) {
    start(0x0F);
    command(0x555, 0xA0);
    put(7, 0x33);
    assert_int_equal(flash_peek(&flash, memory, 7), 0xA0);
    assert_int_equal(get(7), 0xA0);
    command(0x555, 0x90);
    assert_int_equal(get(7), 0xE0);
    put(0, 0xF0);
    assert_int_equal(get(7), 0x03);
}

TEST(it_tells_its_numbers_until_a_reset) {
    start(0x55);
    command(0x555, 0x90);
    put(0, 0);
    assert_false(flash_shows_memory(&flash));
    assert_int_equal(get(0), 0x01);
    assert_int_equal(get(1), 0xA4);
    assert_int_equal(get(FLASH_SECTOR_SIZE + 2), 0);
    put(0, 0xF0);
    assert_int_equal(get(1), 0x55);
}

TEST(erasing_takes_the_named_sectors_or_the_chip) {
    start(0);
    assert_false(command(FLASH_SECTOR_SIZE, 0x30));
    command(0x555, 0x80);
    assert_true(command(FLASH_SECTOR_SIZE + 99, 0x30));
    assert_true(put(FLASH_SIZE - 1, 0x30));
    for (uint32_t address = 0; address < FLASH_SIZE; address += FLASH_SECTOR_SIZE / 2) {
        uint32_t sector = address / FLASH_SECTOR_SIZE;
        assert_int_equal(get(address), sector == 1 || sector == 7 ? FLASH_BLANK : 0);
    }
    command(0x555, 0x80);
    assert_true(command(0x555, 0x10));
    assert_null(memchr(memory, 0, sizeof memory));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_whole_command_programs_a_byte),
        cmocka_unit_test(setting_a_bit_fails_with_a_toggling_status_until_a_reset),
        cmocka_unit_test(it_tells_its_numbers_until_a_reset),
        cmocka_unit_test(erasing_takes_the_named_sectors_or_the_chip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
