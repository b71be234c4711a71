#include "firmware/cbm/kernal.h"

#include <assert.h>

static void run_routine(void *context, unsigned index) {
    Kernal *kernal = context;
    kernal->routines[index](kernal);
}

void kernal_install_at(Kernal *kernal, uint16_t address, KernalRoutine *routine) {
    assert(kernal->routine_count < KERNAL_MAX_ROUTINES);
    kernal->routines[kernal->routine_count] = routine;
    guest_install(kernal->guest, address, run_routine, kernal, kernal->routine_count++);
}

void kernal_install(Kernal *kernal, const KernalEntry *entries, size_t count) {
    for (size_t i = 0; i < count; i++) {
        kernal_install_at(kernal, kernal_address(kernal, entries[i].label), entries[i].routine);
    }
}

void kernal_fail(Kernal *kernal, KernalError error) {
    kernal->cpu->a = (uint8_t)error;
    kernal_jump(kernal, LABEL_ERROR);
}
