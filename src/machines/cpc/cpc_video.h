/* The CPC's picture: the CRTC, the Gate Array and the monitor, wired together.
 *
 * Times are T-states at 4 MHz, as the Z80 gives them to its bus functions with a wait period of 4.
 * They never go back. Every call that takes a time catches up by itself.
 *
 * After each call that is not const, the owner looks at `interrupt`, `frame_finished`, `next_call`
 * and `fetched_banks`. Two calls change none of them: cpc_video_before_write and
 * cpc_video_select. The first needs all bookings up to its time to have been served. */
#ifndef MACHINES_CPC_CPC_VIDEO_H
#define MACHINES_CPC_CPC_VIDEO_H

#include "chips/crtc/crtc.h"
#include "chips/gate_array.h"
#include "devices/monitor.h"

enum { CPC_VIDEO_BANK_SIZE = 0x4000 };

typedef struct CpcVideo {
    Cycle next_call;      /* when cpc_video_run_to is due */
    Cycle interrupt_time; /* the first T-state with the present level of `interrupt` */
    bool interrupt;       /* the Z80's INT line */
    bool frame_finished;  /* the owner clears it */
    /* A bit for each 16K of `ram` whose writes must be announced with cpc_video_before_write. */
    uint8_t fetched_banks;

    bool plain; /* run one microsecond at a time */
    const uint8_t *ram;
    Cycle tick; /* the microsecond under way */
    Crtc crtc;
    GateArray gate_array;
    Monitor monitor;
} CpcVideo;

/* `video` starts as all zeros; `ram` is the base 64K. */
void cpc_video_init(CpcVideo *video, unsigned crtc_type, bool green, const uint8_t *ram,
                    bool plain);
void cpc_video_reset(CpcVideo *video, Cycle time);

void cpc_video_run_to(CpcVideo *video, Cycle time);
/* Call before the byte at this offset of `ram` changes. */
void cpc_video_before_write(CpcVideo *video, uint16_t address, Cycle time);
ab_frame cpc_video_frame(const CpcVideo *video);

/* Takes any byte written to the Gate Array, and ignores the ROM bits and RAM commands. */
void cpc_video_write_gate_array(CpcVideo *video, uint8_t value, Cycle time);
void cpc_video_acknowledge(CpcVideo *video, Cycle time);

/* The CRTC's ports &BCxx, &BDxx, &BExx and &BFxx. A port that drives nothing reads as $FF. */
void cpc_video_select(CpcVideo *video, uint8_t value, Cycle time);
void cpc_video_write_crtc(CpcVideo *video, uint8_t value, Cycle time);
uint8_t cpc_video_read_status(CpcVideo *video, Cycle time);
uint8_t cpc_video_read_crtc(CpcVideo *video, Cycle time);
/* The level that a read of the 8255's port B finds. */
bool cpc_video_vsync(CpcVideo *video, Cycle time);

/* Holds a light pen at a pixel of the frame; outside the frame it sees nothing. */
void cpc_video_set_pen(CpcVideo *video, int x, int y, Cycle time);

/* How the screen is laid out at present, for reading its text. */
typedef struct CpcScreen {
    unsigned mode;
    unsigned columns;   /* R1, of two bytes each */
    unsigned rows;      /* R6 */
    unsigned row_lines; /* R9 + 1 */
    uint16_t start;     /* R12 and R13 */
    uint8_t inks[16];   /* indices into the frame's palette: the hardware's colour numbers */
    uint8_t border;
} CpcScreen;

CpcScreen cpc_video_screen(const CpcVideo *video);

/* Where in `ram` the two bytes for a CRTC address and a line of its row are. */
static inline uint16_t cpc_video_address(unsigned crtc_address, unsigned line) {
    return (uint16_t)((crtc_address & 0x3000) << 2 | (line & 7) << 11 |
                      (crtc_address & 0x3FF) << 1);
}

/* What a snapshot holds, with its offsets in the header of an SNA file. Any values may be set. */
typedef struct CpcVideoSnapshot {
    uint8_t pen;           /* $2E */
    uint8_t inks[17];      /* $2F */
    uint8_t mode;          /* bits 1-0 of $40 */
    uint8_t selected;      /* $42 */
    uint8_t registers[18]; /* $43 */

    bool has_counters;       /* version 3; without them the picture starts at its top */
    uint8_t column;          /* $A9 */
    uint8_t row;             /* $AB */
    uint8_t line;            /* $AC */
    uint8_t adjust_line;     /* $AD */
    uint8_t hsync_count;     /* $AE */
    uint8_t vsync_count;     /* $AF */
    bool vsync;              /* bit 0 of $B0 */
    bool hsync;              /* bit 1 */
    bool adjusting;          /* bit 7 */
    uint8_t vsync_delay;     /* $B2 */
    uint8_t interrupt_lines; /* $B3 */
    bool interrupt;          /* $B4 */
} CpcVideoSnapshot;

/* Taken with the video run to the present. */
CpcVideoSnapshot cpc_video_snapshot(const CpcVideo *video);
void cpc_video_restore(CpcVideo *video, const CpcVideoSnapshot *snapshot, Cycle time);

/* Taken with the video run to `now`. */
void cpc_video_state(CpcVideo *video, StateIo *io, Cycle now);

#endif
