/* The CPC's console. */
#include "console/loaders.h"

#include "machines/cpc/cpc.h"
#include "machines/cpc/cpc_type.h"
#include "media/cpc_charset.h"

typedef struct Addresses {
    uint16_t ready;
    uint16_t unhandled_error;
    uint16_t break_message;
    uint16_t running_line; /* points at its number */
    uint16_t returned_key; /* of KM CHAR RETURN */
} Addresses;

static const Addresses model_addresses[CPC_MODELS] = {
    {0xC064, 0xCACB, 0xCB33, 0xAE36, 0xB4E0},
    {0xC058, 0xCB8E, 0xCC04, 0xAE1D, 0xB62A},
    {0xC058, 0xCB8B, 0xCC01, 0xAE1D, 0xB62A},
};

enum { NO_RETURNED_KEY = 0xFF, MICROSECONDS_PER_CALL = 30 };
enum { CONTROL_GLYPH = 1, CONTROL_RIGHT = '\t', CONTROL_DOWN = '\n' };

static const Addresses *addresses_of(const Console *console) {
    return &model_addresses[cpc_of(console->machine)->model];
}

static int encode(const Console *console, uint32_t character) {
    (void)console;
    return character < ' ' || character == 0x7F ? (int)character : cpc_from_unicode(character);
}

static bool is_printable(uint8_t code) {
    return code >= ' ';
}

static unsigned running_line(const Console *console) {
    Guest *guest = console->guest;
    uint16_t line = guest_read16(guest, addresses_of(console)->running_line);
    return guest_read_ram(guest, line) | (unsigned)guest_read_ram(guest, (uint16_t)(line + 1)) << 8;
}

static int take_returned_key(const Console *console) {
    uint16_t cell = addresses_of(console)->returned_key;
    uint8_t key = guest_read(console->guest, cell);
    guest_write(console->guest, cell, NO_RETURNED_KEY);
    return key == NO_RETURNED_KEY ? CONSOLE_NO_KEY : key;
}

/* The carry says whether there is a key. */
static bool return_key(Guest *guest, int key) {
    Z80 *cpu = guest_z80_cpu(guest);
    cpu->f = key == CONSOLE_NO_KEY ? 0 : Z80_CARRY;
    cpu->a = key == CONSOLE_NO_KEY ? 0 : (uint8_t)key;
    guest_tick(guest, MICROSECONDS_PER_CALL * OS_CYCLES_PER_MICROSECOND);
    guest_return(guest);
    return true;
}

static void print_code(Console *console, uint8_t code) {
    static const uint8_t parameters[' '] = {
        [1] = 1,  [4] = 1,  [5] = 1,  [14] = 1, [15] = 1, [22] = 1,
        [23] = 1, [25] = 9, [26] = 4, [28] = 3, [29] = 2, [31] = 2,
    };
    if (console->parameters_due > 0) {
        console->parameters_due--;
        console_print(console, console->control_code == CONTROL_GLYPH ? cpc_to_unicode(code) : 0);
    } else if (is_printable(code)) {
        /* The up arrow is ASCII's caret on every other keyboard. */
        console_print(console, code == '^' ? code : cpc_to_unicode(code));
    } else if (code == CONTROL_DOWN || code == CONTROL_RIGHT) {
        console_print(console, code == CONTROL_DOWN ? '\n' : ' ');
    } else {
        console->control_code = code;
        console->parameters_due = parameters[code];
    }
}

static bool watch_output(void *context, Guest *guest) {
    print_code(context, guest_z80_cpu(guest)->a);
    return false;
}

static bool watch_editor(void *context, Guest *guest) {
    Console *console = context;
    if (console->phase == CONSOLE_BOOTING) {
        return false;
    }
    console_read_line(console);
    if (console->phase == CONSOLE_FINISHED) {
        return true;
    }
    console_line_is_entered(console);
    uint16_t buffer = guest_z80_cpu(guest)->hl;
    for (size_t i = 0; i < console->line_size; i++) {
        uint8_t code = console->line[i];
        guest_write(guest, (uint16_t)(buffer + i), code == CONSOLE_RETURN ? 0 : code);
    }
    return return_key(guest, CONSOLE_RETURN);
}

/* The original lower ROM calls for keys itself, and then throws them away. */
static bool program_asks(const Console *console, Guest *guest) {
    uint16_t caller = guest_read16(guest, guest_z80_cpu(guest)->sp);
    return console->phase == CONSOLE_IN_PROGRAM &&
           (caller >= CPC_BLOCK_SIZE || guest_shows_traps_at(guest, caller));
}

static bool watch_look_for_key(void *context, Guest *guest) {
    Console *console = context;
    if (!program_asks(console, guest)) {
        return false;
    }
    int key = console_look_for_key(console);
    return console->phase == CONSOLE_FINISHED || return_key(guest, key);
}

static bool watch_wait_for_key(void *context, Guest *guest) {
    Console *console = context;
    if (console->phase != CONSOLE_IN_PROGRAM) {
        return false;
    }
    int key = console_look_for_key(console);
    if (key == CONSOLE_NO_KEY) {
        console_finish_for_lack_of_input(console);
    }
    return console->phase == CONSOLE_FINISHED || return_key(guest, key);
}

/* A ROM of the user's that hides the machine's own is watched in its place. */
static void follow_added_rom(Console *console, unsigned slot, uint16_t base) {
    ab_buffer *rom = &cpc_of(console->machine)->memory.added_roms[slot];
    if (rom->size > 0) {
        guest_add_rom(console->guest, base, rom->data, rom->size, false);
    }
}

static bool attach(Console *console) {
    Guest *guest = console->guest;
    CpcModel model = cpc_of(console->machine)->model;
    const Addresses *basic = addresses_of(console);
    follow_added_rom(console, CPC_LOWER_ROM, 0);
    follow_added_rom(console, 0, OS_UPPER_ROM);
    return guest_watch(guest, basic->ready, console_watch_ready, console) &&
           guest_watch(guest, basic->unhandled_error, console_watch_error, console) &&
           guest_watch(guest, basic->break_message, console_watch_break, console) &&
           guest_watch(guest, os_address(model, TXT_OUTPUT), watch_output, console) &&
           guest_watch(guest, os_address(model, EDIT), watch_editor, console) &&
           guest_watch(guest, os_address(model, KM_READ_CHAR), watch_look_for_key, console) &&
           guest_watch(guest, os_address(model, KM_READ_KEY), watch_look_for_key, console) &&
           guest_watch(guest, os_address(model, KM_WAIT_CHAR), watch_wait_for_key, console) &&
           guest_watch(guest, os_address(model, KM_WAIT_KEY), watch_wait_for_key, console);
}

static bool serves(const ab_model *model) {
    return model == &cpc464_type.model || model == &cpc664_type.model ||
           model == &cpc6128_type.model;
}

const ConsoleType cpc_console = {
    .serves = serves,
    .attach = attach,
    .load = cpc_console_load,
    .encode = encode,
    .take_own_key = take_returned_key,
    .is_printable = is_printable,
    .running_line = running_line,
};
