/* Printable text, whole files, and the folder that a guest may reach. */
#include "host/folder.h"
#include "host/text.h"
#include "support/test.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static Path scratch;

static int enter_scratch(void **state __attribute__((unused))) {
    const char *temporary = getenv("TMPDIR");
    path_format(&scratch, "%s/achtbit-test-XXXXXX", temporary ? temporary : "/tmp");
    return mkdtemp(scratch.text) ? chdir(scratch.text) : -1;
}

static int remove_entry(const char *path, const struct stat *status __attribute__((unused)),
                        int kind __attribute__((unused)),
                        struct FTW *walk __attribute__((unused))) {
    return remove(path);
}

static int remove_scratch(void **state __attribute__((unused))) {
    return chdir("/") || nftw(scratch.text, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void put(const char *path, const char *text) {
    assert_true(file_replace(path, text_bytes(text), NULL));
}

static void assert_holds(const char *path, const char *text) {
    ab_buffer content = {0};
    assert_true(read_test_file(path, &content));
    assert_string_equal(ab_buffer_text(&content), text);
    ab_buffer_free(&content);
}

TEST(every_character_survives_encoding) {
    ab_buffer text = {0};
    for (uint32_t character = 0; character < TEXT_MALFORMED; character++) {
        text_encode(&text, character);
        uint32_t decoded;
        size_t length = text_decode(ab_buffer_bytes(&text), &decoded);
        bool surrogate = character >= 0xD800 && character <= 0xDFFF;
        assert_int_equal(decoded, surrogate ? TEXT_MALFORMED : character);
        assert_int_equal(length, surrogate ? 1 : text.size);
        drop_front(&text, text.size);
    }
    ab_buffer_free(&text);
}

TEST(only_printable_text_passes) {
    static const char *const cases[][2] = {
        {"gr\xC3\xBCn \xE2\x99\xA0", "gr\xC3\xBCn \xE2\x99\xA0"},
        {"\x1B[2J\r\n\x7F", "?[2J???"},
        {"\xC2\x9B", "?"},            /* CSI */
        {"\x9B", "?"},                /* and its Latin-1 form */
        {"\xC0\x9B", "??"},           /* ESC, too long */
        {"\xE2\x80\xA8", "?"},        /* line separator */
        {"\xF4\x90\x80\x80", "????"}, /* beyond Unicode */
        {"\xFF\x80\x80\x80", "????"},
        {"a\xE2\x99", "a??"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ab_buffer printable = {0};
        text_append_printable(&printable, cases[i][0]);
        assert_string_equal(ab_buffer_text(&printable), cases[i][1]);
        assert_int_equal(text_is_printable(cases[i][0]), i == 0);
        ab_buffer_free(&printable);
    }
}

TEST(reading_is_bounded) {
    put("five", "12345");
    ab_buffer content = {0};
    ab_error error;
    assert_true(file_read("five", 5, &content, &error));
    assert_string_equal(ab_buffer_text(&content), "12345");
    assert_false(file_read("five", 4, &content, &error));
    assert_true(text_contains(error.message, "too large"));
    assert_false(file_read(".", 4, &content, &error));
    assert_true(text_contains(error.message, "folder"));
    ab_buffer_free(&content);
}

TEST(one_file_is_known_under_many_names) {
    assert_true(path_make_folders("a/b/", NULL));
    put("a/file", "");
    assert_int_equal(symlink("a/file", "link"), 0);
    assert_true(path_is_same_file("a/b/../file", "link"));
    assert_true(path_is_same_file("a/b/../new", "a/new"));
    assert_false(path_is_same_file("a/new", "new"));
    assert_false(path_is_same_file("/dev/null", "/dev/null"));
    assert_false(path_make_folders("a/file/c", NULL));
}

static void note_file(void *listing, const char *name, size_t size) {
    append_format(listing, "%s:%zu ", name, size);
}

static const ab_folder *open_disk(HostFolder *folder) {
    assert_true(path_make_folders("disk/inner", NULL));
    put("secret", "outside");
    put("disk/inner/file", "below");
    put("disk/.hidden", "dot");
    put("disk/b", "two");
    put("disk/a", "1");
    assert_int_equal(symlink("../secret", "disk/link"), 0);
    assert_int_equal(symlink("../made", "disk/dangling"), 0);
    assert_int_equal(mkfifo("disk/pipe", S_IRWXU), 0);
    assert_true(host_folder_open(folder, "disk", NULL));
    assert_null(folder->served.write);
    host_folder_allow_writing(folder);
    return &folder->served;
}

TEST(a_folder_serves_its_plain_files) {
    HostFolder folder;
    const ab_folder *disk = open_disk(&folder);
    assert_true(disk->write(disk->host, "c", text_bytes("three")));
    assert_false(disk->rename(disk->host, "c", "b"));
    assert_true(disk->rename(disk->host, "c", "B"));
    assert_true(disk->remove(disk->host, "a"));
    ab_buffer seen = {0};
    assert_true(disk->list(disk->host, note_file, &seen));
    assert_true(disk->read(disk->host, "B", &seen));
    assert_string_equal(ab_buffer_text(&seen), "B:5 b:3 three");
    ab_buffer_free(&seen);

    assert_int_equal(chmod("disk/b", S_IRUSR), 0);
    assert_false(disk->write(disk->host, "b", text_bytes("changed")));
    assert_false(disk->remove(disk->host, "b"));
    assert_holds("disk/b", "two");
}

TEST(a_folder_serves_nothing_else) {
    static const char *const names[] = {"",        "..",   "../secret", "inner", "inner/file",
                                        ".hidden", "link", "dangling",  "pipe",  "a\nb"};
    HostFolder folder;
    const ab_folder *disk = open_disk(&folder);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ab_buffer content = {0};
        assert_false(disk->read(disk->host, names[i], &content));
        assert_false(disk->write(disk->host, names[i], text_bytes("changed")));
        assert_false(disk->rename(disk->host, names[i], "new"));
        assert_false(disk->rename(disk->host, "a", names[i]));
        assert_false(disk->remove(disk->host, names[i]));
    }
    assert_holds("secret", "outside");
    assert_false(path_exists("made"));
}

#define IN_SCRATCH(test) cmocka_unit_test_setup_teardown(test, enter_scratch, remove_scratch)

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_character_survives_encoding),
        cmocka_unit_test(only_printable_text_passes),
        IN_SCRATCH(reading_is_bounded),
        IN_SCRATCH(one_file_is_known_under_many_names),
        IN_SCRATCH(a_folder_serves_its_plain_files),
        IN_SCRATCH(a_folder_serves_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
