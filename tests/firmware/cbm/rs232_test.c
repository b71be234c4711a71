#include <stdio.h>

#include "support/machine.h"
#include "support/tape.h"

enum { STATUS = 0x0297, BIT_TIME = 0x0299, MEMORY_TOP = 0x0283 };

static unsigned peek16(const ab_machine *machine, uint32_t address) {
    return ab_machine_peek(machine, address) | (unsigned)ab_machine_peek(machine, address + 1) << 8;
}

static void enter(ab_machine *machine, const char *lines) {
    type_text(machine, lines);
    run_until_ready(machine, 30);
}

/* The original garbles the first byte that it ever receives, unless cell 169 is set. */
static void open_port(ab_machine *machine, unsigned control, unsigned command) {
    char line[64];
    snprintf(line, sizeof line, "CLOSE2:POKE169,1\nOPEN2,2,0,CHR$(%u)+CHR$(%u)\n", control,
             command);
    enter(machine, line);
}

static void assert_sent(ab_machine *machine, const char *text) {
    ab_buffer sent = {0};
    ab_machine_read_port(machine, AB_PORT_SERIAL, &sent);
    assert_string_equal(ab_buffer_text(&sent), text);
    ab_buffer_free(&sent);
}

static void opening_takes_two_pages_and_sets_the_rate(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "userport=rs232");
    open_port(machine, 6, 0);
    assert_int_equal(peek16(machine, MEMORY_TOP), 0x1C00);
    assert_int_equal(peek16(machine, 0x37), 0x1C00);
    assert_int_equal(peek16(machine, 0xF7), 0x1D00);
    assert_int_equal(peek16(machine, 0xF9), 0x1C00);
    assert_int_equal(peek16(machine, BIT_TIME), 3694);
    assert_int_equal(ab_machine_peek(machine, 0x0298), 9);
    enter(machine, "CLOSE2\n");
    assert_int_equal(peek16(machine, 0x37), 0x1E00);
    ab_machine_destroy(machine);
}

static void bytes_are_echoed_in_each_format(void **state) {
    static const struct {
        uint8_t control;
        uint8_t command;
        const char *text;
    } formats[] = {
        {0x06, 0x00, "Hello \xFF\x80"},    /* 300 baud, 8N1 */
        {0x28, 0x60, "seven, e"},          /* 1200, 7E1 */
        {0xA7, 0x20, "odd, two"},          /* 600, 7O2 */
        {0x0A, 0x00, "2400 bd."},          /* 2400, 8N1 */
        {0x45, 0xA0, "0123456?"},          /* 150, 6M1 */
        {0xE3, 0x00, "\1\2\3\4\5\6\7\37"}, /* 110, 5N2 */
        {0x08, 0x01, "x-line !"},          /* 1200, 8N1 with handshake */
    };
    ab_machine *machine = boot_vic20(firmware_of(state), "userport=rs232");
    enter(machine, "1 FORI=1TO8\n2 GET#2,A$:IFA$=\"\"THEN2\n3 PRINT#2,A$;:NEXT\n");
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        open_port(machine, formats[i].control, formats[i].command);
        ab_machine_write_port(machine, AB_PORT_SERIAL, bytes_of_text(formats[i].text));
        type_text(machine, "GOTO1\n");
        machine = save_and_restore(machine);
        run_until_ready(machine, 10);
        run_seconds(machine, 1);
        /* The original reports parity errors that are none. */
        unsigned ignored = firmware_of(state) == AB_FIRMWARE_ORIGINAL;
        assert_int_equal(ab_machine_peek(machine, STATUS) & ~ignored, 0);
        assert_sent(machine, formats[i].text);
    }
    ab_machine_destroy(machine);
}

static void output_waits_for_room_and_input_for_a_line(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "userport=rs232 video=ntsc");
    enter(machine, "1 INPUT#2,A$:FORI=1TO60:PRINT#2,A$;:NEXT\n");
    open_port(machine, 8, 0);
    type_text(machine, "GOTO1\n");
    run_seconds(machine, 0.5);
    ab_machine_write_port(machine, AB_PORT_SERIAL, bytes_of_text("ABCDEFGHIJ\r"));
    run_seconds(machine, 6);
    ab_buffer wanted = {0};
    for (unsigned i = 0; i < 60; i++) {
        buffer_append_text(&wanted, "ABCDEFGHIJ");
    }
    assert_sent(machine, ab_buffer_text(&wanted));
    ab_buffer_free(&wanted);
    ab_machine_destroy(machine);
}

static void a_full_input_buffer_shows_in_the_status(void **state) {
    static const uint8_t flood[300] = {'A'};
    ab_machine *machine = boot_vic20(firmware_of(state), "userport=rs232");
    enter(machine, "1 GET#2,A$\n");
    open_port(machine, 8, 0);
    enter(machine, "GOTO1\n");
    ab_machine_write_port(machine, AB_PORT_SERIAL, ARRAY_BYTES(flood));
    run_seconds(machine, 3);
    assert_int_equal(ab_machine_peek(machine, STATUS), 0x04);
    assert_int_equal(ab_machine_peek(machine, 0x1D00), 'A');
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(opening_takes_two_pages_and_sets_the_rate),
        ON_BOTH_FIRMWARES(bytes_are_echoed_in_each_format),
        ON_BOTH_FIRMWARES(output_waits_for_room_and_input_for_a_line),
        ON_BOTH_FIRMWARES(a_full_input_buffer_shows_in_the_status),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
