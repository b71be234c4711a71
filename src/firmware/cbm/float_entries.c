#include "firmware/cbm/float_entries.h"

#include "basic/numbers/cbm_float_steps.h"
#include "guest/guest6502.h"

/* The VIC-20's addresses. */
enum { BASIC_BASE = 0xC000, KERNAL_BASE = 0xE000, RAISE_ERROR = 0xC437 };

enum {
    LOW_INTEGER_BYTE = 0x07, /* of INT's result */
    VALUE_TYPE = 0x0D,
    ADDRESS_RESULT = 0x14,
    VARIABLE_POINTER = 0x49,
    FIRST_TEMPORARY = 0x57,
    SECOND_TEMPORARY = 0x5C,
    TEXT_POINTER = 0x7A,
    NUMBER_TEXT = 0x0100,
    MANTISSA = 1, /* offsets in a register */
    SIGN = 5,
};

enum { ERROR_ILLEGAL_QUANTITY = 14, ERROR_OVERFLOW = 15, ERROR_DIVISION_BY_ZERO = 20 };
enum { LEAST_CYCLES = 12, MOVE_CYCLES = 85, NEGATE_CYCLES = 76 };

static void read_bytes(Guest *guest, uint16_t address, uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        bytes[i] = guest_read(guest, (uint16_t)(address + i));
    }
}

static void write_bytes(Guest *guest, uint16_t address, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        guest_write(guest, (uint16_t)(address + i), ((const uint8_t *)bytes)[i]);
    }
}

static Number read_register(Guest *guest, uint16_t address) {
    uint8_t bytes[SIGN + 1];
    read_bytes(guest, address, bytes, sizeof bytes);
    return (Number){.mantissa = read_be32(bytes + MANTISSA),
                    .exponent = bytes[0],
                    .negative = bytes[SIGN] >= 0x80};
}

static void write_register(Guest *guest, uint16_t address, Number value) {
    guest_write(guest, address, value.exponent);
    for (unsigned i = 0; i < 4; i++) {
        guest_write(guest, (uint16_t)(address + MANTISSA + i),
                    (uint8_t)(value.mantissa >> (24 - 8 * i)));
    }
    guest_write(guest, (uint16_t)(address + SIGN), value.negative ? 0xFF : 0);
}

Number cbm_fac_read(Guest *guest) {
    Number value = read_register(guest, CBM_FAC);
    value.extension = guest_read(guest, CBM_FAC_ROUNDING);
    return value;
}

void cbm_fac_write(Guest *guest, Number value) {
    write_register(guest, CBM_FAC, value);
    guest_write(guest, CBM_FAC_ROUNDING, value.extension);
}

Number cbm_arg_read(Guest *guest) {
    return read_register(guest, CBM_ARG);
}

void cbm_arg_write(Guest *guest, Number value) {
    write_register(guest, CBM_ARG, value);
    guest_write(guest, CBM_SIGNS_DIFFER,
                guest_read(guest, CBM_ARG + SIGN) ^ guest_read(guest, CBM_FAC + SIGN));
}

Number cbm_packed_read(Guest *guest, uint16_t address) {
    CbmPacked bytes;
    read_bytes(guest, address, bytes, sizeof bytes);
    return cbm_float_unpack(bytes);
}

void cbm_packed_write(Guest *guest, uint16_t address, Number value) {
    CbmPacked bytes;
    cbm_float_pack(value, bytes);
    write_bytes(guest, address, bytes, sizeof bytes);
}

uint8_t cbm_float_error_code(NumberError error) {
    switch (error) {
    case NUMBER_OVERFLOW: return ERROR_OVERFLOW;
    case NUMBER_DIVISION_BY_ZERO: return ERROR_DIVISION_BY_ZERO;
    default: return ERROR_ILLEGAL_QUANTITY;
    }
}

