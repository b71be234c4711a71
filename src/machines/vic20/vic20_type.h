#ifndef MACHINES_VIC20_VIC20_TYPE_H
#define MACHINES_VIC20_VIC20_TYPE_H

#include "machines/machine.h"

extern const MachineType vic20_type;

#endif
