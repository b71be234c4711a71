#include "media/sna.h"
#include "support/test.h"

#include <string.h>

static uint8_t ram[SNA_MOST_BANKS][SNA_BANK_SIZE];
static uint8_t unpacked[SNA_BANK_SIZE];
static ab_buffer file;
static Sna sna;
static ab_error error;

static void start_file(uint8_t version, uint16_t kilobytes) {
    ab_buffer_free(&file);
    buffer_append_text(&file, "MV - SNA");
    assert_true(buffer_resize(&file, SNA_HEADER_SIZE + kilobytes * 1024U));
    file.data[0x10] = version;
    write_le16(file.data + 0x6B, kilobytes);
    file.data[0x6D] = 1;
    file.data[0xA4] = 4;
}

static void add_chunk(const char *name, const void *content, uint32_t size) {
    uint8_t length[4];
    write_le32(length, size);
    buffer_append_text(&file, name);
    ab_buffer_append(&file, length, sizeof length);
    ab_buffer_append(&file, content, size);
}

/* Gives 1, $E5, and then 7 up to `size`. */
static void add_coded_chunk(const char *name, size_t size) {
    ab_buffer code = {0};
    ab_buffer_append(&code, (uint8_t[]){0x01, 0xE5, 0x00}, 3);
    for (size_t left = size - 2; left > 0; left -= MIN(left, 255)) {
        ab_buffer_append(&code, (uint8_t[]){0xE5, (uint8_t)MIN(left, 255), 0x07}, 3);
    }
    add_chunk(name, code.data, (uint32_t)code.size);
    ab_buffer_free(&code);
}

static bool parse(void) {
    return sna_parse((ab_bytes){file.data, file.size}, &sna, &error);
}

static void assert_refused(const char *reason) {
    assert_false(parse());
    if (!strstr(error.message, reason)) {
        fail_msg("\"%s\" lacks \"%s\"", error.message, reason);
    }
}

TEST(each_version_tells_more_of_the_machine) {
    for (uint8_t version = 1; version <= 3; version++) {
        start_file(version, 128);
        assert_true(parse());
        assert_int_equal(sna.bank_count, 2);
        assert_ptr_equal(sna.banks[1].data, file.data + 0x10100);
        assert_int_equal(sna.model, version >= 2 ? SNA_CPC664 : SNA_UNKNOWN_MODEL);
        assert_int_equal(sna.crtc_type, version >= 3 ? 4 : SNA_UNKNOWN_CRTC);
    }
}

TEST(chunks_hold_banks_and_roms_among_others) {
    start_file(3, 0);
    add_chunk("REMU", "label START 100 0;", 18);
    add_coded_chunk("MEM0", SNA_BANK_SIZE);
    memset(ram[0], 0xE5, SNA_BANK_SIZE);
    add_chunk("MEM4", ram[0], SNA_BANK_SIZE);
    add_coded_chunk("RM0A", SNA_ROM_SIZE);
    add_chunk("LOWR", ram[0], SNA_ROM_SIZE);
    ab_buffer_append(&file, (uint8_t[]){0x1A, 0x1A, 0x1A, 0x1A, 0x1A}, 5);
    assert_true(parse());
    assert_int_equal(sna.bank_count, 5);
    sna_unpack(sna.banks[0], unpacked, SNA_BANK_SIZE);
    assert_memory_equal(unpacked, "\x01\xE5\x07\x07", 4);
    assert_int_equal(unpacked[SNA_BANK_SIZE - 1], 7);
    sna_unpack(sna.banks[4], unpacked, SNA_BANK_SIZE);
    assert_memory_equal(unpacked, ram[0], SNA_BANK_SIZE);
    sna_unpack(sna.banks[2], unpacked, SNA_BANK_SIZE);
    assert_int_equal(unpacked[0] | unpacked[SNA_BANK_SIZE - 1], 0);
    assert_true(sna.roms[10].size > 0);
    assert_int_equal(sna.roms[SNA_LOWER_ROM].size, SNA_ROM_SIZE);
}

TEST(a_header_that_is_one_byte_late_is_read) {
    start_file(3, 64);
    file.data[SNA_PC] = 0x34;
    file.data[SNA_HEADER_SIZE] = 0x56;
    buffer_append_byte(&file, 0);
    memmove(file.data + 9, file.data + 8, file.size - 9);
    assert_true(parse());
    assert_int_equal(sna.header[SNA_PC], 0x34);
    assert_int_equal(sna.banks[0].data[0], 0x56);
}

