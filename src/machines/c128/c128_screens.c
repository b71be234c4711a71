/* The VDC's wiring, and which screen the host sees. */
#include "machines/c128/c128.h"
#include "media/petscii.h"

uint8_t c128_peek_vdc(const C128 *c128, uint16_t address) {
    (void)c128;
    return address & 1 ? 0 : 0xA1;
}

uint8_t c128_read_vdc(C128 *c128, uint16_t address) {
    return c128_peek_vdc(c128, address);
}

void c128_write_vdc(C128 *c128, uint16_t address, uint8_t value) {
    (void)c128, (void)address, (void)value;
}

ab_frame c128_frame(const ab_machine *machine) {
    return vicii_frame(&c128_of_const(machine)->vic);
}

void c128_text_screen(const ab_machine *machine, ab_text_screen *screen) {
    const C128 *c128 = c128_of_const(machine);
    unsigned address = vicii_matrix_address(&c128->vic);
    screen->columns = 40;
    screen->rows = 25;
    for (unsigned cell = 0; cell < 1000; cell++, address++) {
        uint8_t code =
            c128->memory.video_view.banks[address / VICII_BANK_SIZE][address % VICII_BANK_SIZE];
        screen->cells[cell / 40][cell % 40] = (ab_text_cell){
            .character = petscii_screen_code_to_unicode(code, PETSCII_UPPER_GRAPHICS), .ink = 1};
    }
}

const C128Part c128_screens_part = {0};
