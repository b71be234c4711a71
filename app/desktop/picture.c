#include "desktop/picture.h"

#include <string.h>

enum { LARGEST_FIRST_SCALE = 3 };

static double shown_width(const ab_frame *frame) {
    return frame->width * frame->pixel_aspect;
}

static int nearest_whole(double value) {
    return (int)(value + 0.5);
}

SDL_Rect picture_fit(const ab_frame *frame, int width, int height) {
    double scale = MIN(width / shown_width(frame), (double)height / frame->height);
    int fit_width = MAX(nearest_whole(shown_width(frame) * scale), 1);
    int fit_height = MAX(nearest_whole(frame->height * scale), 1);
    return (SDL_Rect){(width - fit_width) / 2, (height - fit_height) / 2, fit_width, fit_height};
}

static int first_scale(const ab_frame *frame) {
    const double share_of_desktop = 0.9;
    SDL_Rect desktop;
    if (sdl.SDL_GetDisplayUsableBounds(0, &desktop) != 0) {
        return 2;
    }
    int scale =
        (int)(picture_fit(frame, desktop.w, desktop.h).h * share_of_desktop / frame->height);
    return MAX(1, MIN(scale, LARGEST_FIRST_SCALE));
}

bool picture_open(Picture *picture, const ab_frame *frame, ab_error *error) {
    int scale = first_scale(frame);
    picture->window =
        sdl.SDL_CreateWindow("achtbit", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                             nearest_whole(shown_width(frame) * scale), (int)frame->height * scale,
                             SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    /* Without waiting for the display's refresh: the machine keeps a frame rate of its own. */
    picture->renderer = picture->window ? sdl.SDL_CreateRenderer(picture->window, -1, 0) : NULL;
    return picture->renderer || REFUSE(error, "%s", sdl.SDL_GetError());
}

void picture_close(Picture *picture) {
    if (picture->renderer) {
        sdl.SDL_DestroyRenderer(picture->renderer); /* and its textures */
    }
    if (picture->window) {
        sdl.SDL_DestroyWindow(picture->window);
    }
    ab_buffer_free(&picture->title);
}

static bool size_surface(const Picture *picture, Surface *surface, int width, int height,
                         SDL_TextureAccess access) {
    if (surface->width != width || surface->height != height) {
        if (surface->texture) {
            sdl.SDL_DestroyTexture(surface->texture);
        }
        SDL_Texture *texture = sdl.SDL_CreateTexture(picture->renderer, SDL_PIXELFORMAT_RGB888,
                                                     (int)access, width, height);
        *surface = (Surface){texture, width, height};
        if (texture) {
            sdl.SDL_SetTextureScaleMode(texture, access == SDL_TEXTUREACCESS_TARGET
                                                     ? SDL_ScaleModeLinear
                                                     : SDL_ScaleModeNearest);
        }
    }
    return surface->texture != NULL;
}

static bool upload(Picture *picture, const ab_frame *frame) {
    void *pixels;
    int pitch;
    if (!size_surface(picture, &picture->frame, (int)frame->width, (int)frame->height,
                      SDL_TEXTUREACCESS_STREAMING) ||
        sdl.SDL_LockTexture(picture->frame.texture, NULL, &pixels, &pitch) != 0) {
        return false;
    }
    for (size_t y = 0; y < frame->height; y++) {
        uint32_t *row = (uint32_t *)pixels + y * ((size_t)pitch / sizeof *row);
        for (size_t x = 0; x < frame->width; x++) {
            row[x] = frame->palette[frame->pixels[y * frame->stride + x]];
        }
    }
    sdl.SDL_UnlockTexture(picture->frame.texture);
    return true;
}

static int largest_multiple(int size, int room) {
    return size * MAX(room / size, 1);
}

/* A renderer that cannot draw into textures gets the frame as it is. */
static SDL_Texture *enlarge(Picture *picture, SDL_Rect place) {
    if (!size_surface(picture, &picture->enlarged, largest_multiple(picture->frame.width, place.w),
                      largest_multiple(picture->frame.height, place.h), SDL_TEXTUREACCESS_TARGET) ||
        sdl.SDL_SetRenderTarget(picture->renderer, picture->enlarged.texture) != 0) {
        return picture->frame.texture;
    }
    sdl.SDL_RenderCopy(picture->renderer, picture->frame.texture, NULL, NULL);
    sdl.SDL_SetRenderTarget(picture->renderer, NULL);
    return picture->enlarged.texture;
}

void picture_show(Picture *picture, const ab_frame *frame) {
    int width;
    int height;
    if (sdl.SDL_GetRendererOutputSize(picture->renderer, &width, &height) != 0 ||
        !upload(picture, frame)) {
        return;
    }
    SDL_Rect place = picture_fit(frame, width, height);
    SDL_Texture *texture = enlarge(picture, place);
    sdl.SDL_RenderClear(picture->renderer);
    sdl.SDL_RenderCopy(picture->renderer, texture, NULL, &place);
    sdl.SDL_RenderPresent(picture->renderer);
}

void picture_set_title(Picture *picture, const char *title) {
    if (strcmp(title, ab_buffer_text(&picture->title)) != 0) {
        ab_buffer_free(&picture->title);
        append_text(&picture->title, title);
        sdl.SDL_SetWindowTitle(picture->window, title);
    }
}

void picture_toggle_full_screen(Picture *picture) {
    picture->full_screen = !picture->full_screen;
    sdl.SDL_SetWindowFullscreen(picture->window,
                                picture->full_screen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0);
}

static int to_frame(int point, int start, int shown, unsigned size) {
    return point < start ? -1 : (point - start) * (int)size / shown;
}

SDL_Point picture_locate(const Picture *picture, const ab_frame *frame, SDL_Point point) {
    int width;
    int height;
    sdl.SDL_GetWindowSize(picture->window, &width, &height);
    SDL_Rect place = picture_fit(frame, width, height);
    return (SDL_Point){to_frame(point.x, place.x, place.w, frame->width),
                       to_frame(point.y, place.y, place.h, frame->height)};
}
