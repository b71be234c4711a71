/* Puts an SNA snapshot into a CPC, and takes one from it. The format has no place for media, a disc
 * command under way or the sound chip's counters. */
#include "machines/cpc/cpc.h"

#include "media/sna.h"

#include <string.h>

enum { MODE_BITS = 0x03, ROM_BITS = 0x0C, ROM_COMMAND = 0x80, RAM_BITS = 0x3F };
enum { PPI_MODE_WORD = 0x80, PRINTER_STROBE = 0x80 };
enum { PPI_C_PORT = 0xF6FF, PPI_CONTROL_PORT = 0xF7FF };

/* The snapshot's header, and the direction in which fields are copied. */
typedef struct Transfer {
    uint8_t *header;
    bool loading;
} Transfer;

static void move_bytes(Transfer transfer, size_t offset, uint8_t *field, size_t size) {
    uint8_t *stored = transfer.header + offset;
    memcpy(transfer.loading ? field : stored, transfer.loading ? stored : field, size);
}

static void move_bits(Transfer transfer, size_t offset, uint8_t bits, uint8_t *field) {
    if (transfer.loading) {
        *field = transfer.header[offset] & bits;
    } else {
        transfer.header[offset] |= *field & bits;
    }
}

static void move_byte(Transfer transfer, size_t offset, uint8_t *field) {
    move_bits(transfer, offset, 0xFF, field);
}

static void move_flag(Transfer transfer, size_t offset, uint8_t bit, bool *field) {
    uint8_t value = *field ? bit : 0;
    move_bits(transfer, offset, bit, &value);
    *field = value != 0;
}

static void move_word(Transfer transfer, size_t offset, uint16_t *field) {
    if (transfer.loading) {
        *field = read_le16(transfer.header + offset);
    } else {
        write_le16(transfer.header + offset, *field);
    }
}

static void move_processor(Transfer transfer, Z80 *cpu) {
    move_word(transfer, SNA_AF, &cpu->af);
    move_word(transfer, SNA_BC, &cpu->bc);
    move_word(transfer, SNA_DE, &cpu->de);
    move_word(transfer, SNA_HL, &cpu->hl);
    move_word(transfer, SNA_IX, &cpu->ix);
    move_word(transfer, SNA_IY, &cpu->iy);
    move_word(transfer, SNA_SP, &cpu->sp);
    move_word(transfer, SNA_PC, &cpu->pc);
    move_word(transfer, SNA_OTHER_AF, &cpu->other_af);
    move_word(transfer, SNA_OTHER_BC, &cpu->other_bc);
    move_word(transfer, SNA_OTHER_DE, &cpu->other_de);
    move_word(transfer, SNA_OTHER_HL, &cpu->other_hl);
    move_byte(transfer, SNA_R, &cpu->r);
    move_byte(transfer, SNA_I, &cpu->i);
    move_flag(transfer, SNA_IFF1, 1, &cpu->iff1);
    move_flag(transfer, SNA_IFF2, 1, &cpu->iff2);
    move_byte(transfer, SNA_INTERRUPT_MODE, &cpu->interrupt_mode);
    cpu->interrupt_mode = MIN(cpu->interrupt_mode, Z80_INTERRUPT_MODES - 1);
}

static void move_video(Transfer transfer, CpcVideoSnapshot *video) {
    move_byte(transfer, SNA_PEN, &video->pen);
    move_bytes(transfer, SNA_INKS, video->inks, sizeof video->inks);
    move_bits(transfer, SNA_MODE_AND_ROMS, MODE_BITS, &video->mode);
    move_byte(transfer, SNA_CRTC_SELECTED, &video->selected);
    move_bytes(transfer, SNA_CRTC_REGISTERS, video->registers, sizeof video->registers);
    if (!video->has_counters) {
        return;
    }
    move_byte(transfer, SNA_CRTC_COLUMN, &video->column);
    move_byte(transfer, SNA_CRTC_ROW, &video->row);
    move_byte(transfer, SNA_CRTC_LINE, &video->line);
    move_byte(transfer, SNA_CRTC_ADJUST_LINE, &video->adjust_line);
    move_byte(transfer, SNA_CRTC_HSYNC_COUNT, &video->hsync_count);
    move_byte(transfer, SNA_CRTC_VSYNC_COUNT, &video->vsync_count);
    move_flag(transfer, SNA_CRTC_FLAGS, SNA_IN_VSYNC, &video->vsync);
    move_flag(transfer, SNA_CRTC_FLAGS, SNA_IN_HSYNC, &video->hsync);
    move_flag(transfer, SNA_CRTC_FLAGS, SNA_IN_ADJUST, &video->adjusting);
    move_byte(transfer, SNA_VSYNC_DELAY, &video->vsync_delay);
    move_byte(transfer, SNA_INTERRUPT_LINES, &video->interrupt_lines);
    move_flag(transfer, SNA_INTERRUPT, 1, &video->interrupt);
}

