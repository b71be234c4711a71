/* Booting CP/M. */
#include "support/cpc_files.h"

#include <string.h>

enum { CALL = 0xCD, JP = 0xC3, LD_BC = 0x01, LD_DE = 0x11, LD_C = 0x0E, LD_C_A = 0x4F };

static void put_sector(Floppy *floppy, unsigned track, unsigned id, const uint8_t *bytes,
                       size_t size) {
    memcpy(floppy_find_sector(&floppy->tracks[track][0], id)->data.data, bytes, size);
}

/* The boot sector asks for a warm boot. The system shows a record of the disc, and echoes keys. */
static void the_bios_loads_and_serves_a_system(void **state) {
    enum { CCP = 0x9700, BIOS = CCP + 0x1600, ECHO = CCP + 0x35C, DMA = 0x80 };
    enum { CONIN = BIOS + 9, CONOUT = BIOS + 12, SELDSK = BIOS + 27, SETTRK = BIOS + 30 };
    enum { SETSEC = BIOS + 33, SETDMA = BIOS + 36, READ = BIOS + 39 };
    static const uint8_t boot[] = {0x03, 0x03, 0x03, 0xC5, 0xC9}; /* to BC + 3 */
    static const uint8_t first[] = {JP, WORD(ECHO)};
    static const uint8_t second[] = {[ECHO - CCP - 512] = 0x31,
                                     WORD(CCP), /* LD SP */
                                     LD_C,
                                     0,
                                     LD_DE,
                                     WORD(0),
                                     CALL,
                                     WORD(SELDSK),
                                     LD_BC,
                                     WORD(3),
                                     CALL,
                                     WORD(SETTRK),
                                     LD_BC,
                                     WORD(4),
                                     CALL,
                                     WORD(SETSEC),
                                     LD_BC,
                                     WORD(DMA),
                                     CALL,
                                     WORD(SETDMA),
                                     CALL,
                                     WORD(READ),
                                     0x3A,
                                     WORD(DMA),
                                     LD_C_A,
                                     CALL,
                                     WORD(CONOUT),
                                     0xD9,
                                     LD_BC,
                                     WORD(0),
                                     0xD9, /* spoils BC' */
                                     CALL,
                                     WORD(CONIN),
                                     0x18,
                                     0xF2};
    ab_machine *machine = cpc_rig_start("cpc6128", firmware_of(state), "");
    Floppy floppy = {0};
    AmsdosDisc disc;
    assert_true(amsdos_format(&disc, &floppy, AMSDOS_SYSTEM, NULL));
    files_start_amsdos(machine);
    files_insert_disc(machine, "drivea", &floppy, false);
    cpc_rig_begin_call(machine, files_command_address(machine, "CPM"), (CpcRegisters){0});
    run_until_text(machine, "Failed to load boot sector", 5);
    put_sector(&floppy, 0, 0x41, boot, sizeof boot);
    put_sector(&floppy, 0, 0x48, first, sizeof first);
    put_sector(&floppy, 0, 0x49, second, sizeof second);
    put_sector(&floppy, 3, 0x42, (const uint8_t *)"#", 1);
    files_insert_disc(machine, "drivea", &floppy, false);
    type_text(machine, "r");
    run_until_text(machine, "#", 10);
    type_text(machine, "echo");
    run_until_text(machine, "#echo", 1);
    floppy_free(&floppy);
    ab_machine_destroy(machine);
}

static ab_machine *boot(const char *path) {
    ab_buffer image = {0};
    if (!read_outside_file("ACHTBIT_SUITES", path, &image)) {
        skip();
    }
    ab_machine *machine = boot_cpc("cpc6128", AB_FIRMWARE_BUILTIN, "");
    assert_true(
        ab_machine_insert(machine, "drivea", "a.dsk", ab_buffer_bytes(&image), false, NULL));
    ab_buffer_free(&image);
    type_text(machine, "|cpm\n");
    run_until_text(machine, "A>", 30);
    return machine;
}

TEST(cpm_2_copies_a_file) {
    ab_machine *machine = boot("chips-test/webpage/cpc/6128sp_4.dsk");
    type_text(machine, "pip copy.com=amsdos.com\n");
    run_seconds(machine, 12);
    type_text(machine, "dir c*.com\n");
    run_until_text(machine, "COPY     COM", 5);
    ab_machine_destroy(machine);
}

TEST(cpm_plus_lists_its_disc) {
    ab_machine *machine = boot("chips-test/webpage/cpc/6128sp_1.dsk");
    type_text(machine, "dir\n");
    run_until_text(machine, "C10CPM3", 10);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(the_bios_loads_and_serves_a_system),
        cmocka_unit_test(cpm_2_copies_a_file),
        cmocka_unit_test(cpm_plus_lists_its_disc),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
