/* Brings what the guest saves to the image files that the user named, and to no others.
 *
 * A file is replaced atomically, and the first write leaves the untouched image as NAME.orig,
 * unless that exists. If the write fails, or another program has changed the file in the meantime,
 * the guest's version goes to the "rescued" data folder, or failing that to the temporary folder.
 * If the guest writes tracks that the image's format cannot hold, the whole disk is also kept
 * beside it as NAME.g64. */
#ifndef HOST_WRITE_BACK_H
#define HOST_WRITE_BACK_H

#include "host/inputs.h"

enum { MAX_SLOTS = 16 };

typedef struct WatchedSlot {
    const char *name;
    Input *input; /* its content follows the file; NULL for a medium that has none */
    uint32_t revision;
    bool is_cartridge;
    bool has_backup;
    bool warned;
    bool unsaved;
    bool may_have_excess;
    bool has_told_of_excess;
    bool has_lost_excess;
    ab_buffer rescue_path;
    ab_buffer excess_path;
} WatchedSlot;

/* Start from all zeros. */
typedef struct WriteBack {
    WatchedSlot slots[MAX_SLOTS];
    size_t count;
    double next_write; /* host seconds */
} WriteBack;

/* Takes the machine's media, as they are now, for unchanged. */
void write_back_watch(WriteBack *write_back, const ab_machine *machine, Inputs *inputs);
/* Cheap enough for every frame: a guest that saves without pause gets two writes a second. */
void write_back_poll(WriteBack *write_back, ab_machine *machine);
/* Writes what is still due. False if a change has not reached its file. */
bool write_back_flush(WriteBack *write_back, ab_machine *machine);
/* The same for the last time: a drive may first finish what it is doing. */
bool write_back_finish(WriteBack *write_back, ab_machine *machine);
/* A flush with what the guest has only half written, so that the files match a state saved now. */
bool write_back_match_state(WriteBack *write_back, ab_machine *machine);
void write_back_free(WriteBack *write_back);

#endif
