#include "desktop/sdl.h"

SdlFunctions sdl;

#define SYMBOL(function) {#function, &sdl.function},
static const LibrarySymbol symbols[] = {DESKTOP_SDL_FUNCTIONS(SYMBOL)};
static Library library = {"libSDL2-2.0.so.0", SDL2_PATH, symbols, COUNT_OF(symbols), false};

bool sdl_load(ab_error *error) {
    return library_load(&library, error);
}