static void move_board(Transfer transfer, Cpc *cpc) {
    move_bits(transfer, SNA_MODE_AND_ROMS, ROM_BITS, &cpc->memory.rom_control);
    move_bits(transfer, SNA_RAM_CONTROL, RAM_BITS, &cpc->memory.ram_control);
    move_byte(transfer, SNA_UPPER_ROM, &cpc->memory.upper_rom);
    move_bytes(transfer, SNA_PPI_PORTS, cpc->ppi.outputs, sizeof cpc->ppi.outputs);
    move_byte(transfer, SNA_PSG_SELECTED, &cpc->ay.selected);
    move_flag(transfer, SNA_PRINTER, PRINTER_STROBE, &cpc->printer.strobe);
}

/* Adds all of the snapshot's ROMs, or none. */
static bool load_roms(Cpc *cpc, const Sna *sna, ab_error *error) {
    ab_buffer roms[COUNT_OF(sna->roms)] = {0};
    bool complete = true;
    for (size_t number = 0; number < COUNT_OF(roms); number++) {
        complete &= sna->roms[number].size == 0 || buffer_resize(&roms[number], SNA_ROM_SIZE);
    }
    for (unsigned number = 0; number < COUNT_OF(roms); number++) {
        if (complete && roms[number].size > 0) {
            sna_unpack(sna->roms[number], roms[number].data, SNA_ROM_SIZE);
            cpc_remove_rom(cpc, number);
            cpc->memory.added_roms[number] = roms[number];
        } else {
            ab_buffer_free(&roms[number]);
        }
    }
    return complete || FAIL(error, "out of memory");
}

static void load_sound(Ay *ay, const uint8_t *registers, Cycle now) {
    for (ay->selected = 0; ay->selected < AY_REGISTERS; ay->selected++) {
        ay_write(ay, registers[ay->selected], now);
    }
}

/* A motor that was on is up to speed. */
static void load_drives(Cpc *cpc, const uint8_t *header) {
    cpc_set_disc_motors(cpc, header[SNA_DISC_MOTOR]);
    for (unsigned number = 0; number < cpc->drive_count; number++) {
        FloppyDrive *drive = &cpc->drives[number];
        uint8_t track = header[SNA_DISC_TRACKS + number];
        if (header[SNA_DISC_MOTOR]) {
            drive->ready_from = machine_now(&cpc->machine);
        }
        drive->cylinder = 0;
        for (unsigned step = 0; step < track; step++) {
            floppy_drive_step(drive, true);
        }
        cpc->fdc.units[number].cylinder = track;
        cpc->fdc.units[number].was_ready = floppy_drive_is_ready(drive, machine_now(&cpc->machine));
    }
}

static void save_drives(const Cpc *cpc, uint8_t *header) {
    for (unsigned number = 0; number < cpc->drive_count; number++) {
        header[SNA_DISC_MOTOR] = cpc->drives[number].ready_from != CYCLE_NEVER;
        header[SNA_DISC_TRACKS + number] = (uint8_t)cpc->drives[number].cylinder;
    }
}

