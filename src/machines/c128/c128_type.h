#ifndef MACHINES_C128_C128_TYPE_H
#define MACHINES_C128_C128_TYPE_H

#include "machines/machine.h"

extern const MachineType c64_type;
extern const MachineType c128_type;

#endif
