#include "firmware/cpc/basic/basic_rom.h"

#include "firmware/cpc/maths.h"

/* The addresses of steps are part of the state format. These lie where the original has tables. */
enum {
    START = OS_UPPER_ROM + 6,
    NAMES = 0xC040,
    DEBT = 0xE460,
    FAR_CALL_STUB = 0xE468,
    LOW_JUMP_STUBS = 0xE470, /* for the entries that the 464's jump block lacks */
    PRIVATE_STEPS = 0xE500,
};

enum {
    FOREGROUND_ROM = 0x80,
    RST_LOW_JUMP = 0xCF,
    RST_FAR_CALL = 0xDF,
    RST_FIRM_JUMP = 0xEF,
    UPPER_ROM_OFF = 0x8000
};

#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)

/* Programs tell the models apart by the version. */
static void place_header(CpcOs *os) {
    const uint8_t header[] = {FOREGROUND_ROM, 1, (uint8_t)os->model, 0, WORD(NAMES)};
    static const uint8_t names[] = {'B', 'A', 'S', 'I', 'C' | 0x80, 0};
    guest_place(os->guest, OS_UPPER_ROM, header, sizeof header);
    guest_place(os->guest, NAMES, names, sizeof names);
}

static void find_entries(CpcOs *os, LocoLayout *layout) {
    uint16_t stub = LOW_JUMP_STUBS;
    for (OsEntry entry = 0; entry < OS_ENTRY_COUNT; entry++) {
        layout->entries[entry] = os_vector(os->model, entry);
        if (layout->entries[entry] == 0) {
            const uint8_t code[] = {RST_LOW_JUMP,
                                    WORD(os_address(os->model, entry) | UPPER_ROM_OFF)};
            guest_place(os->guest, stub, code, sizeof code);
            layout->entries[entry] = stub;
            stub += sizeof code;
        }
    }
}

static void find_maths_vectors(CpcModel model, LocoLayout *layout) {
    static const MathsEntry entries[LOCO_MATHS_COUNT] = {
        [LOCO_SQR] = MATHS_SQR,           [LOCO_EXP] = MATHS_EXP,
        [LOCO_LOG] = MATHS_LOG,           [LOCO_LOG10] = MATHS_LOG10,
        [LOCO_SIN] = MATHS_SIN,           [LOCO_COS] = MATHS_COS,
        [LOCO_TAN] = MATHS_TAN,           [LOCO_ATN] = MATHS_ATN,
        [LOCO_ADD] = MATHS_ADD,           [LOCO_SUBTRACT] = MATHS_SUBTRACT_FROM,
        [LOCO_MULTIPLY] = MATHS_MULTIPLY, [LOCO_DIVIDE] = MATHS_DIVIDE,
        [LOCO_POWER] = MATHS_POWER,
    };
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        uint32_t address = maths_address(model, entries[i]);
        layout->maths[i] =
            (LocoVector){maths_vector(model, entries[i]), RST_FIRM_JUMP | address << 8};
    }
}

void cpc_basic_rom_install(CpcBasicRom *rom, CpcOs *os) {
    static const LocoPlaces places[CPC_MODELS] = {
        {0xC064, 0xCACB, 0xCB33, 0xCA94, 0xE9BD, 0, 0, 0},
        {0xC058, 0xCB8E, 0xCC04, 0xCB58, 0xEA7D, 0xEAA3, 0xC0B4, 0xF544},
        {0xC058, 0xCB8B, 0xCC01, 0xCB55, 0xEA78, 0xEA9E, 0xC0B4, 0xF53F},
    };
    LocoLayout layout = {
        .is_464 = os->model == CPC_464,
        .private_steps = PRIVATE_STEPS,
        .start = START,
        .places = places[os->model],
        .random_seed = maths_seed_cell(os),
        .degrees = maths_degrees_cell(os),
        .pending_events = os_cell(os, 0xB194, 0xB8C1),
        .far_call = FAR_CALL_STUB,
    };
    place_header(os);
    find_entries(os, &layout);
    find_maths_vectors(os->model, &layout);
    guest_reserve_debt_address(os->guest, DEBT);
    loco_basic_init(&rom->basic, os->guest, &layout, os->turbo);
    const uint8_t far_call[] = {RST_FAR_CALL, WORD(rom->basic.cells[CELL_FAR_ADDRESS])};
    guest_place(os->guest, FAR_CALL_STUB, far_call, sizeof far_call);
}