static Number advance_seed(const CbmFloatEntries *entries, Number argument, uint32_t timers,
                           NumberWork *work) {
    CbmPacked seed;
    read_bytes(entries->guest, CBM_RND_SEED, seed, sizeof seed);
    Number result = cbm_float_random(argument, seed, timers, work);
    write_bytes(entries->guest, CBM_RND_SEED, seed, sizeof seed);
    return result;
}

Number cbm_float_entries_random(const CbmFloatEntries *entries, Number argument, NumberWork *work) {
    static const uint8_t timer_offsets[] = {4, 5, 8, 9};
    uint32_t timers = 0;
    for (size_t i = 0; number_is_zero(argument) && i < COUNT_OF(timer_offsets); i++) {
        timers = timers << 8 |
                 guest_read(entries->guest, (uint16_t)(entries->layout.io_base + timer_offsets[i]));
    }
    return advance_seed(entries, argument, timers, work);
}

/* One call of an entry. `fac` goes back to the guest afterwards. */
typedef struct Call {
    const CbmFloatEntries *entries;
    Guest *guest;
    M6502 *cpu;
    Number fac;
    NumberWork work;
} Call;

static uint16_t address_in_ay(const Call *call) {
    return (uint16_t)(call->cpu->a | call->cpu->y << 8);
}

/* The operators' entries expect the flags of this. */
static void load_exponent(Call *call) {
    call->cpu->a = guest6502_test(call->guest, call->fac.exponent);
}

static Number fetch_operand(Call *call, uint16_t address) {
    CbmPacked bytes;
    read_bytes(call->guest, address, bytes, sizeof bytes);
    Number operand = cbm_float_fetch(bytes, &call->work);
    cbm_arg_write(call->guest, operand);
    return operand;
}

static void load_arg(Call *call) {
    fetch_operand(call, address_in_ay(call));
    call->cpu->y = 0;
    load_exponent(call);
}

static void load_fac(Call *call) {
    CbmPacked bytes;
    read_bytes(call->guest, address_in_ay(call), bytes, sizeof bytes);
    call->fac = cbm_float_load(bytes, &call->work);
    call->cpu->y = 0;
    load_exponent(call);
}

static void store_at(Call *call, uint16_t address) {
    CbmPacked bytes;
    call->fac = cbm_float_store(call->fac, bytes, &call->work);
    if (call->work.error == NUMBER_OK) {
        write_bytes(call->guest, address, bytes, sizeof bytes);
    }
    call->cpu->y = 0;
    load_exponent(call);
}

static void store_at_xy(Call *call) {
    store_at(call, (uint16_t)(call->cpu->x | call->cpu->y << 8));
}

static void store_unrounded_at_xy(Call *call) {
    call->fac.extension = 0;
    store_at_xy(call);
    call->work.cycles -= 2 * LEAST_CYCLES;
}

static void store_in_variable(Call *call) {
    store_at(call, guest_read16(call->guest, VARIABLE_POINTER));
}

static void store_in_first_temporary(Call *call) {
    store_at(call, FIRST_TEMPORARY);
}

static void store_in_second_temporary(Call *call) {
    store_at(call, SECOND_TEMPORARY);
}

static void arg_to_fac(Call *call) {
    call->fac = cbm_arg_read(call->guest);
    call->work.cycles += MOVE_CYCLES;
    call->cpu->a = call->fac.exponent;
    call->cpu->x = guest6502_test(call->guest, 0);
}

static void fac_to_arg(Call *call) {
    write_register(call->guest, CBM_ARG, call->fac);
    arg_to_fac(call);
}

static void rounded_fac_to_arg(Call *call) {
    call->fac = cbm_float_round(call->fac, &call->work);
    fac_to_arg(call);
}

static void return_order(Call *call, int order) {
    call->cpu->a = guest6502_test(call->guest, (uint8_t)order);
    if (order != 0) {
        guest6502_set_flag(call->guest, M6502_CARRY, order < 0);
    }
}

