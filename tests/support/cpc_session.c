#include "support/cpc_session.h"

#include "machines/cpc/cpc.h"

#include <stdlib.h>
#include <string.h>

/* Each hook signals to the host with an undefined instruction. */
enum { OUTPUT_BYTE = 0xB0D0, OUTPUT_HOOK, OUTPUT_SIGNAL = OUTPUT_HOOK + 3 };
enum { INPUT_HOOK = OUTPUT_SIGNAL + 5, INPUT_OUTCOME = INPUT_HOOK + 2 };
enum { JP = 0xC3, SCF = 0x37, OR_A = 0xB7, BYTES_A_ROW = 32 };

static CpcSession *running;

static uint8_t *ram_of(const CpcSession *session) {
    return cpc_of(session->machine)->memory.ram;
}

static void transcribe(CpcSession *session, uint8_t byte) {
    static const char ready[] = "Ready";
    ab_buffer *text = &session->transcript;
    size_t length = strlen(ready);
    if (byte == '\n' && text->size >= length &&
        memcmp(text->data + text->size - length, ready, length) == 0) {
        text->size -= length;
        buffer_append_text(text, "~\n");
    } else if (byte == '\n' || (byte >= ' ' && byte < '~' && byte != '`' && byte != '{')) {
        buffer_append_byte(text, byte);
    } else if (byte != '\r') {
        buffer_append_format(text, "{%02X}", byte);
    }
}

static void dump(CpcSession *session, unsigned start, unsigned end) {
    for (unsigned at = start; at < end; at++) {
        if ((at - start) % BYTES_A_ROW == 0) {
            buffer_append_format(&session->transcript, "\n%04X", at);
        }
        buffer_append_format(&session->transcript, " %02X", ram_of(session)[at]);
    }
}

static void show_memory(CpcSession *session, const char *request) {
    const uint8_t *ram = ram_of(session);
    bool is_464 = cpc_of(session->machine)->model == CPC_464;
    if (*request == 'm') {
        const uint8_t *program = ram + (is_464 ? 0xAE81 : 0xAE64);
        const uint8_t *strings = ram + (is_464 ? 0xB08D : 0xB071);
        dump(session, read_le16(program) + 1U, read_le16(program + 8));
        dump(session, read_le16(strings) + 1U, read_le16(strings + 2) + 1U);
    } else {
        char *rest = NULL;
        unsigned start = (unsigned)strtoul(request, &rest, 16);
        dump(session, start, start + (unsigned)strtoul(rest, NULL, 16));
    }
    buffer_append_byte(&session->transcript, '\n');
}

/* The next line that is meant for BASIC, or NULL. */
static const char *take_line(CpcSession *session, const uint8_t *offered) {
    for (const char *line = strchr(session->script, '`'); line; line = strchr(line, '`')) {
        int length = (int)strcspn(++line, "\n");
        for (size_t i = 0; *line != '@' && offered[i] != 0; i++) {
            transcribe(session, offered[i]);
        }
        buffer_append_format(&session->transcript, "`%.*s", length, line);
        session->script = line + length;
        if (*line != '@') {
            return line;
        }
        show_memory(session, line + 1);
    }
    return NULL;
}

static void type_line(CpcSession *session, const Z80 *cpu) {
    uint8_t *buffer = ram_of(session) + cpu->hl;
    uint64_t now = ab_machine_cycle(session->machine);
    ram_of(session)[INPUT_OUTCOME] = OR_A;
    if (session->finished) {
        return;
    }
    session->started = true;
    session->microseconds = (unsigned)((now - session->typed_at) / OS_CYCLES_PER_MICROSECOND);
    session->typed_at = now;
    const char *line = take_line(session, buffer);
    session->finished = !line;
    if (!line) {
        machine_stop(session->machine, AB_STOP_WATCH);
        return;
    }
    for (; *line != '\n' && *line != 0; line += *line == '{' ? strlen("{XX}") : 1) {
        *buffer++ = *line == '{' ? (uint8_t)strtoul(line + 1, NULL, 16) : (uint8_t)*line;
    }
    *buffer = 0;
    ram_of(session)[INPUT_OUTCOME] = SCF;
}

static void serve_hook(void *machine, uint16_t address, uint8_t opcode) {
    (void)opcode;
    Z80 *cpu = &cpc_of(machine)->cpu;
    if (address == OUTPUT_SIGNAL && running->started) {
        transcribe(running, ram_of(running)[OUTPUT_BYTE]);
    } else if (address == INPUT_HOOK) {
        type_line(running, cpu);
    }
}

static void divert(ab_machine *machine, uint16_t vector, uint16_t hook) {
    poke_bytes(machine, vector, (uint8_t[]){JP, (uint8_t)hook, (uint8_t)(hook >> 8)}, 3);
}

void cpc_session_start(CpcSession *session, ab_machine *machine) {
    /* The signal; OR A, or SCF once there is a line; RET C; JR back */
    static const uint8_t input[] = {0xED, 0x00, OR_A, 0xD8, 0x18, 0xFA};
    static const uint8_t store_and_signal[] = {0x32, OUTPUT_BYTE & 0xFF, OUTPUT_BYTE >> 8, 0xED, 0};
    Cpc *cpc = cpc_of(machine);
    *session = (CpcSession){.machine = machine};
    for (unsigned tries = 0; cpc->cpu.pc < OS_UPPER_ROM; tries++) {
        assert_true(tries < 1000000);
        ab_machine_run(machine, ab_machine_cycle(machine) + 20);
    }
    uint16_t output = os_vector(cpc->model, TXT_OUTPUT);
    poke_bytes(machine, OUTPUT_HOOK, store_and_signal, sizeof store_and_signal);
    poke_bytes(machine, OUTPUT_SIGNAL + 2, cpc->memory.ram + output, OS_VECTOR_SIZE);
    poke_bytes(machine, INPUT_HOOK, input, sizeof input);
    divert(machine, output, OUTPUT_HOOK);
    divert(machine, os_vector(cpc->model, EDIT), INPUT_HOOK);
    assert_true(cpc_session_run(session, "", 10));
}

bool cpc_session_run(CpcSession *session, const char *script, double seconds) {
    enum { SLICE = 400009 };
    uint64_t end = ab_machine_cycle(session->machine) + (uint64_t)(seconds * CPC_CYCLES_PER_SECOND);
    running = session;
    session->script = script;
    session->finished = false;
    while (!session->finished && ab_machine_cycle(session->machine) < end) {
        cpc_of(session->machine)->cpu.undefined_opcode = serve_hook;
        uint64_t until = MIN(end, ab_machine_cycle(session->machine) + SLICE);
        if (ab_machine_run(session->machine, until) == AB_STOP_UNSUPPORTED) {
            return false;
        }
        if (session->restores) {
            session->machine = save_and_restore(session->machine);
        }
    }
    return session->finished;
}

void cpc_session_end(CpcSession *session) {
    ab_machine_destroy(session->machine);
    ab_buffer_free(&session->transcript);
    running = NULL;
}
