/* Damaged disks and states, and senseless traffic: the drive must come through, and a reset must
 * bring it back. Most of the checking is the sanitizers'. */
#include "support/disk.h"

#include <string.h>

enum { ROUNDS = 100, ACTIONS = 60 };

static const char *const phrases[] = {
    "$",
    "$0:A*=P",
    "#",
    "#1",
    "A",
    "B,S,W",
    "@:A,P,W",
    "@:B,S,W",
    "B,A",
    "*",
    "R",
    "R,L,\x20",
    "Q,L,\x03",
    "A,M",
    "S:*",
    "S:B",
    "R:C=A",
    "C:D=A,B",
    "C:E=R",
    "V",
    "I",
    "N:X",
    "UJ",
    "P\x02\x40\x01\x01",
    "P\x03\x02\x01\x30",
    "U1 2 0 18 1",
    "U2 2 0 18 0",
    "U2 3 0 18 1",
    "B-R 3 0 17 0",
    "B-W 2 0 17 1",
    "B-P 2 255",
    "B-A 0 17 0",
    "B-F 0 18 1",
    "M-R\xFF\x07\xFF",
    "M-W\x01\x01\x20XYZ",
};

static void act_at_random(IecBus *bus, uint32_t *seed) {
    uint8_t text[32];
    const char *phrase = phrases[next_random(seed) % COUNT_OF(phrases)];
    ab_bytes bytes = {text, strlen(phrase)};
    memcpy(text, phrase, bytes.size + 1);
    if (next_random(seed) % 4 == 0) {
        text[next_random(seed) % bytes.size] = (uint8_t)next_random(seed);
        bytes.size -= next_random(seed) % bytes.size;
    }
    unsigned channel = next_random(seed) % 4;
    ab_buffer received = {0};
    switch (next_random(seed) % 8) {
    case 0: drive_close(bus, channel); break;
    case 1: drive_receive(bus, channel, &received); break;
    case 2: drive_send(bus, IEC_DATA, channel, bytes); break;
    case 3:
    case 4: drive_send(bus, IEC_DATA, 15, bytes); break;
    default: drive_send(bus, IEC_OPEN, channel, bytes);
    }
    ab_buffer_free(&received);
}

static void exercise_and_free(IecBus *bus, uint32_t *seed) {
    for (unsigned i = 0; i < ACTIONS; i++) {
        act_at_random(bus, seed);
    }
    iec_reset(bus);
    assert_drive_status(bus, "73,");
    iec_free(bus);
}

static CbmDisk disk_with_files(void) {
    CbmDisk disk = blank_disk();
    put_program(&disk, "A", patterned_bytes(1000));
    put_file(&disk, "B", CBM_SEQ, LITERAL("TEXT"));
    CbmEntry entry = {.name = test_name("R"), .type = CBM_REL, .closed = true, .record_size = 32};
    ab_buffer records = patterned_bytes(640);
    cbm_file_write(&disk, &entry, ab_buffer_bytes(&records));
    ab_buffer_free(&records);
    return disk;
}

TEST(damaged_disks) {
    for (uint32_t round = 0, seed = 1; round < ROUNDS; round++) {
        CbmDisk disk = disk_with_files();
        for (unsigned i = 0; i < round % 40; i++) {
            CbmBlock block = {(uint8_t)(17 + i % 2),
                              (uint8_t)(next_random(&seed) % (i % 2 ? 2 : 21))};
            unsigned offset = next_random(&seed) % (i % 2 ? 128 : 2);
            cbm_disk_block_for_writing(&disk, block)[offset] =
                (uint8_t)(next_random(&seed) % (i % 3 ? 20 : 256));
        }
        IecBus bus;
        connect_test_bus(&bus);
        assert_true(virtual_drive_insert(bus.drives[0], ab_buffer_bytes(&disk.image), false, NULL));
        exercise_and_free(&bus, &seed);
        cbm_disk_free(&disk);
    }
}

TEST(senseless_names_in_a_folder) {
    for (uint32_t round = 0, seed = 2; round < ROUNDS; round++) {
        TestFolder folder = {0};
        test_folder_put(&folder, "a.prg", LITERAL(""));
        test_folder_put(&folder, "r.rel", (ab_bytes){(const uint8_t *)"\x20XY", round % 4});
        test_folder_put(&folder, "b.s00", LITERAL("C64File\0B"));
        test_folder_put(&folder, ".hidden", LITERAL("KEPT"));
        ab_folder access = test_folder_access(&folder);
        IecBus bus;
        connect_test_bus(&bus);
        virtual_drive_attach_folder(bus.drives[0], &access);
        exercise_and_free(&bus, &seed);
        assert_non_null(test_folder_find(&folder, ".hidden"));
        test_folder_free(&folder);
    }
}

static void rattle_wires(IecBus *bus, uint32_t *seed) {
    Cycle now = 0;
    for (unsigned i = 0; i < 2000; i++) {
        unsigned lines = next_random(seed) & (IEC_LINE_CLK | IEC_LINE_DATA);
        lines |= i / 100 % 2 ? IEC_LINE_ATN : 0;
        iec_wire_pull(bus, now, lines);
        now += next_random(seed) % 220;
        assert_int_equal(iec_wire_lines(bus, now) & lines, lines);
    }
}

TEST(damaged_states) {
    IecBus bus;
    connect_test_bus(&bus);
    CbmDisk disk = disk_with_files();
    virtual_drive_insert(bus.drives[0], ab_buffer_bytes(&disk.image), false, NULL);
    cbm_disk_free(&disk);
    static const char *const opens[] = {"B,S", "C", "R", "#"};
    for (unsigned i = 0; i < COUNT_OF(opens); i++) {
        drive_open(&bus, i, opens[i]);
    }
    ab_buffer saved = {0};
    StateIo io = state_for_saving(&saved);
    iec_state(&bus, &io);
    iec_free(&bus);

    unsigned refused = 0;
    for (uint32_t round = 0, seed = 3; round < 4 * ROUNDS; round++) {
        size_t reach = next_random(&seed) % (round % 4 ? 1200 : 80);
        uint8_t *byte = saved.data + (round % 4 ? saved.size - 1 - reach : reach);
        uint8_t kept = *byte;
        *byte = (uint8_t)(next_random(&seed) % (round % 3 ? 5 : 256));
        connect_test_bus(&bus);
        io = state_for_loading(ab_buffer_bytes(&saved), NULL);
        iec_state(&bus, &io);
        *byte = kept;
        refused += io.failed;
        if (io.failed) {
            iec_free(&bus);
        } else {
            rattle_wires(&bus, &seed);
            exercise_and_free(&bus, &seed);
        }
    }
    assert_in_range(refused, 1, 4 * ROUNDS - 1);
    ab_buffer_free(&saved);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(damaged_disks),
        cmocka_unit_test(senseless_names_in_a_folder),
        cmocka_unit_test(damaged_states),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