static void test_sign(Call *call) {
    int sign = call->fac.negative ? -1 : 1;
    call->work.cycles += 2 * LEAST_CYCLES;
    return_order(call, number_is_zero(call->fac) ? 0 : sign);
}

static void compare(Call *call) {
    Number operand = cbm_packed_read(call->guest, address_in_ay(call));
    return_order(call, -cbm_float_compare(operand, call->fac, &call->work));
}

static void clear(Call *call) {
    call->fac = cbm_float_zeroed(call->fac);
    load_exponent(call);
}

static void raise_overflow(Call *call) {
    number_fail(&call->work, NUMBER_OVERFLOW);
}

static void raise_division_by_zero(Call *call) {
    number_fail(&call->work, NUMBER_DIVISION_BY_ZERO);
}

static void add_half(Call *call) {
    Number half = cbm_float_fetch(cbm_float_constants.half, &call->work);
    call->work.cycles += LEAST_CYCLES;
    call->fac = cbm_float_add(half, call->fac, &call->work);
}

static void add_a(Call *call) {
    call->fac = cbm_float_add_integer(call->fac, (int8_t)call->cpu->a, &call->work);
}

static void raise_to_memory(Call *call) {
    load_fac(call);
    call->fac = cbm_float_power(cbm_arg_read(call->guest), call->fac, &call->work);
}

static void floor_fac(Call *call) {
    call->fac = cbm_float_floor(call->fac, &call->work);
    if (call->fac.exponent < CBM_FLOAT_EXPONENT_OF_INTEGERS) {
        NumberWork free_of_charge = {0};
        guest_write(call->guest, LOW_INTEGER_BYTE,
                    (uint8_t)cbm_float_to_integer(call->fac, &free_of_charge));
    }
}

/* An integer takes the mantissa's place, high byte first. */
static void to_int32(Call *call) {
    call->fac.mantissa = (uint32_t)cbm_float_to_integer(call->fac, &call->work);
    call->cpu->y = 0;
}

static void to_int16(Call *call) {
    uint16_t integer = (uint16_t)cbm_float_to_int16(call->fac, &call->work);
    call->fac.mantissa = integer | (call->fac.negative && integer != 0 ? 0xFFFF0000 : 0);
    call->cpu->y = 0;
}

static void return_integer(Call *call) {
    call->cpu->a = (uint8_t)(call->fac.mantissa >> 8);
    call->cpu->y = guest6502_test(call->guest, (uint8_t)call->fac.mantissa);
}

static void to_int16_in_ay(Call *call) {
    to_int16(call);
    return_integer(call);
}

static void to_address(Call *call) {
    call->fac.mantissa = cbm_float_to_address(call->fac, &call->work);
    if (call->work.error == NUMBER_OK) {
        guest_write16(call->guest, ADDRESS_RESULT, (uint16_t)call->fac.mantissa);
    }
    return_integer(call);
}

static void from_ay(Call *call) {
    call->fac = cbm_float_from_integer((int16_t)(call->cpu->a << 8 | call->cpu->y), &call->work);
}

static void value_from_ay(Call *call) {
    guest_write(call->guest, VALUE_TYPE, 0);
    call->work.cycles += CBM_FLOAT_CALL_CYCLES;
    from_ay(call);
}

static void value_from_y(Call *call) {
    call->cpu->a = 0;
    value_from_ay(call);
}

/* With the carry clear, the mantissa is a negative number in two's complement. */
static void normalize_by_carry(Call *call) {
    if (!guest6502_flag(call->guest, M6502_CARRY)) {
        call->fac = cbm_float_with_bits(call->fac, -cbm_float_bits(call->fac));
        call->fac.negative = !call->fac.negative;
        call->work.cycles += NEGATE_CYCLES;
    }
    call->fac = cbm_float_normalize(call->fac, &call->work);
}

