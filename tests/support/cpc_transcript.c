#include "support/cpc_transcript.h"

#include "support/cpc_files.h"

#include <stdlib.h>
#include <string.h>

enum { PRINTER = 8, FILE_STREAM = 9, ESCAPE = 0xFC, MOST_SECONDS = 30, CALLS_PER_RESTORE = 211 };

/* What is shown of a call: small letters are registers, capitals the pair that starts with that
 * one, n the B characters at HL, s the C there, q a sound, v an envelope, and m a sum of memory. */
typedef struct Call {
    OsEntry entry;
    const char *name, *shown;
} Call;

#define CALL(entry, shown)                                                                         \
    { entry, #entry, shown }
// clang-format off
static const Call calls[] = {
    CALL(KM_SET_EXPAND, "bs"), CALL(KM_SET_TRANSLATE, "ab"), CALL(KM_SET_SHIFT, "ab"),
    CALL(KM_SET_CONTROL, "ab"), CALL(KM_SET_REPEAT, "ab"), CALL(KM_SET_DELAY, "hl"),
    CALL(KM_TEST_KEY, "a"), CALL(KM_FLUSH, ""), CALL(TXT_WIN_ENABLE, "hdle"),
    CALL(TXT_CLEAR_WINDOW, ""), CALL(TXT_SET_CURSOR, "hl"), CALL(TXT_CUR_ENABLE, ""),
    CALL(TXT_CUR_DISABLE, ""), CALL(TXT_CUR_ON, ""), CALL(TXT_CUR_OFF, ""), CALL(TXT_SET_PEN, "a"),
    CALL(TXT_SET_PAPER, "a"), CALL(TXT_SWAP_STREAMS, "bc"), CALL(TXT_SET_M_TABLE, "D"),
    CALL(GRA_MOVE_ABSOLUTE, "DH"), CALL(GRA_MOVE_RELATIVE, "DH"), CALL(GRA_SET_ORIGIN, "DH"),
    CALL(GRA_WIN_WIDTH, "DH"), CALL(GRA_WIN_HEIGHT, "DH"), CALL(GRA_CLEAR_WINDOW, ""),
    CALL(GRA_SET_PEN, "a"), CALL(GRA_SET_PAPER, "a"), CALL(GRA_PLOT_ABSOLUTE, "DH"),
    CALL(GRA_PLOT_RELATIVE, "DH"), CALL(GRA_TEST_ABSOLUTE, "DH"), CALL(GRA_TEST_RELATIVE, "DH"),
    CALL(GRA_LINE_ABSOLUTE, "DH"), CALL(GRA_LINE_RELATIVE, "DH"), CALL(GRA_SET_BACK, "a"),
    CALL(GRA_SET_FIRST, "a"), CALL(GRA_SET_LINE_MASK, "a"), CALL(GRA_FILL, "aDH"),
    CALL(SCR_SET_MODE, "a"), CALL(SCR_SET_INK, "abc"), CALL(SCR_SET_BORDER, "bc"),
    CALL(SCR_SET_FLASHING, "hl"), CALL(SCR_ACCESS, "a"), CALL(CAS_SET_SPEED, "aH"),
    CALL(CAS_NOISY, "a"), CALL(CAS_IN_OPEN, "nD"), CALL(CAS_IN_DIRECT, "H"), CALL(CAS_IN_CLOSE, ""),
    CALL(CAS_OUT_OPEN, "nD"), CALL(CAS_OUT_DIRECT, "aHDm"), CALL(CAS_OUT_CLOSE, ""),
    CALL(CAS_CATALOG, "D"), CALL(SOUND_AMPL_ENVELOPE, "av"), CALL(SOUND_TONE_ENVELOPE, "av"),
    CALL(SOUND_QUEUE, "q"), CALL(SOUND_RELEASE, "a"), CALL(SOUND_CHECK, "a"),
    CALL(MC_WAIT_FLYBACK, ""), CALL(MC_BOOT_PROGRAM, ""),
};
// clang-format on

typedef struct Scribe {
    ab_machine *machine;
    CpcTranscript *transcript;
    const char *input;
    bool started;     /* the first line has been typed */
    bool after_input; /* and nothing has been written since */
    uint8_t selected_stream, shown_stream;
    uint64_t typed_at;
} Scribe;

static uint8_t peek(const Scribe *scribe, unsigned address) {
    return guest_read_ram(&scribe->machine->guest, (uint16_t)address);
}

static bool cut_ending(ab_buffer *text, const char *ending) {
    size_t size = strlen(ending);
    return text->size >= size && memcmp(text->data + text->size - size, ending, size) == 0 &&
           buffer_resize(text, text->size - size);
}

static void write_byte(Scribe *scribe, uint8_t byte) {
    ab_buffer *text = &scribe->transcript->text;
    if (byte == '\n' && cut_ending(text, "{0D}")) {
        if (scribe->after_input) {
            cut_ending(text, "\n\\");
        }
        buffer_append_text(text, cut_ending(text, "Ready") ? "~" : "\n");
        scribe->after_input = false;
    } else if (byte >= ' ' && byte < '{') {
        buffer_append_byte(text, byte);
    } else {
        buffer_append_format(text, "{%02X}", byte);
    }
}

static void show_stream(Scribe *scribe, uint8_t stream) {
    if (stream != scribe->shown_stream) {
        buffer_append_format(&scribe->transcript->text, "{#%u}", stream);
        scribe->shown_stream = stream;
    }
}

static void write_text(Scribe *scribe, unsigned address, unsigned size) {
    buffer_append_byte(&scribe->transcript->text, '"');
    for (unsigned i = 0; i < size; i++) {
        write_byte(scribe, peek(scribe, address + i));
    }
    buffer_append_byte(&scribe->transcript->text, '"');
}

static void write_hex(Scribe *scribe, unsigned address, unsigned size) {
    for (unsigned i = 0; i < size; i++) {
        buffer_append_format(&scribe->transcript->text, "%02X", peek(scribe, address + i));
    }
}

/* Of a program, the entry address means nothing. */
static void write_saved_memory(Scribe *scribe, const Z80 *cpu) {
    ab_bytes memory = {cpc_rig_ram(scribe->machine) + cpu->hl, MIN(cpu->de, 0x10000U - cpu->hl)};
    buffer_append_format(&scribe->transcript->text, "%04X sum %04X",
                         cpu->a == AMSDOS_BINARY ? cpu->bc : 0, bytes_crc16(memory));
}

static void write_argument(Scribe *scribe, const Z80 *cpu, char letter) {
    static const char names[] = "abcdehl";
    const uint8_t registers[] = {cpu->a, cpu->b, cpu->c, cpu->d, cpu->e, cpu->h, cpu->l};
    ab_buffer *text = &scribe->transcript->text;
    buffer_append_byte(text, ' ');
    switch (letter) {
    case 'D': buffer_append_format(text, "%04X", cpu->de); break;
    case 'H': buffer_append_format(text, "%04X", cpu->hl); break;
    case 'n': write_text(scribe, cpu->hl, cpu->b); break;
    case 's': write_text(scribe, cpu->hl, cpu->c); break;
    case 'q': write_hex(scribe, cpu->hl, 9); break;
    case 'v': write_hex(scribe, cpu->hl, 1 + 3 * (peek(scribe, cpu->hl) & 7U)); break;
    case 'm': write_saved_memory(scribe, cpu); break;
    default: buffer_append_format(text, "%02X", registers[strchr(names, letter) - names]);
    }
}

static bool is_entry(const Z80 *cpu, OsEntry entry) {
    return cpu->pc == os_vector(CPC_6128, entry);
}

static void write_call(Scribe *scribe, const Z80 *cpu) {
    if (is_entry(cpu, TXT_STR_SELECT)) {
        scribe->selected_stream = cpu->a;
    } else if (is_entry(cpu, TXT_OUTPUT) || is_entry(cpu, CAS_OUT_CHAR)) {
        show_stream(scribe, is_entry(cpu, TXT_OUTPUT) ? scribe->selected_stream : FILE_STREAM);
        write_byte(scribe, cpu->a);
    }
    for (const Call *call = calls; call < calls + COUNT_OF(calls); call++) {
        if (is_entry(cpu, call->entry)) {
            if (strncmp(call->name, "TXT", 3) == 0) {
                show_stream(scribe, scribe->selected_stream);
            }
            buffer_append_format(&scribe->transcript->text, "{%s", call->name);
            for (const char *letter = call->shown; *letter; letter++) {
                write_argument(scribe, cpu, *letter);
            }
            buffer_append_byte(&scribe->transcript->text, '}');
        }
    }
}

static void return_with_carry(Scribe *scribe, bool carry) {
    cpc_of(scribe->machine)->cpu.f = carry ? Z80_CARRY : Z80_ZERO;
    guest_return(&scribe->machine->guest);
}

/* Stands in for the line editor. False if there is nothing more to type. */
static bool type_line(Scribe *scribe) {
    ab_buffer *text = &scribe->transcript->text;
    uint16_t buffer = cpc_of(scribe->machine)->cpu.hl;
    uint64_t now = ab_machine_cycle(scribe->machine);
    if (!scribe->started) {
        buffer_resize(text, 0);
    } else if (scribe->transcript->with_times) {
        buffer_append_format(text, "{%u us}", (unsigned)(now - scribe->typed_at) / 4);
    }
    scribe->started = scribe->after_input = true;
    scribe->typed_at = now;
    show_stream(scribe, scribe->selected_stream);
    if (peek(scribe, buffer) != 0) {
        write_text(scribe, buffer,
                   (unsigned)strlen((const char *)cpc_rig_ram(scribe->machine) + buffer));
    }
    const char *at = strchr(scribe->input, '|');
    if (!at) {
        buffer_append_byte(text, '\n');
        return false;
    }
    scribe->input = at + strcspn(at, "\n");
    buffer_append_format(text, "%.*s\n\\", (int)(scribe->input - at), at);
    uint8_t byte = 0;
    for (at++; at < scribe->input; at += *at == '{' ? strlen("{XX}") : 1) {
        byte = *at == '{' ? (uint8_t)strtoul(at + 1, NULL, 16) : (uint8_t)*at;
        ab_machine_poke(scribe->machine, buffer++, byte == ESCAPE ? 0 : byte);
    }
    ab_machine_poke(scribe->machine, buffer, 0);
    return_with_carry(scribe, byte != ESCAPE);
    return true;
}

/* Runs an instruction, or an interrupt's start. True if it was a restart in the jump block. */
static bool step(Scribe *scribe, const Z80 *before) {
    ab_machine *machine = scribe->machine;
    uint64_t now = ab_machine_cycle(machine);
    assert_true(now - scribe->typed_at < (uint64_t)MOST_SECONDS * CPC_CYCLES_PER_SECOND);
    if (ab_machine_run(machine, now + MAX(machine->guest.owed, 1)) == AB_STOP_UNSUPPORTED) {
        fail_msg("%s", ab_machine_stop_message(machine));
    }
    return before->pc >= OS_JUMP_BLOCK && before->pc < OS_INDIRECTIONS &&
           cpc_of(machine)->cpu.pc != before->pc &&
           guest_read16(&machine->guest, (uint16_t)(before->sp - 2)) == before->pc + 1;
}

ab_machine *cpc_transcribe(ab_machine *machine, const char *input, CpcTranscript *transcript) {
    Scribe scribe = {.machine = machine, .transcript = transcript, .input = input};
    for (unsigned count = 0;;) {
        Z80 before = cpc_of(scribe.machine)->cpu;
        if (before.pc >= OS_JUMP_BLOCK && before.pc < OS_INDIRECTIONS) {
            if (is_entry(&before, EDIT)) {
                if (!type_line(&scribe)) {
                    return scribe.machine;
                }
                continue;
            }
            if (is_entry(&before, MC_PRINT_CHAR)) {
                show_stream(&scribe, PRINTER);
                write_byte(&scribe, before.a);
                return_with_carry(&scribe, true);
                continue;
            }
        }
        if (step(&scribe, &before)) {
            write_call(&scribe, &before);
            if (transcript->with_restores && ++count % CALLS_PER_RESTORE == 0) {
                scribe.machine = save_and_restore(scribe.machine);
            }
        }
    }
}

ab_machine *cpc_transcript_machine(const ab_config *config) {
    ab_machine *machine = create_machine(config);
    files_insert_blank_disc(machine, "drivea", AMSDOS_DATA);
    assert_true(ab_machine_insert(machine, "tape", "blank.cdt", (ab_bytes){0}, false, NULL));
    return machine;
}
