#include "host/png_file.h"

#include "host/files.h"

#include <png.h>
#include <stdlib.h>

/* Viewers take pixels to be square, so those twice as tall as wide get two rows. */
static unsigned rows_per_line(const ab_frame *frame) {
    return frame->pixel_aspect < 2.0 / 3 ? 2 : 1;
}

static void convert_to_rgb(const ab_frame *frame, uint8_t *rgb) {
    for (unsigned row = 0; row < frame->height * rows_per_line(frame); row++) {
        size_t y = row / rows_per_line(frame);
        for (size_t x = 0; x < frame->width; x++) {
            uint32_t colour = frame->palette[frame->pixels[y * frame->stride + x]];
            *rgb++ = (uint8_t)(colour >> 16);
            *rgb++ = (uint8_t)(colour >> 8);
            *rgb++ = (uint8_t)colour;
        }
    }
}

bool png_file_save(const char *path, const ab_frame *frame, ab_error *error) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = frame->width,
                       .height = frame->height * rows_per_line(frame),
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *rgb = malloc(PNG_IMAGE_SIZE(image));
    uint8_t *file = malloc(size);
    bool saved = (rgb && file) || REFUSE(error, "out of memory");
    if (saved) {
        convert_to_rgb(frame, rgb);
        saved = png_image_write_to_memory(&image, file, &size, 0, rgb, 0, NULL)
                    ? file_replace(path, (ab_bytes){file, size}, error)
                    : REFUSE(error, "%s", image.message);
    }
    free(rgb);
    free(file);
    return saved;
}
