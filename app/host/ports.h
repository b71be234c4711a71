/* The host's ends of the guest's printer and serial line. Functions that fail have said why. */
#ifndef HOST_PORTS_H
#define HOST_PORTS_H

#include "achtbit/media.h"
#include "host/settings.h"

typedef struct PortFile {
    const char *path; /* NULL unless it is open */
    int descriptor;
    ab_buffer pending;
} PortFile;

/* Start from all zeros. */
typedef struct Ports {
    PortFile printer;
    PortFile serial;
    bool serial_is_terminal;
    int terminal_far_end; /* held open, so that other programs may come and go */
    bool overflowed;
    ab_buffer for_guest;
    size_t taken; /* of for_guest */
    bool failed;
} Ports;

/* Whether --serial asks for a pseudo-terminal rather than a file. */
bool ports_want_terminal(const Settings *settings);
bool ports_open(Ports *ports, const Settings *settings);
void ports_exchange(Ports *ports, ab_machine *machine);
/* False if some output was lost. */
bool ports_close(Ports *ports);

#endif