bool cpc_load_snapshot(ab_machine *machine, ab_bytes file, ab_error *error) {
    Cpc *cpc = cpc_of(machine);
    Sna sna;
    if (!sna_parse(file, &sna, error)) {
        return false;
    }
    if (sna.bank_count > cpc->memory.bank_count) {
        return FAIL(error, "the snapshot needs %uK of RAM, but the machine's ram option gives %uK",
                    sna.bank_count * SNA_BANK_SIZE / 1024,
                    cpc->memory.bank_count * CPC_BANK_SIZE / 1024);
    }
    if (!load_roms(cpc, &sna, error)) {
        return false;
    }
    ab_machine_reset(machine);
    for (size_t bank = 0; bank < cpc->memory.bank_count; bank++) {
        sna_unpack(sna.banks[bank], cpc->memory.ram + bank * CPC_BANK_SIZE, CPC_BANK_SIZE);
    }
    Transfer transfer = {sna.header, .loading = true};
    CpcVideoSnapshot video = {.has_counters = sna.version >= 3};
    load_sound(&cpc->ay, sna.header + SNA_PSG_REGISTERS, machine_now(machine));
    cpc_out(machine, PPI_CONTROL_PORT, sna.header[SNA_PPI_CONTROL] | PPI_MODE_WORD);
    move_board(transfer, cpc);
    cpc_out(machine, PPI_C_PORT, cpc->ppi.outputs[PPI_C]); /* for what is wired to it */
    if (sna.version >= 3) {
        load_drives(cpc, sna.header);
    }
    move_processor(transfer, &cpc->cpu);
    move_video(transfer, &video);
    cpc_video_restore(&cpc->video, &video, machine_now(machine));
    cpc_map_memory(cpc);
    cpc_follow_video(cpc);
    return true;
}

/* The format knows nothing of a HALT, a prefix or an EI that is still at work. So the snapshot is
 * of the moment before it, and it is fetched again. */
static Z80 processor_to_save(const Z80 *running) {
    Z80 cpu = *running;
    if (cpu.after == Z80_AFTER_EI) {
        cpu.iff1 = cpu.iff2 = false;
    }
    if (cpu.halted || cpu.after == Z80_AFTER_EI || z80_follows_prefix(&cpu)) {
        cpu.pc--;
        cpu.r = (uint8_t)((cpu.r & ~Z80_REFRESH_BITS) | ((cpu.r - 1) & Z80_REFRESH_BITS));
    }
    return cpu;
}

/* Up to 128K is written as a plain dump, which every reader understands. */
bool cpc_save_snapshot(ab_machine *machine, ab_buffer *file, ab_error *error) {
    static const SnaModel models[] = {
        [CPC_464] = SNA_CPC464, [CPC_664] = SNA_CPC664, [CPC_6128] = SNA_CPC6128};
    Cpc *cpc = cpc_of(machine);
    Sna sna = {.version = SNA_LATEST_VERSION,
               .model = models[cpc->model],
               .crtc_type = (int)cpc->video.crtc.type,
               .bank_count = cpc->memory.bank_count};
    for (size_t bank = 0; bank < sna.bank_count; bank++) {
        sna.banks[bank] = (ab_bytes){cpc->memory.ram + bank * CPC_BANK_SIZE, CPC_BANK_SIZE};
    }
    for (size_t number = 0; number < COUNT_OF(sna.roms); number++) {
        const ab_buffer *rom = &cpc->memory.added_roms[number];
        sna.roms[number] = (ab_bytes){rom->data, rom->size};
    }
    Transfer transfer = {sna.header, .loading = false};
    Z80 cpu = processor_to_save(&cpc->cpu);
    CpcVideoSnapshot video = cpc_video_snapshot(&cpc->video);
    memcpy(sna.header + SNA_PSG_REGISTERS, cpc->ay.registers, AY_REGISTERS);
    sna.header[SNA_PPI_CONTROL] = cpc->ppi.control;
    sna.header[SNA_MODE_AND_ROMS] = ROM_COMMAND;
    save_drives(cpc, sna.header);
    move_board(transfer, cpc);
    move_processor(transfer, &cpu);
    move_video(transfer, &video);
    sna_write(&sna, sna.bank_count > 2, file);
    return buffer_check(file, error);
}
