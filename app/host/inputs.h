/* The files and folders that the user named, read and ready for the library. Of an archive, the
 * members to start stand in its place. Functions that fail have said why. */
#ifndef HOST_INPUTS_H
#define HOST_INPUTS_H

#include "achtbit/autostart.h"
#include "host/archives.h"
#include "host/folder.h"

enum { MAX_INPUTS = 16 };

typedef struct Input {
    const char *path; /* as given */
    ab_buffer name;   /* the same, or that of the archive's member */
    ab_buffer content;
    HostFolder folder;
    bool is_folder;
    bool from_archive;
    bool is_new; /* a blank medium, whose file is yet to be made */
    bool write_protected;
    const char *slot; /* where it went; NULL if straight into memory */
} Input;

/* Start from all zeros. It must not move while a machine uses one of its folders. */
typedef struct Inputs {
    Input items[MAX_INPUTS];
    size_t count;
} Inputs;

bool inputs_add(Inputs *inputs, const char *path, bool read_only);
/* A file that does not exist, or is empty, stands for a blank medium. */
bool inputs_add_or_blank(Inputs *inputs, const char *path, bool read_only);
void inputs_free(Inputs *inputs);

ab_file input_file(const Input *input);
/* Says why a disk or tape is write-protected. */
void input_explain_protection(const Input *input);

/* Picks the members to start, and returns how many; 0 with an error. */
size_t inputs_choose_members(const Archive *archive, size_t chosen[AB_MAX_CHOSEN_FILES],
                             ab_error *error);

#endif
