#include "support/cpc_files.h"

#include "media/dsk.h"

#include <string.h>

enum { NAME = 0xA200, THUNK = 0xA300, PARAMETERS = 0xA310, STRINGS = 0xA400 };

void files_make_content(ab_machine *machine) {
    uint32_t seed = 1;
    for (unsigned address = FILE_SOURCE; address < FILE_SOURCE + 0x7000; address++) {
        cpc_rig_ram(machine)[address] = (uint8_t)next_random(&seed);
    }
}

CpcRegisters files_name(ab_machine *machine, OsEntry entry, const char *name) {
    poke_bytes(machine, NAME, (const uint8_t *)name, strlen(name));
    return (CpcRegisters){.b = (uint8_t)strlen(name),
                          .hl = NAME,
                          .de = entry == CAS_IN_OPEN ? FILE_IN_BUFFER : FILE_OUT_BUFFER};
}

CpcRegisters files_open(ab_machine *machine, OsEntry entry, const char *name) {
    return cpc_rig_call(machine, entry, files_name(machine, entry, name));
}

CpcRegisters files_save(ab_machine *machine, const char *name, uint8_t type, uint16_t size) {
    CpcRegisters result = files_open(machine, CAS_OUT_OPEN, name);
    if (carry(result)) {
        result = ENTRY(CAS_OUT_DIRECT, .a = type, .hl = FILE_SOURCE, .de = size, .bc = FILE_ENTRY);
    }
    return carry(result) ? ENTRY(CAS_OUT_CLOSE, .a = 0) : result;
}

void files_assert_loads(ab_machine *machine, const char *name, uint16_t size) {
    uint8_t *ram = cpc_rig_ram(machine);
    uint8_t saved[0x7000];
    memcpy(saved, ram + FILE_SOURCE, size);
    memset(ram + FILE_SOURCE, 0, size + 1U);
    CpcRegisters opened = files_open(machine, CAS_IN_OPEN, name);
    assert_int_equal(opened.f & (Z80_CARRY | Z80_ZERO), Z80_CARRY);
    assert_int_equal(opened.bc, size);
    assert_int_equal(opened.de, FILE_SOURCE);
    CpcRegisters loaded = ENTRY(CAS_IN_DIRECT, .hl = FILE_SOURCE);
    assert_int_equal(loaded.f & (Z80_CARRY | Z80_ZERO), Z80_CARRY);
    assert_int_equal(loaded.hl, FILE_ENTRY);
    assert_memory_equal(ram + FILE_SOURCE, saved, size);
    assert_int_equal(ram[FILE_SOURCE + size], 0);
    assert_true(carry(ENTRY(CAS_IN_CLOSE, .a = 0)));
    files_make_content(machine);
}

CpcRegisters files_answer(ab_machine *machine, const char *prompt, const char *keys) {
    run_until_text(machine, prompt, 20);
    run_seconds(machine, 0.1);
    assert_true(ab_machine_type(machine, keys, NULL));
    return cpc_rig_finish_call(machine);
}

void files_start_amsdos(ab_machine *machine) {
    ENTRY(KL_ROM_WALK, .de = 0x0040, .hl = 0xABFF);
    files_make_content(machine);
}

void files_insert_disc(ab_machine *machine, const char *slot, const Floppy *floppy, bool protect) {
    ab_buffer image = {0};
    dsk_write(floppy, &image);
    assert_true(ab_machine_insert(machine, slot, "a.dsk", ab_buffer_bytes(&image), protect, NULL));
    ab_buffer_free(&image);
    if (ab_machine_cycle(machine) > 0) {
        run_seconds(machine, 0.6); /* for it to come up to speed, if the motor runs */
    }
}

void files_insert_blank_disc(ab_machine *machine, const char *slot, AmsdosFormat format) {
    Floppy floppy = {0};
    AmsdosDisc disc;
    assert_true(amsdos_format(&disc, &floppy, format, NULL));
    files_insert_disc(machine, slot, &floppy, false);
    floppy_free(&floppy);
}

Floppy files_export_disc(ab_machine *machine, const char *slot) {
    ab_buffer image = {0};
    Floppy floppy = {0};
    assert_true(ab_machine_export(machine, slot, &image, NULL));
    assert_true(dsk_read(ab_buffer_bytes(&image), &floppy, NULL));
    ab_buffer_free(&image);
    return floppy;
}

uint16_t files_command_address(ab_machine *machine, const char *name) {
    poke_bytes(machine, NAME, (const uint8_t *)name, strlen(name));
    cpc_rig_ram(machine)[NAME + strlen(name) - 1] |= 0x80;
    CpcRegisters found = ENTRY(KL_FIND_COMMAND, .hl = NAME);
    assert_true(carry(found));
    POKE(THUNK, 0xDF, WORD(THUNK + 4), 0xC9, WORD(found.hl), found.c); /* a far call, and RET */
    return THUNK;
}

CpcRegisters files_command(ab_machine *machine, const char *name, const char *first,
                           const char *second) {
    const char *last_first[] = {second ? second : first, first};
    uint8_t count = second ? 2 : first != NULL;
    for (unsigned i = 0; i < count; i++) {
        uint16_t descriptor = (uint16_t)(STRINGS + 0x80 * i);
        POKE((uint16_t)(PARAMETERS + 2 * i), WORD(descriptor));
        POKE(descriptor, (uint8_t)strlen(last_first[i]), WORD(descriptor + 3));
        poke_bytes(machine, descriptor + 3, (const uint8_t *)last_first[i], strlen(last_first[i]));
    }
    return ADDRESS(files_command_address(machine, name), .a = count, .ix = PARAMETERS);
}

CpcRegisters files_set_user(ab_machine *machine, uint16_t user) {
    POKE(PARAMETERS, WORD(user));
    return ADDRESS(files_command_address(machine, "USER"), .a = 1, .ix = PARAMETERS);
}
