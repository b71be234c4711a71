/* Chooses the VIC-20's memory for a BASIC program, and loads it. */
#include "console/loaders.h"

#include "basic/text/cbm_listing.h"
#include "machines/machine.h"
#include "media/cbm_program.h"

enum { CELL_PROGRAM_START = 0x2B, CELL_MEMORY_END = 0x37 };
enum { START_WITH_3K = 0x0401, START_UNEXPANDED = 0x1001, END_UNEXPANDED = 0x1E00 };

/* Text that is no proper listing counts too, since its reader can say what is wrong with it. */
static bool is_listing(ab_bytes file) {
    bool starts_as_text = !p00_has_signature(file);
    for (size_t i = 0; i < MIN(file.size, CBM_ADDRESS_SIZE); i++) {
        starts_as_text &= file.data[i] >= '\t' && file.data[i] <= '~';
    }
    return starts_as_text || listing_detect(file);
}

static bool read_tokenized(ab_bytes file, CbmProgram *program, ab_error *error) {
    if (!cbm_program_parse(file, program, error)) {
        return false;
    }
    /* BASIC starts one byte into a page. */
    if ((program->address & 0xFF) != 1) {
        return FAIL(error,
                    "this is neither a listing with line numbers nor a BASIC program "
                    "(it would load at $%04X)",
                    program->address);
    }
    return cbm_lines_are_whole(program->body) || FAIL(error, "the BASIC program is cut off");
}

bool cbm_console_configure(ab_config *config, ab_bytes file, ab_error *error) {
    if (ab_config_get(config, "ram")) {
        return true;
    }
    const char *memory = "all";
    if (!is_listing(file)) {
        CbmProgram program;
        if (!read_tokenized(file, &program, error)) {
            return false;
        }
        if (cbm_program_end(&program) <= END_UNEXPANDED) {
            memory = program.address == START_WITH_3K ? "3k" : memory;
            memory = program.address == START_UNEXPANDED ? "0" : memory;
        }
    }
    return ab_config_set(config, "ram", memory, error);
}

/* Appends a program file that loads at `start`. */
static bool make_program(ab_bytes file, uint16_t start, ab_buffer *program, ab_error *error) {
    if (is_listing(file)) {
        return cbm_listing_to_program(file, start, program, error);
    }
    CbmProgram tokenized;
    if (!read_tokenized(file, &tokenized, error)) {
        return false;
    }
    uint8_t address[CBM_ADDRESS_SIZE];
    write_le16(address, start);
    ab_buffer_append(program, address, sizeof address);
    ab_buffer_append(program, tokenized.body.data, tokenized.body.size);
    return buffer_check(program, error);
}

bool cbm_console_load(Console *console, ab_bytes file, ab_error *error) {
    ab_machine *machine = console->machine;
    uint16_t start = guest_read16(console->guest, CELL_PROGRAM_START);
    uint16_t end = guest_read16(console->guest, CELL_MEMORY_END);
    size_t room = end > start ? (size_t)(end - start) : 0;
    ab_buffer program = {0};
    bool loaded = make_program(file, start, &program, error);
    if (loaded && program.size - CBM_ADDRESS_SIZE > room) {
        loaded = FAIL(error, "the program takes %zu bytes and does not fit in BASIC's %zu",
                      program.size - CBM_ADDRESS_SIZE, room);
    }
    if (loaded) {
        machine->type->input->load_program(machine, ab_buffer_bytes(&program));
    }
    ab_buffer_free(&program);
    return loaded;
}
