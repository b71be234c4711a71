/* The host's keys and controllers, as they reach the CPC. */
#include "machines/cpc/cpc.h"

/* Where the firmware and BASIC keep what tells their demand for keys. */
typedef struct Cells {
    uint16_t cursor_row;
    uint16_t cursor_hidden;  /* 0 while a key is awaited with the cursor shown */
    uint16_t key_room;       /* one more than the free places in the buffer */
    uint16_t keys_waiting;   /* one more than their number */
    uint16_t running_line;   /* its address; 0 in direct mode */
    uint16_t foreground_rom; /* 0 for BASIC */
} Cells;

static const Cells cells_464 = {0xB285, 0xB28D, 0xB53C, 0xB53E, 0xAE36, 0xB1AB};
static const Cells cells_664 = {0xB726, 0xB72E, 0xB686, 0xB688, 0xAE1D, 0xB8D8};
static const Cells cells_6128 = {0xB726, 0xB72E, 0xB686, 0xB688, 0xAE1D, 0xB8D9};

enum { KEY_BUFFER_SIZE = 20, RST_1 = 0xCF };

/* A key counts as released once two scans in a row have missed it. */
enum { RELEASE_MS = 24 };

static void keys_changed(ab_machine *machine) {
    cpc_of(machine)->keys = keyboard_keys(&machine->keyboard);
}

static KeyDemand key_demand(const ab_machine *machine) {
    const Cpc *cpc = cpc_of_const(machine);
    const Cells *cells = cpc->model == CPC_464   ? &cells_464
                         : cpc->model == CPC_664 ? &cells_664
                                                 : &cells_6128;
    const uint8_t *ram = cpc->memory.ram;
    if (ram[OS_JUMP_BLOCK] != RST_1 ||
        ram[cells->key_room] + ram[cells->keys_waiting] != KEY_BUFFER_SIZE + 2) {
        return KEYS_UNKNOWN;
    }
    if (ram[cells->key_room] == 1) {
        return KEYS_BUFFER_FULL;
    }
    bool direct = read_le16(ram + cells->running_line) == 0;
    if (ram[cells->cursor_hidden] != 0 || ram[cells->keys_waiting] != 1) {
        return direct && ram[cells->foreground_rom] == 0 ? KEYS_IN_COMMAND : KEYS_UNKNOWN;
    }
    /* The cursor is in the top row while the firmware starts, and never after "Ready". */
    return direct && ram[cells->cursor_row] > 0 ? KEYS_AT_PROMPT : KEYS_AWAITED;
}

/* The switches have the same bits in the keyboard's matrix. */
static void joystick(ab_machine *machine, unsigned number, unsigned switches) {
    cpc_of(machine)->joysticks[number] = switches & 0x3F;
}

static void light_pen(ab_machine *machine, int x, int y, bool button) {
    Cpc *cpc = cpc_of(machine);
    (void)button;
    cpc_video_set_pen(&cpc->video, x, y, machine_now(machine));
    cpc_follow_video(cpc);
}

const MachineInput cpc_input = {
    .character_chord = cpc_character_chord,
    .keys_changed = keys_changed,
    .key_demand = key_demand,
    .release_ms = RELEASE_MS,
    .joystick = joystick,
    .light_pen = light_pen,
};
