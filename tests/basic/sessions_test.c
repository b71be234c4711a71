/* Replays the sessions in sessions/, which were recorded from the original ROMs.
 *
 * A session opens with comment lines (#) and machine code (= ADDRESS BYTES ; remark). The rest is
 * everything that BASIC writes, with ~ for its READY, _ for a cursor right, {XX} for a byte that is
 * no plain character, and | in front of what is typed. With ACHTBIT_RECORD set, the original's run
 * rewrites the files.
 */
#include "media/cbm_disk.h"
#include "support/recording.h"

#include <stdlib.h>
#include <string.h>

/* The hooks feed CHRIN from SCRIPT, and copy that and CHROUT into a ring that the host empties. */
enum {
    HOOKS = 0x0400,
    INPUT_HOOK = HOOKS + 0x1C,
    RING_HEAD = 0x04F0,
    RING_TAIL = 0x04F1,
    FINISHED = 0x04F2,
    RING = 0x0500,
    SCRIPT = 0xA000,
    SCRIPT_SIZE = 0x2000,
    CHRIN_VECTOR = 0x0324,
};

// clang-format off
static const uint8_t hooks[] = {
    0x20, 0x06, 0x04, 0x4C, 0x7A, 0xF2,       /* output: JSR log; JMP the KERNAL's */
    0x8E, 0xF3, 0x04, 0xAE, 0xF0, 0x04,       /* log: save X; LDX head */
    0x9D, 0x00, 0x05, 0xE8,                   /* STA ring,X; INX */
    0xEC, 0xF1, 0x04, 0xF0, 0xFB,             /* wait while it is the tail */
    0x8E, 0xF0, 0x04, 0xAE, 0xF3, 0x04, 0x60, /* STX head; restore X; RTS */
    0xA5, 0x99, 0xF0, 0x03, 0x4C, 0x0E, 0xF2, /* input: from a file, JMP the KERNAL's */
    0xAD, 0x00, 0xA0, 0xD0, 0x06,             /* next: LDA script */
    0xEE, 0xF2, 0x04, 0x4C, 0x2B, 0x04,       /* at its end, say so and stay */
    0xEE, 0x24, 0x04, 0xD0, 0x03, 0xEE, 0x25, 0x04, /* advance */
    0x20, 0x06, 0x04, 0xC9, '|', 0xF0, 0xE6,  /* JSR log; a bar is not passed on */
    0x18, 0x60,                               /* CLC; RTS */
};
// clang-format on

typedef enum Manner { PLAINLY, IN_TURBO, WITH_RESTORES } Manner;

typedef struct Case {
    const char *name;
    ab_firmware firmware;
    Manner manner;
} Case;

static void poke_code_line(ab_machine *machine, const char *line) {
    char *rest = NULL;
    unsigned long address = strtoul(line + 1, &rest, 16);
    while (rest[strspn(rest, " ")] != ';') {
        const char *byte = rest;
        ab_machine_poke(machine, (uint32_t)address++, (uint8_t)strtoul(byte, &rest, 16));
        assert_ptr_not_equal(rest, byte);
    }
}

/* Returns the transcript that follows. */
static const char *poke_code(ab_machine *machine, const char *session) {
    for (; *session == '#' || *session == '='; session += strcspn(session, "\n") + 1) {
        if (*session == '=') {
            poke_code_line(machine, session);
        }
    }
    return session;
}

static void poke_script(ab_machine *machine, const char *transcript) {
    uint32_t address = SCRIPT;
    for (const char *at = strchr(transcript, '|'); at; at = strchr(at, '|')) {
        for (; *at != '\n'; at += *at == '{' ? strlen("{XX}") : 1) {
            uint8_t byte = *at == '{' ? (uint8_t)strtoul(at + 1, NULL, 16) : (uint8_t)*at;
            ab_machine_poke(machine, address++, byte);
        }
        ab_machine_poke(machine, address++, '\r');
    }
    assert_true(address < SCRIPT + SCRIPT_SIZE);
    ab_machine_poke(machine, address, 0);
}

static void insert_blank_disk(ab_machine *machine) {
    CbmDisk disk;
    assert_true(cbm_disk_create(&disk, &(CbmName){0}, (const uint8_t *)"01", NULL));
    assert_true(ab_machine_insert(machine, "drive8", "blank.d64", ab_buffer_bytes(&disk.image),
                                  false, NULL));
    cbm_disk_free(&disk);
}

