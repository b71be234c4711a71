/* SDL2, loaded on first use. Call its functions as `sdl.SDL_Init(...)`. */
#ifndef DESKTOP_SDL_H
#define DESKTOP_SDL_H

#include "host/library.h"

#define SDL_MAIN_HANDLED
#include <SDL.h>

/* clang-format off */
#define DESKTOP_SDL_FUNCTIONS(F) \
    F(SDL_InitSubSystem) F(SDL_Quit) F(SDL_SetHint) F(SDL_GetError) F(SDL_free) \
    F(SDL_PollEvent) F(SDL_StartTextInput) F(SDL_GetClipboardText) \
    F(SDL_GetCurrentVideoDriver) F(SDL_GetDisplayUsableBounds) \
    F(SDL_CreateWindow) F(SDL_DestroyWindow) F(SDL_SetWindowTitle) F(SDL_GetWindowSize) \
    F(SDL_SetWindowFullscreen) F(SDL_ShowCursor) \
    F(SDL_CreateRenderer) F(SDL_DestroyRenderer) F(SDL_GetRendererOutputSize) \
    F(SDL_SetRenderTarget) F(SDL_RenderClear) F(SDL_RenderCopy) F(SDL_RenderPresent) \
    F(SDL_CreateTexture) F(SDL_DestroyTexture) F(SDL_SetTextureScaleMode) \
    F(SDL_LockTexture) F(SDL_UnlockTexture) \
    F(SDL_OpenAudioDevice) F(SDL_CloseAudioDevice) F(SDL_PauseAudioDevice) \
    F(SDL_QueueAudio) F(SDL_GetQueuedAudioSize) \
    F(SDL_IsGameController) F(SDL_GameControllerOpen) F(SDL_GameControllerClose) \
    F(SDL_GameControllerGetButton) F(SDL_GameControllerGetAxis) \
    F(SDL_JoystickOpen) F(SDL_JoystickClose) F(SDL_JoystickInstanceID) F(SDL_JoystickName) \
    F(SDL_JoystickGetAxis) F(SDL_JoystickGetHat) F(SDL_JoystickGetButton)
/* clang-format on */

typedef struct SdlFunctions {
    DESKTOP_SDL_FUNCTIONS(LIBRARY_POINTER)
} SdlFunctions;

extern SdlFunctions sdl;

bool sdl_load(ab_error *error);

#endif
