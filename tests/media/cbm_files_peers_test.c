/* Second opinions on disk images: cc1541 writes one for us, and cbmconvert reads one of ours. */
#include "support/disk.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char folder[] = "/tmp/achtbit-disk-XXXXXX";

static bool run(const char *command) {
    char line[512];
    snprintf(line, sizeof line, "(%s) >/dev/null 2>&1", command);
    return system(line) == 0;
}

static void write_file(const char *name, const ab_buffer *content) {
    FILE *file = fopen(name, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(content->data, 1, content->size, file), content->size);
    fclose(file);
}

static void assert_same(const ab_buffer *one, const ab_buffer *other) {
    assert_int_equal(one->size, other->size);
    assert_memory_equal(one->data, other->data, one->size);
}

TEST(we_read_what_cc1541_writes) {
    if (!run("command -v cc1541")) {
        skip();
    }
    ab_buffer content = patterned_bytes(40000);
    write_file("input", &content);
    assert_true(run("cc1541 -f one -w input -f two -T SEQ -w input theirs.d64"));
    ab_buffer image = {0};
    CbmDisk disk;
    assert_true(read_test_file("theirs.d64", &image));
    assert_true(cbm_disk_load(&disk, ab_buffer_bytes(&image), NULL));
    CbmDirectory directory = cbm_directory(&disk);
    for (unsigned i = 0; i < 2; i++) {
        CbmEntry entry;
        CbmName name = test_name(i == 0 ? "ONE" : "TWO");
        ab_buffer stored = {0};
        assert_true(cbm_directory_next(&directory, &entry));
        assert_true(cbm_name_equals(&entry.name, &name));
        assert_int_equal(entry.type, i == 0 ? CBM_PRG : CBM_SEQ);
        assert_int_equal(cbm_file_read(&disk, entry.first, &stored).code, DOS_OK);
        assert_same(&stored, &content);
        ab_buffer_free(&stored);
    }
    assert_int_equal(cbm_disk_validate(&disk).code, DOS_OK);
    assert_same(&disk.image, &image);
    cbm_disk_free(&disk);
    ab_buffer_free(&image);
    ab_buffer_free(&content);
}

TEST(cbmconvert_reads_what_we_write) {
    if (!run("command -v cbmconvert")) {
        skip();
    }
    ab_buffer content = patterned_bytes(40000);
    CbmDisk disk = blank_disk();
    put_file(&disk, "ONE", CBM_PRG, ab_buffer_bytes(&content));
    CbmEntry entry = {.name = test_name("TWO"), .type = CBM_REL, .closed = true, .record_size = 40};
    assert_int_equal(cbm_file_write(&disk, &entry, ab_buffer_bytes(&content)).code, DOS_OK);
    write_file("ours.d64", &disk.image);
    assert_true(run("cbmconvert -v1 -P -d ours.d64 >said 2>&1 && test ! -s said"));
    for (unsigned i = 0; i < 2; i++) {
        ab_buffer file = {0};
        P00File wrapped;
        assert_true(read_test_file(i == 0 ? "one.p00" : "two.r00", &file));
        assert_true(p00_parse(ab_buffer_bytes(&file), &wrapped, NULL));
        assert_int_equal(wrapped.record_size, i == 0 ? 0 : 40);
        assert_int_equal(wrapped.content.size, content.size);
        assert_memory_equal(wrapped.content.data, content.data, content.size);
        ab_buffer_free(&file);
    }
    cbm_disk_free(&disk);
    ab_buffer_free(&content);
}

TEST(both_agree_on_d71_and_d81) {
    if (!run("command -v cc1541 && command -v cbmconvert")) {
        skip();
    }
    ab_buffer content = patterned_bytes(300000);
    write_file("input", &content);
    assert_true(run("cc1541 -f one -w input theirs.d71 && cc1541 -f one -w input theirs.d81"));
    for (CbmDiskKind kind = CBM_D71; kind <= CBM_D81; kind++) {
        ab_buffer image = {0};
        assert_true(read_test_file(kind == CBM_D71 ? "theirs.d71" : "theirs.d81", &image));
        assert_disk_has_file(ab_buffer_bytes(&image), "ONE", ab_buffer_bytes(&content));
        CbmDisk disk;
        assert_true(cbm_disk_load(&disk, ab_buffer_bytes(&image), NULL));
        /* cc1541 leaves out the counts of a .d71's second side. */
        assert_true(kind == CBM_D71 ||
                    cbm_bam_listed_free(&disk) == 3160 - cbm_blocks_for(content.size));
        cbm_disk_free(&disk);
        ab_buffer_free(&image);

        disk = blank_disk_of(kind);
        put_file(&disk, "ONE", CBM_PRG, ab_buffer_bytes(&content));
        write_file("ours.d64", &disk.image);
        assert_true(run("rm -f one.prg && cbmconvert -N -d ours.d64 && cmp one.prg input"));
        cbm_disk_free(&disk);
    }
    ab_buffer_free(&content);
}

static int enter_folder(void **state __attribute__((unused))) {
    return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_folder(void **state __attribute__((unused))) {
    static const char *const files[] = {"input",   "theirs.d64", "ours.d64",   "said",   "one.p00",
                                        "two.r00", "theirs.d71", "theirs.d81", "one.prg"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        remove(files[i]);
    }
    return rmdir(folder);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(we_read_what_cc1541_writes),
        cmocka_unit_test(cbmconvert_reads_what_we_write),
        cmocka_unit_test(both_agree_on_d71_and_d81),
    };
    return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
