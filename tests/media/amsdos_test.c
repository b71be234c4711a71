#include "media/amsdos.h"
#include "support/test.h"

#include <string.h>

static Floppy floppy;
static AmsdosDisc disc;
static uint8_t noise[180 * 1024];

static AmsdosEntry named(const char *name) {
    return (AmsdosEntry){.name = amsdos_name_from_host(name)};
}

static void format(AmsdosFormat kind) {
    uint32_t seed = 1;
    for (size_t i = 0; i < sizeof noise; i++) {
        noise[i] = (uint8_t)next_random(&seed);
    }
    floppy_free(&floppy);
    assert_true(amsdos_format(&disc, &floppy, kind, NULL));
}

TEST(each_format_holds_what_it_should) {
    static const unsigned sizes[] = {
        [AMSDOS_DATA] = 178, [AMSDOS_SYSTEM] = 169, [AMSDOS_IBM] = 154};
    for (AmsdosFormat kind = AMSDOS_DATA; kind <= AMSDOS_IBM; kind++) {
        format(kind);
        AmsdosEntry entry = named("big.bin");
        size_t size = (size_t)sizes[kind] * 1024;
        assert_false(amsdos_add(&disc, &entry, (ab_bytes){noise, size + 1}, NULL));
        assert_true(amsdos_add(&disc, &entry, (ab_bytes){noise, size}, NULL));
        assert_true(amsdos_open(&disc, &floppy, NULL));
        assert_int_equal(disc.format, kind);
        assert_int_equal(amsdos_free_blocks(&disc), 0);
        assert_false(amsdos_has_boot_sector(&floppy));
        ab_buffer content = {0};
        assert_true(amsdos_read(&disc, &entry.name, &content, NULL));
        assert_int_equal(content.size, size);
        assert_memory_equal(content.data, noise, size);
        ab_buffer_free(&content);
    }
}

TEST(users_and_flags) {
    format(AMSDOS_DATA);
    AmsdosEntry entry = named("a.b");
    assert_true(amsdos_add(&disc, &entry, (ab_bytes){0}, NULL));
    assert_false(amsdos_add(&disc, &entry, (ab_bytes){0}, NULL));
    entry.name.user = 5;
    entry.hidden = entry.read_only = true;
    assert_true(amsdos_add(&disc, &entry, (ab_bytes){noise, 17000}, NULL));
    assert_memory_equal(floppy_find_sector(&floppy.tracks[0][0], 0xC1)->data.data + 32,
                        "\5A       \xC2\xA0 \0\0\0\x80\2\3", 18);
    AmsdosEntry entries[AMSDOS_ENTRIES];
    assert_int_equal(amsdos_list(&disc, entries), 2);
    assert_false(entries[0].hidden || entries[0].read_only);
    assert_true(entries[1].hidden && entries[1].read_only);
    assert_int_equal(entries[1].name.user, 5);
    assert_int_equal(entries[1].blocks, 17);
}

TEST(a_full_directory_and_a_missing_track) {
    format(AMSDOS_DATA);
    AmsdosEntry entry = named("a");
    ab_error error;
    for (unsigned i = 0; i <= AMSDOS_ENTRIES; i++) {
        entry.name.letters[1] = (uint8_t)('!' + i);
        assert_int_equal(amsdos_add(&disc, &entry, (ab_bytes){noise, 1}, &error),
                         i < AMSDOS_ENTRIES);
    }
    assert_non_null(strstr(error.message, "directory is full"));
    floppy_erase_track(&floppy.tracks[1][0]);
    ab_buffer content = {0};
    entry.name.letters[1] = '!' + 3;
    assert_false(amsdos_read(&disc, &entry.name, &content, &error));
    assert_string_equal(error.message, "track 1 has no whole sector &C2");
}

TEST(names_and_headers) {
    AmsdosHeader header = {amsdos_name_from_host("a.b/my long_name (2).basic"), AMSDOS_BINARY,
                           0x4000, 0x4003, 70000};
    assert_memory_equal(header.name.letters, "MYLONGNABAS", AMSDOS_NAME_SIZE);
    assert_true(amsdos_name_is_valid(&header.name));
    assert_false(amsdos_name_is_valid(&(AmsdosName){0, "A B        "}));
    assert_false(amsdos_name_is_valid(&(AmsdosName){0, "game       "}));
    ab_buffer file = {0};
    AmsdosHeader read;
    amsdos_append_header(&header, &file);
    assert_true(amsdos_parse_header(ab_buffer_bytes(&file), &read));
    assert_int_equal(read.size, 70000);
    assert_int_equal(read.entry, 0x4003);
    file.data[3]++;
    assert_false(amsdos_parse_header(ab_buffer_bytes(&file), &read));
    memset(file.data, 0, file.size);
    assert_false(amsdos_parse_header(ab_buffer_bytes(&file), &read));
    ab_buffer_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_format_holds_what_it_should),
        cmocka_unit_test(users_and_flags),
        cmocka_unit_test(a_full_directory_and_a_missing_track),
        cmocka_unit_test(names_and_headers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
