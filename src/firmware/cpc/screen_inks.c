/* The screen pack: the two colours of each ink, and the event that shows them by turns. */
#include "firmware/cpc/events.h"
#include "firmware/cpc/machine_pack.h"
#include "firmware/cpc/screen.h"

#include <string.h>

/* A list of colours has the border's first. */
enum { INKS = 16, BORDER = 0, FIRST_INK = 1, DEFAULT_PERIOD = 10 };
enum { ALL_COLOURS_TIME = 400 };

/* The gate array's number for each of the firmware's colours, which are in order of brightness. */
static const uint8_t hardware_colours[] = {20, 4,  21, 28, 24, 29, 12, 5,  13, 22, 6,
                                           23, 30, 0,  31, 14, 7,  15, 18, 2,  19, 26,
                                           25, 27, 10, 3,  11, 1,  8,  9,  16, 17};

static const uint16_t event_addresses[CPC_MODELS] = {0x0D5B, 0x0D5D, 0x0D61};

/* The bits of an ink's number, lowest first, in the leftmost pixel of a byte. */
static const uint8_t ink_bits[] = {0x80, 0x08, 0x20, 0x02};

uint8_t screen_encode_ink(CpcOs *os, unsigned ink) {
    unsigned mode = screen_mode(os);
    unsigned pixel = 0;
    for (unsigned bit = 0; bit < COUNT_OF(ink_bits); bit++) {
        pixel |= ink >> bit & 1 ? ink_bits[bit] & screen_pixel_mask(mode, 0) : 0;
    }
    unsigned byte = 0;
    for (unsigned x = 0; x < screen_byte_pixels(mode); x++) {
        byte |= pixel >> x;
    }
    return (uint8_t)byte;
}

uint8_t screen_decode_ink(CpcOs *os, unsigned byte) {
    unsigned pixel = byte & screen_pixel_mask(screen_mode(os), 0);
    unsigned ink = 0;
    for (unsigned bit = 0; bit < COUNT_OF(ink_bits); bit++) {
        ink |= pixel & ink_bits[bit] ? 1U << bit : 0;
    }
    return (uint8_t)ink;
}

static void scr_ink_encode(CpcOs *os) {
    os->cpu->a = screen_encode_ink(os, os->cpu->a);
    os_spend(os, SCREEN_ENCODE_TIME);
}

static void scr_ink_decode(CpcOs *os) {
    os->cpu->a = screen_decode_ink(os, os->cpu->a);
    os_spend(os, SCREEN_DECODE_TIME);
}

/* Colours. */

static void set_colours(CpcOs *os, unsigned place, unsigned first, unsigned second) {
    os_write(os, screen_cell(os, SCREEN_FIRST_COLOURS) + place,
             hardware_colours[first % sizeof hardware_colours]);
    os_write(os, screen_cell(os, SCREEN_SECOND_COLOURS) + place,
             hardware_colours[second % sizeof hardware_colours]);
}

/* The hardware gets them at the next frame flyback. */
static void change_colours(CpcOs *os, unsigned place) {
    set_colours(os, place, os->cpu->b, os->cpu->c);
    os_write(os, screen_cell(os, SCREEN_COLOURS_CHANGED), 0xFF);
    os_spend(os, 85);
}

static void scr_set_ink(CpcOs *os) {
    change_colours(os, FIRST_INK + os->cpu->a % INKS);
}

static void scr_set_border(CpcOs *os) {
    change_colours(os, BORDER);
}

static uint8_t colour_at(CpcOs *os, ScreenCell list, unsigned place) {
    unsigned hardware = os_read(os, screen_cell(os, list) + place) % sizeof hardware_colours;
    const uint8_t *found = memchr(hardware_colours, (int)hardware, sizeof hardware_colours);
    uint8_t colour = (uint8_t)(found - hardware_colours);
    os_spend(os, 30 + 10U * colour);
    return colour;
}

static void get_colours(CpcOs *os, unsigned place) {
    os->cpu->b = colour_at(os, SCREEN_FIRST_COLOURS, place);
    os->cpu->c = colour_at(os, SCREEN_SECOND_COLOURS, place);
}

static void scr_get_ink(CpcOs *os) {
    get_colours(os, FIRST_INK + os->cpu->a % INKS);
}