/* The exponent is in X; A is 0. */
static void from_whole_mantissa(Call *call) {
    call->fac = (Number){call->fac.mantissa, call->cpu->a, call->cpu->x, call->cpu->a >= 0x80};
    call->work.cycles += 2 * LEAST_CYCLES;
    normalize_by_carry(call);
}

static void from_high_mantissa(Call *call) {
    call->fac.mantissa &= 0xFFFF0000;
    call->work.cycles += LEAST_CYCLES;
    call->cpu->a = 0;
    from_whole_mantissa(call);
}

static void from_signed_high_mantissa(Call *call) {
    guest6502_set_flag(call->guest, M6502_CARRY, call->fac.mantissa >> 31 == 0);
    from_high_mantissa(call);
}

static void from_a(Call *call) {
    call->fac.mantissa = (uint32_t)call->cpu->a << 24;
    call->cpu->x = CBM_FLOAT_BIAS + 8;
    call->work.cycles += LEAST_CYCLES;
    from_signed_high_mantissa(call);
}

static void apply_series(Call *call, Number (*evaluate)(Number, const uint8_t *, NumberWork *)) {
    uint8_t series[1 + (0x100 + 1) * CBM_FLOAT_SIZE];
    uint16_t address = address_in_ay(call);
    size_t degree = (guest_read(call->guest, address) - 1U) % 0x100 + 1;
    read_bytes(call->guest, address, series, 1 + (degree + 1) * CBM_FLOAT_SIZE);
    call->fac = evaluate(call->fac, series, &call->work);
}

static void polynomial(Call *call) {
    apply_series(call, cbm_float_polynomial);
}

static void odd_polynomial(Call *call) {
    apply_series(call, cbm_float_odd_polynomial);
}

static void random_number(Call *call) {
    call->fac = cbm_float_entries_random(call->entries, call->fac, &call->work);
}

/* Programs enter RND past its test of the sign, which is then in the flags. */
static void random_by_flags(Call *call) {
    call->fac.negative = guest6502_flag(call->guest, M6502_NEGATIVE);
    call->fac.exponent = guest6502_flag(call->guest, M6502_ZERO) ? 0 : MAX(call->fac.exponent, 1);
    random_number(call);
}

static void random_from_timers(Call *call) {
    call->fac = cbm_float_entries_random(call->entries, (Number){0}, &call->work);
}

static void random_from_seed(Call *call) {
    call->fac = advance_seed(call->entries, (Number){.exponent = 1}, 0, &call->work);
}

static void random_from_fac(Call *call) {
    call->fac = cbm_float_random_fraction(call->fac, &call->work);
    store_at(call, CBM_RND_SEED);
}

static void random_from_reversed_fac(Call *call) {
    call->fac.mantissa = __builtin_bswap32(call->fac.mantissa);
    call->work.cycles += 2 * LEAST_CYCLES;
    random_from_fac(call);
}

/* The text is read directly, not through CHRGET. */
static void parse(Call *call) {
    uint8_t text[0x100];
    uint16_t start = guest_read16(call->guest, TEXT_POINTER);
    for (size_t i = 0; i < sizeof text; i++) {
        text[i] = bus_peek(call->guest->bus, (uint16_t)(start + i));
    }
    size_t used = 0;
    call->fac = cbm_float_parse((ab_bytes){text, sizeof text}, &used, &call->work);
    guest_write16(call->guest, TEXT_POINTER, (uint16_t)(start + used));
}

static void print_at(Call *call, uint16_t address) {
    char text[NUMBER_TEXT_SIZE];
    write_bytes(call->guest, address, text, cbm_float_print(call->fac, text, &call->work) + 1);
    call->cpu->a = (uint8_t)NUMBER_TEXT;
    call->cpu->y = guest6502_test(call->guest, NUMBER_TEXT >> 8);
}

static void print(Call *call) {
    print_at(call, NUMBER_TEXT);
}