TEST(bad_headers_are_refused_with_the_reason) {
    start_file(3, 128);
    file.size--;
    assert_refused("it has 127K of its 128K");
    file.size = 100;
    assert_refused("cut off in its header");
    file.data[5] = 'C';
    assert_refused("not a CPC snapshot");
    start_file(4, 64);
    assert_refused("version 4");
    start_file(2, 0);
    assert_refused("no RAM");
    start_file(3, 640);
    assert_refused("needs 640K");
    start_file(3, 64);
    file.data[0x6D] = 4;
    assert_refused("CPC Plus");
}

TEST(bad_chunks_are_refused_by_name) {
    static const struct {
        const char *name;
        size_t size, cut;
        const char *reason;
    } cases[] = {
        {"MEM1", SNA_BANK_SIZE + 1, 0, "MEM1 does not unpack to 64K"},
        {"MEM1", SNA_BANK_SIZE - 1, 0, "MEM1 does not unpack to 64K"},
        {"MEM1", SNA_BANK_SIZE, 1, "cut off in chunk MEM1"},
        {"MX10", SNA_BANK_SIZE, 0, "needs 1088K"},
        {"RM20", SNA_ROM_SIZE, 0, "slot 32"},
        {"LOWR", SNA_BANK_SIZE, 0, "LOWR does not unpack to 16K"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start_file(3, 64);
        add_coded_chunk(cases[i].name, cases[i].size);
        file.size -= cases[i].cut;
        assert_refused(cases[i].reason);
    }
    for (uint32_t size = 1; size <= 2; size++) {
        start_file(3, 0);
        add_chunk("MEM0", "\xE5\x05", size);
        assert_refused("MEM0 does not unpack");
    }
}

/* Bank 0 is noise, which coding would lengthen. The others have runs, many of the mark itself. */
static Sna make_snapshot(unsigned version) {
    Sna made = {.version = version, .model = SNA_CPC464, .crtc_type = 2, .bank_count = 3};
    uint32_t seed = 1;
    for (unsigned bank = 0; bank < made.bank_count; bank++) {
        for (size_t at = 0; at < SNA_BANK_SIZE;) {
            uint32_t random = next_random(&seed) >> 8;
            size_t count = bank == 0 ? 1 : 1 + (random >> 9) % (bank == 1 ? 7 : 600);
            count = MIN(count, SNA_BANK_SIZE - at);
            memset(ram[bank] + at, random & 0x100 ? 0xE5 : (uint8_t)random, count);
            at += count;
        }
        made.banks[bank] = (ab_bytes){ram[bank], SNA_BANK_SIZE};
    }
    made.roms[7] = (ab_bytes){ram[2], SNA_ROM_SIZE};
    made.header[SNA_SP] = 0x12;
    made.header[SNA_INTERRUPT] = 1;
    return made;
}

TEST(what_is_written_reads_back) {
    for (unsigned form = 1; form <= 4; form++) {
        bool packed = form == 4;
        Sna made = make_snapshot(MIN(form, 3));
        ab_buffer_free(&file);
        sna_write(&made, packed, &file);
        assert_true(parse());
        assert_int_equal(sna.version, made.version);
        assert_int_equal(sna.model, form >= 2 ? SNA_CPC464 : SNA_UNKNOWN_MODEL);
        assert_int_equal(sna.crtc_type, form >= 3 ? 2 : SNA_UNKNOWN_CRTC);
        assert_int_equal(sna.header[SNA_SP], 0x12);
        assert_int_equal(sna.header[SNA_INTERRUPT], form >= 3);
        assert_int_equal(sna.roms[7].size > 0, form >= 3);
        assert_int_equal(sna.bank_count, 3);
        for (unsigned bank = 0; bank < 3; bank++) {
            assert_int_equal(sna.banks[bank].size < SNA_BANK_SIZE, packed && bank > 0);
            sna_unpack(sna.banks[bank], unpacked, SNA_BANK_SIZE);
            assert_memory_equal(unpacked, ram[bank], SNA_BANK_SIZE);
        }
    }
}

static int free_file(void **state) {
    (void)state;
    ab_buffer_free(&file);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_version_tells_more_of_the_machine),
        cmocka_unit_test(chunks_hold_banks_and_roms_among_others),
        cmocka_unit_test(a_header_that_is_one_byte_late_is_read),
        cmocka_unit_test(bad_headers_are_refused_with_the_reason),
        cmocka_unit_test(bad_chunks_are_refused_by_name),
        cmocka_unit_test(what_is_written_reads_back),
    };
    return cmocka_run_group_tests(tests, NULL, free_file);
}
