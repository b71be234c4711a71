#ifndef MACHINES_CPC_CPC_TYPE_H
#define MACHINES_CPC_CPC_TYPE_H

#include "machines/machine.h"

extern const MachineType cpc464_type;
extern const MachineType cpc664_type;
extern const MachineType cpc6128_type;

#endif