static void print_at_y(Call *call) {
    print_at(call, (uint16_t)(NUMBER_TEXT - 1 + call->cpu->y));
}

/* A row has one of the four ways to do its work. */
typedef struct Entry {
    uint16_t address;
    void (*routine)(Call *call);
    NumberFunction *function;
    NumberOperator *with_memory; /* A and Y point to the left operand */
    NumberOperator *with_arg;
} Entry;

static const Entry table[] = {
    {0xD1AA, .routine = to_int16_in_ay},
    {0xD1BF, .routine = to_int16},      /* AYINT */
    {0xD391, .routine = value_from_ay}, /* GIVAYF */
    {0xD395, .routine = from_ay},
    {0xD3A2, .routine = value_from_y},           /* SNGFLT */
    {0xD7F7, .routine = to_address},             /* GETADR */
    {0xD849, .routine = add_half},               /* FADDH */
    {0xD850, .with_memory = cbm_float_subtract}, /* FSUB */
    {0xD853, .with_arg = cbm_float_subtract},    /* FSUBT */
    {0xD867, .with_memory = cbm_float_add},      /* FADD */
    {0xD86A, .with_arg = cbm_float_add},         /* FADDT */
    {0xD8D2, .routine = normalize_by_carry},     /* FADFLT */
    {0xD8D7, .function = cbm_float_normalize},   /* NORMAL */
    {0xD8F7, .routine = clear},                  /* ZEROFC */
    {0xD97E, .routine = raise_overflow},         /* OVERR */
    {0xD9EA, .function = cbm_float_logarithm},
    {0xDA28, .with_memory = cbm_float_multiply}, /* FMULT */
    {0xDA2B, .with_arg = cbm_float_multiply},    /* FMULTT */
    {0xDA30, .with_arg = cbm_float_multiply},    /* past its test for zero */
    {0xDA8C, .routine = load_arg},               /* CONUPK */
    {0xDAE2, .function = cbm_float_times_ten},   /* MUL10 */
    {0xDAFE, .function = cbm_float_tenth},       /* DIV10 */
    {0xDB0F, .with_memory = cbm_float_divide},   /* FDIV */
    {0xDB12, .with_arg = cbm_float_divide},      /* FDIVT */
    {0xDB14, .with_arg = cbm_float_divide},      /* past its test for zero */
    {0xDB8A, .routine = raise_division_by_zero},
    {0xDBA2, .routine = load_fac},                  /* MOVFM */
    {0xDBC7, .routine = store_in_second_temporary}, /* MOV2F */
    {0xDBCA, .routine = store_in_first_temporary},  /* MOV1F */
    {0xDBD0, .routine = store_in_variable},         /* MOVVF */
    {0xDBD4, .routine = store_at_xy},               /* MOVMF */
    {0xDBD7, .routine = store_unrounded_at_xy},
    {0xDBFC, .routine = arg_to_fac},         /* MOVFA */
    {0xDC0C, .routine = rounded_fac_to_arg}, /* MOVAF */
    {0xDC0F, .routine = fac_to_arg},         /* MOVEF */
    {0xDC1B, .function = cbm_float_round},   /* ROUND */
    {0xDC2B, .routine = test_sign},          /* SIGN */
    {0xDC39, .function = cbm_float_sign},
    {0xDC3C, .routine = from_a},                    /* FLOAT */
    {0xDC44, .routine = from_signed_high_mantissa}, /* FLOATS */
    {0xDC49, .routine = from_high_mantissa},        /* FLOATC */
    {0xDC4F, .routine = from_whole_mantissa},       /* FLOATB */
    {0xDC58, .function = cbm_float_absolute},
    {0xDC5B, .routine = compare},  /* FCOMP */
    {0xDC9B, .routine = to_int32}, /* QINT */
    {0xDCCC, .routine = floor_fac},
    {0xDCF3, .routine = parse},      /* FIN */
    {0xDD7E, .routine = add_a},      /* FINLOG */
    {0xDDDD, .routine = print},      /* FOUT */
    {0xDDDF, .routine = print_at_y}, /* FOUTC */
    {0xDF71, .function = cbm_float_square_root},
    {0xDF78, .routine = raise_to_memory},
    {0xDF7B, .with_arg = cbm_float_power},  /* FPWRT */
    {0xDFB4, .function = cbm_float_negate}, /* NEGOP */
    {0xDFED, .function = cbm_float_exponential},
    {0xE040, .routine = odd_polynomial}, /* POLYX */
    {0xE056, .routine = polynomial},     /* POLY */
    {0xE094, .routine = random_number},
    {0xE097, .routine = random_by_flags},
    {0xE09B, .routine = random_from_timers},
    {0xE0BB, .routine = random_from_seed},
    {0xE0D0, .routine = random_from_reversed_fac},
    {0xE0E0, .routine = random_from_fac},
    {0xE261, .function = cbm_float_cosine},
    {0xE268, .function = cbm_float_sine},
    {0xE2B1, .function = cbm_float_tangent},
    {0xE30B, .function = cbm_float_arctangent},
};