static void scr_get_border(CpcOs *os) {
    get_colours(os, BORDER);
}

void screen_reset_inks(CpcOs *os) {
    static const uint8_t defaults[FIRST_INK + INKS][2] = {
        {1, 1},   {1, 1},   {24, 24}, {20, 20}, {6, 6},   {26, 26}, {0, 0},  {2, 2},   {8, 8},
        {10, 10}, {12, 12}, {14, 14}, {16, 16}, {18, 18}, {22, 22}, {24, 1}, {16, 11},
    };
    for (unsigned place = 0; place < COUNT_OF(defaults); place++) {
        set_colours(os, place, defaults[place][0], defaults[place][1]);
    }
    os_fill(os, screen_cell(os, SCREEN_FLASH_PERIODS), DEFAULT_PERIOD, 2);
    os_write(os, screen_cell(os, SCREEN_SECOND_IS_NEXT), 0);
}

/* Flashing. */

static void scr_set_flashing(CpcOs *os) {
    os_write16(os, screen_cell(os, SCREEN_FLASH_PERIODS), os->cpu->hl);
    os_spend(os, 8);
}

static void scr_get_flashing(CpcOs *os) {
    os->cpu->hl = os_read16(os, screen_cell(os, SCREEN_FLASH_PERIODS));
    os_spend(os, 8);
}

static bool second_is_next(CpcOs *os) {
    return os_read(os, screen_cell(os, SCREEN_SECOND_IS_NEXT)) != 0;
}

static uint16_t next_colours(CpcOs *os) {
    return screen_cell(os, second_is_next(os) ? SCREEN_SECOND_COLOURS : SCREEN_FIRST_COLOURS);
}

static void send_next_colours(CpcOs *os) {
    mc_set_inks(os, next_colours(os));
    os_write(os, screen_cell(os, SCREEN_COLOURS_CHANGED), 0);
    os_spend(os, ALL_COLOURS_TIME);
}

static void flash(CpcOs *os) {
    bool second = second_is_next(os);
    send_next_colours(os);
    os_write(os, screen_cell(os, SCREEN_FLASH_COUNT),
             os_read(os, screen_cell(os, SCREEN_FLASH_PERIODS) + !second));
    os_write(os, screen_cell(os, SCREEN_SECOND_IS_NEXT), second ? 0 : 0xFF);
}

/* As on the original, a change of colour brings on the next set early. */
static void frame_flyback_event(CpcOs *os) {
    uint8_t count = (uint8_t)(os_read(os, screen_cell(os, SCREEN_FLASH_COUNT)) - 1);
    os_write(os, screen_cell(os, SCREEN_FLASH_COUNT), count);
    if (count == 0) {
        flash(os);
    } else if (os_read(os, screen_cell(os, SCREEN_COLOURS_CHANGED))) {
        send_next_colours(os);
    }
    os_spend(os, 17);
}

void screen_stop_inks(CpcOs *os) {
    events_delete_frame_fly(os, screen_cell(os, SCREEN_FLASH_BLOCK));
    mc_clear_inks(os, next_colours(os));
    os_spend(os, ALL_COLOURS_TIME);
}

void screen_start_inks(CpcOs *os) {
    uint16_t block = screen_cell(os, SCREEN_FLASH_BLOCK);
    events_delete_frame_fly(os, block);
    flash(os);
    events_init(os, block + OS_CHAINED_EVENT, OS_EVENT_ASYNCHRONOUS | OS_EVENT_NEAR,
                event_addresses[os->model], 0);
    events_add_frame_fly(os, block);
    os_spend(os, 150);
}

void screen_install_inks(CpcOs *os) {
    static const OsRow entries[] = {
        {SCR_INK_ENCODE, scr_ink_encode},     {SCR_INK_DECODE, scr_ink_decode},
        {SCR_SET_INK, scr_set_ink},           {SCR_GET_INK, scr_get_ink},
        {SCR_SET_BORDER, scr_set_border},     {SCR_GET_BORDER, scr_get_border},
        {SCR_SET_FLASHING, scr_set_flashing}, {SCR_GET_FLASHING, scr_get_flashing},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_at(os, event_addresses[os->model], frame_flyback_event);
}