static void install_hooks(ab_machine *machine) {
    static const uint8_t vectors[] = {INPUT_HOOK & 0xFF, INPUT_HOOK >> 8, HOOKS & 0xFF, HOOKS >> 8};
    poke_bytes(machine, HOOKS, hooks, sizeof hooks);
    poke_bytes(machine, RING_HEAD, (const uint8_t[]){0, 0, 0}, 3);
    poke_bytes(machine, CHRIN_VECTOR, vectors, sizeof vectors);
    /* The KERNAL's own CHRIN is still waiting for a line. */
    assert_true(ab_machine_type(machine, "\n", NULL));
}

static void empty_ring(ab_machine *machine, ab_buffer *bytes) {
    uint8_t tail = ab_machine_peek(machine, RING_TAIL);
    for (; tail != ab_machine_peek(machine, RING_HEAD); tail++) {
        buffer_append_byte(bytes, ab_machine_peek(machine, RING + tail));
    }
    ab_machine_poke(machine, RING_TAIL, tail);
}

/* Leaves out what comes before the first typed line, and the echo of a typed Return. */
static void transcribe(ab_bytes bytes, ab_buffer *transcript) {
    static const char ready[] = "\r\nREADY.\r\n";
    const uint8_t *end = bytes.data + bytes.size;
    bool typing = false;
    for (const uint8_t *at = memchr(bytes.data, '|', bytes.size); at && at < end; at++) {
        if (!typing && bytes_start_with((ab_bytes){at, (size_t)(end - at)}, ready)) {
            buffer_append_text(transcript, "~\n");
            at += strlen(ready) - 1;
        } else if (*at == '\r') {
            buffer_append_byte(transcript, '\n');
            at += typing && at + 1 < end && at[1] == '\r';
            typing = false;
        } else if ((*at >= ' ' && *at <= '_') || *at == '|') {
            typing |= *at == '|';
            buffer_append_byte(transcript, *at);
        } else if (*at == 0x1D) {
            buffer_append_byte(transcript, '_'); /* cursor right */
        } else {
            buffer_append_format(transcript, "{%02X}", *at);
        }
    }
}

static ab_machine *run_script(ab_machine *machine, Manner manner, ab_buffer *transcript) {
    enum { SLICES_BETWEEN_RESTORES = 89, MOST_SECONDS = 200 };
    ab_buffer bytes = {0};
    for (unsigned slice = 1; !ab_machine_peek(machine, FINISHED); slice++) {
        run_seconds(machine, 0.0037);
        empty_ring(machine, &bytes);
        if (manner == WITH_RESTORES && slice % SLICES_BETWEEN_RESTORES == 0) {
            machine = save_and_restore(machine);
        }
        uint64_t seconds = ab_machine_cycle(machine) / ab_machine_cycles_per_second(machine);
        assert_in_range(seconds, 0, MOST_SECONDS);
    }
    transcribe(ab_buffer_bytes(&bytes), transcript);
    ab_buffer_free(&bytes);
    return machine;
}

static void replay(void **state) {
    const Case *test = *state;
    ab_config config = test_config("vic20", test->firmware, "ram=all");
    config.turbo_basic = test->manner == IN_TURBO;
    ab_buffer path = {0};
    ab_buffer file = {0};
    buffer_append_format(&path, PROJECT_FOLDER "/tests/basic/sessions/%s.txt", test->name);
    assert_true(read_test_file(ab_buffer_text(&path), &file));

    ab_machine *machine = create_machine(&config);
    run_until_ready(machine, 10);
    const char *session = ab_buffer_text(&file);
    const char *expected = poke_code(machine, session);
    poke_script(machine, expected);
    insert_blank_disk(machine);
    install_hooks(machine);
    ab_buffer actual = {0};
    ab_machine_destroy(run_script(machine, test->manner, &actual));

    check_recording(ab_buffer_text(&path), session, expected, ab_buffer_text(&actual),
                    test->firmware);
    ab_buffer_free(&actual);
    ab_buffer_free(&file);
    ab_buffer_free(&path);
}

#define RUN(name, how, firmware, manner)                                                           \
    {                                                                                              \
        name " (" how ")", replay, NULL, NULL, &(Case) {                                           \
            name, firmware, manner                                                                 \
        }                                                                                          \
    }
#define SESSION(name)                                                                              \
    RUN(name, "original", AB_FIRMWARE_ORIGINAL, PLAINLY),                                          \
        RUN(name, "built-in, restored again and again", AB_FIRMWARE_BUILTIN, WITH_RESTORES),       \
        RUN(name, "turbo", AB_FIRMWARE_BUILTIN, IN_TURBO)

int main(void) {
    const struct CMUnitTest tests[] = {
        SESSION("expressions"), SESSION("strings"), SESSION("variables"), SESSION("control"),
        SESSION("input"),       SESSION("editing"), SESSION("files"),     SESSION("limits"),
        SESSION("hooks"),       SESSION("entries"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
