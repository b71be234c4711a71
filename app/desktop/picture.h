/* The window and the frame in it, at its true shape. The frame is enlarged by whole numbers first
 * and smoothed only over the remainder, so that pixels stay sharp and all of one size. */
#ifndef DESKTOP_PICTURE_H
#define DESKTOP_PICTURE_H

#include "achtbit/machine.h"
#include "desktop/sdl.h"

typedef struct Surface {
    SDL_Texture *texture;
    int width;
    int height;
} Surface;

/* Start from all zeros. */
typedef struct Picture {
    SDL_Window *window;
    SDL_Renderer *renderer;
    Surface frame;
    Surface enlarged;
    bool full_screen;
    ab_buffer title;
} Picture;

bool picture_open(Picture *picture, const ab_frame *frame, ab_error *error);
void picture_close(Picture *picture);
void picture_show(Picture *picture, const ab_frame *frame);
void picture_set_title(Picture *picture, const char *title);
void picture_toggle_full_screen(Picture *picture);
/* The pixel of the frame at a point of the window; it may lie outside the frame. */
SDL_Point picture_locate(const Picture *picture, const ab_frame *frame, SDL_Point point);

/* The largest centred place for the frame in a window of that size. */
SDL_Rect picture_fit(const ab_frame *frame, int width, int height);

#endif
