#include "support/floppy.h"

#include "media/dsk.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CYCLES_PER_SECOND = 1000 * MILLISECOND, POLL_TIME = 16 * MICROSECOND };

void make_floppy(Floppy *floppy, unsigned cylinders, unsigned sides) {
    *floppy = (Floppy){.cylinders = cylinders, .sides = sides};
    for (unsigned index = 0; index < cylinders * sides; index++) {
        SectorId id = {(uint8_t)(index / sides), (uint8_t)(index % sides), 1, 2};
        FloppyTrack *track = &floppy->tracks[id.cylinder][id.head];
        *track = (FloppyTrack){.size_code = 2, .gap = 82, .filler = 0xE5};
        for (; id.record <= 9; id.record++) {
            memset(floppy_add_sector(track, id, 512)->data.data,
                   sector_content(id.cylinder, id.head, id.record), 512);
        }
    }
}

void add_oddities(Floppy *floppy) {
    FloppyTrack *track = &floppy->tracks[0][0];
    track->sectors[1].status2 = STATUS2_DELETED;
    track->sectors[3].status1 = STATUS1_CRC_ERROR;
    track->sectors[4].status1 = STATUS1_CRC_ERROR;
    track->sectors[4].status2 = STATUS2_DATA_CRC_ERROR;
    buffer_resize(&track->sectors[4].data, 1024); /* a second reading, of zeros */
    track->sectors[5].status1 = STATUS1_NO_ADDRESS_MARK;
    track->sectors[5].status2 = STATUS2_NO_DATA_MARK;
    buffer_resize(&track->sectors[5].data, 0);
    buffer_append_text(&track->sectors[6].data, "--gap");

    track = &floppy->tracks[1][0];
    floppy_erase_track(track);
    *track =
        (FloppyTrack){.size_code = 6, .filler = 0x66, .data_rate = 1, .recording = RECORDING_MFM};
    FloppySector *large = floppy_add_sector(track, (SectorId){1, 0, 1, 6}, 0x1800);
    large->status1 = STATUS1_CRC_ERROR;
    large->status2 = STATUS2_DATA_CRC_ERROR;

    floppy_erase_track(&floppy->tracks[2][0]);
}

FdcRig *fdc_rig_create(void) {
    FdcRig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    upd765_init(&rig->fdc, CYCLES_PER_SECOND);
    for (unsigned drive = 0; drive < UPD765_DRIVES; drive++) {
        floppy_drive_init(&rig->drives[drive], CYCLES_PER_SECOND);
        rig->fdc.drives[drive] = &rig->drives[drive];
    }
    return rig;
}

void fdc_rig_destroy(FdcRig *rig) {
    upd765_free(&rig->fdc);
    for (unsigned drive = 0; drive < UPD765_DRIVES; drive++) {
        floppy_drive_eject(&rig->drives[drive]);
    }
    ab_buffer_free(&rig->data);
    ab_buffer_free(&rig->given);
    free(rig);
}

void fdc_insert(FdcRig *rig, unsigned drive, Floppy *floppy, bool write_protected) {
    ab_buffer image = {0};
    dsk_write(floppy, &image);
    floppy_free(floppy);
    assert_true(floppy_drive_insert(&rig->drives[drive], ab_buffer_bytes(&image), write_protected,
                                    rig->now, NULL));
    ab_buffer_free(&image);
    fdc_wait(rig, 0);
}

void fdc_set_motors(FdcRig *rig, bool on) {
    for (unsigned drive = 0; drive < UPD765_DRIVES; drive++) {
        floppy_drive_set_motor(&rig->drives[drive], on, rig->now);
    }
    fdc_wait(rig, 0);
}

void fdc_wait(FdcRig *rig, Cycle time) {
    rig->now += time;
    upd765_run_to(&rig->fdc, rig->now);
}

uint8_t fdc_status(FdcRig *rig) {
    return upd765_read_status(&rig->fdc, rig->now);
}

static uint8_t await_request(FdcRig *rig) {
    Cycle end = rig->now + (Cycle)10 * TURN;
    do {
        fdc_wait(rig, POLL_TIME);
        assert_true(rig->now < end);
    } while (!(fdc_status(rig) & UPD765_REQUEST));
    return fdc_status(rig);
}

void fdc_send(FdcRig *rig, ab_bytes command) {
    buffer_resize(&rig->data, 0);
    rig->moved = 0;
    for (size_t i = 0; i < command.size; i++) {
        assert_false(await_request(rig) & UPD765_TO_HOST);
        upd765_write_data(&rig->fdc, command.data[i], rig->now);
    }
}

void fdc_transfer(FdcRig *rig, size_t limit) {
    for (; rig->moved < limit && await_request(rig) & UPD765_EXECUTING; rig->moved++) {
        if (fdc_status(rig) & UPD765_TO_HOST) {
            buffer_append_byte(&rig->data, upd765_read_data(&rig->fdc, rig->now));
        } else {
            size_t size = rig->given.size;
            upd765_write_data(&rig->fdc, size ? rig->given.data[rig->moved % size] : 0, rig->now);
        }
    }
}

const char *fdc_finish(FdcRig *rig) {
    fdc_transfer(rig, SIZE_MAX);
    rig->result[0] = '\0';
    for (size_t length = 0; fdc_status(rig) & UPD765_TO_HOST; length = strlen(rig->result)) {
        snprintf(rig->result + length, sizeof rig->result - length, length ? " %02X" : "%02X",
                 upd765_read_data(&rig->fdc, rig->now));
    }
    return rig->result;
}

const char *fdc_run(FdcRig *rig, ab_bytes command) {
    fdc_send(rig, command);
    return fdc_finish(rig);
}

void fdc_rig_state(FdcRig *rig, StateIo *io) {
    for (unsigned drive = 0; drive < UPD765_DRIVES; drive++) {
        floppy_drive_state(&rig->drives[drive], io);
    }
    upd765_state(&rig->fdc, io, rig->now);
}
