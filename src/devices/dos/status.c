/* The error channel's text, and the state that the drive starts in. */
#include "devices/dos/dos.h"

#include <stdio.h>
#include <string.h>

void dos_report(VirtualDrive *drive, DosStatus status) {
    int length = snprintf((char *)drive->reply, sizeof drive->reply, "%02u,%s,%02u,%02u\r",
                          (unsigned)status.code, dos_message(status.code), status.block.track,
                          status.block.sector);
    drive->reply_length = (uint16_t)length;
    drive->reply_position = 0;
}

void dos_restart(VirtualDrive *drive) {
    dos_drop_channels(drive);
    drive->receiving_name = false;
    drive->command_length = 0;
    drive->last_program.length = 0;
    memset(drive->ram, 0, sizeof drive->ram);
    drive->ram[DOS_LISTEN_ADDRESS_CELL] = (uint8_t)(DRIVE_LISTEN_ADDRESS + drive->unit);
    drive->ram[DOS_TALK_ADDRESS_CELL] = (uint8_t)(DRIVE_TALK_ADDRESS + drive->unit);
    dos_report(drive, dos_status(DOS_VERSION));
}
