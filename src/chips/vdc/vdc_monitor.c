/* The part of the VDC's signal that a monitor shows. */
#include "chips/vdc/vdc_parts.h"

enum { MONITOR_LEFT = 160, MONITOR_RIGHT = 880, PAL_LINES_FROM = 288 };
/* At the top and at the bottom. */
enum {
    NTSC_HIDDEN_ABOVE = 24,
    NTSC_HIDDEN_BELOW = 8,
    PAL_HIDDEN_ABOVE = 40,
    PAL_HIDDEN_BELOW = 24
};

/* RGBI. Monitors make brown of dark yellow. */
const uint32_t vdc_palette[VDC_COLOUR_COUNT] = {
    0x000000, 0x555555, 0x0000AA, 0x5555FF, 0x00AA00, 0x55FF55, 0x00AAAA, 0x55FFFF,
    0xAA0000, 0xFF5555, 0xAA00AA, 0xFF55FF, 0xAA5500, 0xFFFF55, 0xAAAAAA, 0xFFFFFF,
};

void vdc_measure_line(Vdc *vdc) {
    VdcLayout layout = vdc_layout(vdc);
    if (vdc_shows_cells(vdc, &layout)) {
        VdcWindow *window = &vdc->pictures[!vdc->front].window;
        window->left = (uint16_t)MIN(window->left, layout.left);
        window->right = (uint16_t)MAX(window->right, MIN(layout.right, (unsigned)VDC_MAX_WIDTH));
        window->top = MIN(window->top, vdc->beam.y);
        window->bottom = (uint16_t)MAX(window->bottom, vdc->beam.y + 1);
    }
}

/* The monitor hides the edges of the signal, but is adjusted to show all of the display. */
void vdc_finish_picture(Vdc *vdc, unsigned lines) {
    vdc->front = !vdc->front;
    VdcPicture *picture = &vdc->pictures[vdc->front];
    VdcWindow *window = &picture->window;
    picture->interlaced = vdc_is_interlaced(vdc);
    unsigned fields = picture->interlaced ? 2 : 1;
    bool is_pal = lines >= fields * PAL_LINES_FROM;
    unsigned above = fields * (is_pal ? PAL_HIDDEN_ABOVE : NTSC_HIDDEN_ABOVE);
    unsigned below = fields * (is_pal ? PAL_HIDDEN_BELOW : NTSC_HIDDEN_BELOW);
    window->top = (uint16_t)MIN(window->top, MIN(above, lines / 4));
    window->bottom = (uint16_t)MAX(window->bottom, lines - MIN(below, lines / 4));
    vdc->pictures[!vdc->front].window = (VdcWindow){MONITOR_LEFT, MONITOR_RIGHT, VDC_MAX_HEIGHT, 0};
}

ab_frame vdc_frame(const Vdc *vdc) {
    const double pal_pixel_aspect = 7.375 / 16; /* square pixels take 7.375 MHz */
    const VdcPicture *picture = &vdc->pictures[vdc->front];
    const VdcWindow *window = &picture->window;
    return (ab_frame){.pixels = &picture->pixels[window->top][window->left],
                      .width = (unsigned)(window->right - window->left),
                      .height = (unsigned)(window->bottom - window->top),
                      .stride = VDC_MAX_WIDTH,
                      .palette = vdc_palette,
                      .palette_size = VDC_COLOUR_COUNT,
                      .pixel_aspect =
                          picture->interlaced ? 2 * pal_pixel_aspect : pal_pixel_aspect};
}

void vdc_start_pictures(Vdc *vdc) {
    enum { PAL_LINES = 312 };
    for (size_t i = 0; i < COUNT_OF(vdc->pictures); i++) {
        vdc->pictures[i].window = (VdcWindow){MONITOR_LEFT, MONITOR_RIGHT, PAL_HIDDEN_ABOVE,
                                              PAL_LINES - PAL_HIDDEN_BELOW};
    }
}
