#include "firmware/cpc/os.h"

#include <assert.h>

enum { JP = 0xC3 };

uint16_t os_address(CpcModel model, OsEntry entry) {
#define ADDRESSES(name, on_464, on_664, on_6128) {on_464, on_664, on_6128},
    static const uint16_t addresses[][CPC_MODELS] = {OS_ENTRIES(ADDRESSES)};
    uint16_t address = addresses[entry][model];
    return address ? address : os_step(OS_SPARE_STEPS + entry - KM_SET_LOCKS);
}

uint16_t os_vector(CpcModel model, OsEntry entry) {
    static const OsEntry first_lacking[CPC_MODELS] = {KM_SET_LOCKS, KL_BANK_SWITCH, EDIT};
    if (entry >= OS_FIRST_INDIRECTION) {
        return model == CPC_464 && entry == KM_SCAN_KEYS
                   ? 0
                   : (uint16_t)(OS_INDIRECTIONS + (entry - OS_FIRST_INDIRECTION) * OS_VECTOR_SIZE);
    }
    if (entry >= first_lacking[model] && entry != EDIT) {
        return 0;
    }
    return (uint16_t)(OS_JUMP_BLOCK + MIN(entry, first_lacking[model]) * OS_VECTOR_SIZE);
}

static void run_routine(void *context, unsigned index) {
    CpcOs *os = context;
    os->moved_on = false;
    os->routines[index](os);
    if (!os->moved_on) {
        guest_jump(os->guest, os_pop(os));
    }
}

void os_install_at(CpcOs *os, uint16_t address, OsRoutine *routine) {
    assert(os->routine_count < OS_MAX_ROUTINES);
    os->routines[os->routine_count] = routine;
    guest_install(os->guest, address, run_routine, os, (unsigned)os->routine_count++);
}

void os_set_vector_target(CpcOs *os, uint16_t vector, uint16_t address) {
    os->vector_targets[(vector - OS_JUMP_BLOCK) / OS_VECTOR_SIZE] = address;
}

/* The original has one address for some pairs of entries, such as placing and removing the cursor.
 */
void os_install_entries(CpcOs *os, const OsRow *rows, size_t count) {
    for (size_t i = 0; i < count; i++) {
        OsEntry entry = (OsEntry)rows[i].number;
        uint16_t address = os_address(os->model, entry);
        uint16_t vector = os_vector(os->model, entry);
        if (!os->guest->entry_at[address]) {
            os_install_at(os, address, rows[i].routine);
        }
        assert(os->routines[os->guest->entries[os->guest->entry_at[address] - 1].index] ==
               rows[i].routine);
        if (vector && entry < OS_FIRST_INDIRECTION) {
            os_set_vector_target(os, vector, address);
        }
    }
}

void os_install_steps(CpcOs *os, const OsRow *rows, size_t count) {
    for (size_t i = 0; i < count; i++) {
        os_install_at(os, os_step((unsigned)rows[i].number), rows[i].routine);
    }
}

void os_fill(CpcOs *os, unsigned address, uint8_t value, size_t size) {
    for (unsigned i = 0; i < size; i++) {
        os_write(os, address + i, value);
    }
}

void os_write_bytes(CpcOs *os, unsigned address, const void *bytes, size_t size) {
    for (unsigned i = 0; i < size; i++) {
        os_write(os, address + i, ((const uint8_t *)bytes)[i]);
    }
}

void os_push_registers(CpcOs *os) {
    os_push(os, os->cpu->af);
    os_push(os, os->cpu->bc);
    os_push(os, os->cpu->de);
    os_push(os, os->cpu->hl);
}

void os_pop_registers(CpcOs *os) {
    os->cpu->hl = os_pop(os);
    os->cpu->de = os_pop(os);
    os->cpu->bc = os_pop(os);
    os->cpu->af = os_pop(os);
}

uint16_t os_inner_address(const CpcOs *os, OsEntry entry) {
    uint16_t vector = entry >= OS_FIRST_INDIRECTION ? os_vector(os->model, entry) : 0;
    return vector ? vector : os_address(os->model, entry);
}

void os_reset_indirections(CpcOs *os, OsEntry first, OsEntry last) {
    for (OsEntry entry = first; entry <= last; entry++) {
        uint16_t vector = os_vector(os->model, entry);
        if (vector) {
            os_write(os, vector, JP);
            os_write16(os, vector + 1U, os_address(os->model, entry));
        }
    }
}

bool os_is_patched(CpcOs *os, OsEntry indirection) {
    uint16_t vector = os_vector(os->model, indirection);
    return vector && (os_read(os, vector) != JP ||
                      os_read16(os, vector + 1U) != os_address(os->model, indirection));
}