static uint16_t relocate(const CbmFloatLayout *layout, uint16_t address) {
    return (uint16_t)(address >= KERNAL_BASE ? address + layout->kernal_shift
                                             : address - BASIC_BASE + layout->basic_base);
}

static void run_entry(void *context, unsigned index) {
    const CbmFloatEntries *entries = context;
    Guest *guest = entries->guest;
    const Entry *entry = &table[index];
    Call call = {entries, guest, guest6502_cpu(guest), cbm_fac_read(guest), {0}};
    if (entry->routine) {
        entry->routine(&call);
    } else if (entry->function) {
        call.fac = entry->function(call.fac, &call.work);
    } else if (entry->with_arg) {
        call.fac = entry->with_arg(cbm_arg_read(guest), call.fac, &call.work);
    } else {
        Number left = fetch_operand(&call, address_in_ay(&call));
        call.work.cycles += CBM_FLOAT_CALL_CYCLES;
        call.fac = entry->with_memory(left, call.fac, &call.work);
    }
    guest_spend(guest, MAX(call.work.cycles, LEAST_CYCLES));
    if (call.work.error != NUMBER_OK) {
        call.cpu->x = cbm_float_error_code(call.work.error);
        guest_jump(guest, relocate(&entries->layout, RAISE_ERROR));
        return;
    }
    cbm_fac_write(guest, call.fac);
    guest_return(guest);
}

void cbm_float_entries_install(CbmFloatEntries *entries, Guest *guest, CbmFloatLayout layout) {
#define GROUP(name) &cbm_float_constants.name, sizeof cbm_float_constants.name
    static const struct {
        uint16_t address;
        const void *bytes;
        size_t size;
    } constants[] = {
        {0xCEA8, cbm_float_pi, CBM_FLOAT_SIZE},
        {0xD1A5, GROUP(lowest_int16)},
        {0xD9BC, GROUP(logarithm)},
        {0xDAF9, GROUP(ten)},
        {0xDDB3, GROUP(printing)},
        {0xDF11, GROUP(half)},
        {0xDFBF, GROUP(exponential)},
        {0xE08A, GROUP(random)},
        {0xE2DD, GROUP(sine)},
        {0xE33B, GROUP(arctangent_series)},
    };
#undef GROUP
    *entries = (CbmFloatEntries){guest, layout};
    for (size_t i = 0; i < COUNT_OF(constants); i++) {
        guest_place(guest, relocate(&layout, constants[i].address), constants[i].bytes,
                    constants[i].size);
    }
    for (unsigned i = 0; i < COUNT_OF(table); i++) {
        guest_install(guest, relocate(&layout, table[i].address), run_entry, entries, i);
    }
}
