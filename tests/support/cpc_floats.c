#include "support/cpc_floats.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RECORDED_SAMPLES = 150 };

uint32_t random_bits(uint32_t *seed) {
    next_random(seed);
    uint32_t bits = (*seed ^ *seed >> 15) * 0x2C1B3C6DU;
    return bits ^ bits >> 16;
}

static uint32_t random_mantissa(uint32_t *seed) {
    uint32_t bits = random_bits(seed);
    unsigned shift = random_bits(seed) % 32;
    switch (random_bits(seed) % 6) {
    case 0: return bits << shift;
    case 1: return bits >> shift;
    case 2: return ~(bits >> shift);
    default: return bits;
    }
}

static Number random_decimal(uint32_t *seed) {
    static const int32_t limits[] = {10, 50, 1000, 70000, 1000000000};
    NumberWork work = {0};
    int32_t limit = limits[random_bits(seed) % COUNT_OF(limits)];
    int32_t digits = (int32_t)(random_bits(seed) % (uint32_t)limit);
    unsigned form = random_bits(seed) % 8;
    int exponent =
        form < 4 ? 0 : (int)(random_bits(seed) % (form == 4 ? 36 : 6)) - (form == 4 ? 18 : 5);
    return locomotive_float_scale(
        locomotive_float_from_integer(form == 7 ? limit - 1 - digits % 6 : digits, &work), exponent,
        &work);
}

Number random_float(uint32_t *seed) {
    Number value = {.mantissa = random_mantissa(seed) | 0x80000000U};
    uint32_t bits = random_bits(seed);
    switch (random_bits(seed) % 16) {
    case 0: value.exponent = (uint8_t)(bits % 8 - 4); break;
    case 1:
    case 2: value.exponent = (uint8_t)bits; break;
    case 3:
    case 4:
    case 5: value.exponent = (uint8_t)(0x80 - 36 + bits % 72); break;
    case 6:
    case 7:
    case 8:
    case 9: value.exponent = (uint8_t)(0x80 - 4 + bits % 22); break;
    default: value = random_decimal(seed);
    }
    value.negative = random_bits(seed) % 3 == 0;
    return value;
}

Number random_partner(Number other, uint32_t *seed) {
    Number value = random_float(seed);
    unsigned form = random_bits(seed) % 8;
    if (form < 2) {
        value.exponent = (uint8_t)(other.exponent + random_bits(seed) % 3 - 1);
    }
    if (form == 0) {
        value.mantissa = other.mantissa ^ (value.mantissa >> 1 >> random_bits(seed) % 32);
    }
    return value;
}

void poke_float(ab_machine *machine, uint16_t address, Number value) {
    locomotive_float_pack(value, cpc_rig_ram(machine) + address);
}

ab_machine *start_quiet_rig(const char *model, ab_firmware firmware) {
    enum { INTERRUPT_TARGET = 0x39, EI = 0xFB, RET = 0xC9 };
    ab_machine *machine = cpc_rig_start(model, firmware, "");
    uint16_t handler = read_le16(cpc_rig_ram(machine) + INTERRUPT_TARGET);
    poke_bytes(machine, handler, (uint8_t[]){EI, RET}, 2);
    return machine;
}

void answer_add(FloatAnswer *answer, const char *format, ...) {
    size_t length = strlen(answer->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(answer->text + length, sizeof answer->text - length, format, arguments);
    va_end(arguments);
}

void answer_add_float(FloatAnswer *answer, Number value) {
    answer_add(answer, " %c%08X:%02X", value.negative ? '-' : '+', value.mantissa, value.exponent);
}

static bool is_near(uint64_t time, uint64_t expected) {
    enum { PERCENT = 10, SLACK = 20 };
    return MAX(time, expected) - MIN(time, expected) <= expected * PERCENT / 100 + SLACK;
}

bool judge_floats(const FloatRecord *record, FloatQuestion *ask, const void *subject,
                  bool have_original) {
    const char *setting = getenv("ACHTBIT_FLOAT_SAMPLES");
    uint32_t samples = setting ? (uint32_t)strtoul(setting, NULL, 10) : 0;
    uint32_t checksum = 0;
    uint64_t time = 0;
    uint64_t original_time = 0;
    uint32_t seeds = 1;
    for (uint32_t i = 0; i < (have_original ? MAX(samples, RECORDED_SAMPLES) : RECORDED_SAMPLES);
         i++) {
        uint32_t seed = random_bits(&seeds);
        FloatAnswer ours = ask(subject, false, seed);
        FloatAnswer theirs = have_original ? ask(subject, true, seed) : ours;
        if (strcmp(ours.text, theirs.text) != 0) {
            print_error("%s\n  built-in%s\n  original%s\n", record->name, ours.text, theirs.text);
            return false;
        }
        if (i < RECORDED_SAMPLES) {
            checksum =
                checksum * 31 + bytes_crc32((ab_bytes){(uint8_t *)ours.text, strlen(ours.text)});
            time += ours.microseconds;
            original_time += theirs.microseconds;
        }
    }
    unsigned mean = (unsigned)(time / RECORDED_SAMPLES);
    bool good = checksum == record->checksum && is_near(mean, record->mean_microseconds);
    if (setting || !good) {
        print_message("{\"%s\", 0x%08X, %u} takes %u\n", record->name, checksum,
                      (unsigned)(original_time / RECORDED_SAMPLES), mean);
    }
    return good;
}
