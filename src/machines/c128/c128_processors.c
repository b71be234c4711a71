/* Who has the bus: the 8502 or 6510 at its speed, the Z80, the VIC or a DMA. */
#include "guest/guest6502.h"
#include "machines/c128/c128_memory.h"

/* At 2 MHz the processor has both halves of each cycle, but for the first halves of the five in a
 * line that refresh the RAM. The halves that it has are numbered as slots. */
enum { FIRST_REFRESH_HALF = 2 * 10, REFRESHES = 5 };
enum { PAL_LINE_HALVES = 2 * 63, NTSC_LINE_HALVES = 2 * 65 };

/* The divisors are constants, as a program that polls a chip comes here every few cycles. */
static Cycle slots_before(const C128Processors *processors, Cycle half) {
    Cycle lines = processors->is_pal ? half / PAL_LINE_HALVES : half / NTSC_LINE_HALVES;
    Cycle in_line = half - lines * (processors->is_pal ? PAL_LINE_HALVES : NTSC_LINE_HALVES);
    Cycle past_first = MAX(in_line - FIRST_REFRESH_HALF, 0);
    return half - lines * REFRESHES - MIN((past_first + 1) / 2, REFRESHES);
}

static Cycle half_of_slot(const C128Processors *processors, Cycle slot) {
    enum { PAL_SLOTS = PAL_LINE_HALVES - REFRESHES, NTSC_SLOTS = NTSC_LINE_HALVES - REFRESHES };
    Cycle lines = processors->is_pal ? slot / PAL_SLOTS : slot / NTSC_SLOTS;
    Cycle in_line = slot - lines * (processors->is_pal ? PAL_SLOTS : NTSC_SLOTS);
    Cycle refreshes_passed = MAX(in_line - FIRST_REFRESH_HALF + 1, 0);
    return slot + lines * REFRESHES + MIN(refreshes_passed, REFRESHES);
}

/* The system cycle in which the processor's present one lies. */
static Cycle system_time(const C128Processors *processors) {
    Cycle slot = processors->cpu_bus.clock.now + processors->cpu_offset;
    return UNLIKELY(processors->fast) ? half_of_slot(processors, slot) / 2 : slot;
}

/* The processor's first cycle within a system cycle. */
static Cycle own_time(const C128Processors *processors, Cycle time) {
    return (UNLIKELY(processors->fast) ? slots_before(processors, 2 * time) : time) -
           processors->cpu_offset;
}

static void publish_time(C128 *c128) {
    c128->machine.bus.clock.now = system_time(&c128->processors);
}

/* Moves the processor's present cycle to the second half of the system's. */
static void align_with_system(C128 *c128) {
    C128Processors *processors = &c128->processors;
    Cycle now = c128_now(c128);
    Cycle slot = processors->fast ? slots_before(processors, 2 * now + 1) : now;
    processors->cpu_offset = slot - processors->cpu_bus.clock.now;
}

/* A chip may have booked an earlier event. */
static void follow_deadline(C128 *c128) {
    C128Processors *processors = &c128->processors;
    clock_return_by(&processors->cpu_bus.clock,
                    own_time(processors, c128->machine.bus.clock.deadline));
}

/* Accounts for the time that has passed while the processor was held. */
static void end_stall(C128 *c128) {
    C128Processors *processors = &c128->processors;
    Cycle offset = processors->cpu_offset;
    align_with_system(c128);
    m6510_stall(&processors->cpu, processors->cpu_offset - offset);
}

/* The processor's present cycle is the first at the new speed. */
static void follow_speed(C128 *c128) {
    C128Processors *processors = &c128->processors;
    Cycle now = c128_now(c128);
    if (processors->fast != (c128->is_c128 && vicii_is_2mhz(&c128->vic, now))) {
        processors->fast = !processors->fast;
        Cycle slot = processors->fast ? slots_before(processors, 2 * now) : now;
        processors->cpu_offset = slot - processors->cpu_bus.clock.now;
        processors->shares_bus = processors->fast;
    }
}

static void find_next_steal(C128 *c128) {
    C128Processors *processors = &c128->processors;
    machine_catch_up(&c128->machine);
    follow_speed(c128);
    bool shares = processors->fast && !processors->z80_runs;
    processors->steal =
        (shares ? vicii_next_overhearing : vicii_next_steal)(&c128->vic, c128_now(c128));
}

Cycle c128_bus_free_at(C128 *c128) {
    const ViciiSteal *steal = &c128->processors.steal;
    Cycle now = c128_now(c128);
    if (now >= steal->until) {
        find_next_steal(c128);
    }
    return now >= steal->from && !c128->processors.fast ? steal->until : now;
}

static uint8_t byte_at(const C128 *c128, uint16_t address) {
    const uint8_t *page = c128->processors.cpu.map->read_pages[address / BUS_PAGE_SIZE];
    return page ? page[address % BUS_PAGE_SIZE] : c128_peek(c128, address);
}

static NEVER_INLINE void wait_for_bus(C128 *c128, uint16_t address) {
    Clock *clock = &c128->machine.bus.clock;
    for (Cycle free_at; (free_at = c128_bus_free_at(c128)) > clock->now;) {
        machine_catch_up(&c128->machine);
        vicii_note_halt(&c128->vic, byte_at(c128, address), clock->now);
        clock->now = free_at;
        end_stall(c128);
    }
    follow_deadline(c128);
}

/* Near a steal, instructions run singly, with each cycle through the functions below. */
static void keep_clear_of_steal(C128 *c128) {
    C128Processors *processors = &c128->processors;
    Clock *clock = &processors->cpu_bus.clock;
    Cycle careful_from = own_time(processors, processors->steal.from) - M6510_LAST_CYCLE;
    processors->shares_bus =
        processors->fast && (clock->now >= careful_from || processors->cpu.plain);
    clock_return_by(clock, careful_from);
}

void c128_follow_video_timing(C128 *c128) {
    find_next_steal(c128);
    keep_clear_of_steal(c128);
}

static bool is_io(const C128 *c128, uint16_t address) {
    return address >= IO_START && address < IO_END && c128_shows_io(c128);
}

/* At 2 MHz: the VIC finds the processor's byte where it looks for its own. */
static NEVER_INLINE void show_to_vic(C128 *c128, uint16_t address, uint8_t data, bool reads) {
    const C128Processors *processors = &c128->processors;
    if (c128_now(c128) >= processors->steal.until) {
        find_next_steal(c128);
    }
    if (c128_now(c128) < processors->steal.from || !processors->fast) {
        return;
    }
    bool second_half =
        half_of_slot(processors, processors->cpu_bus.clock.now + processors->cpu_offset) % 2;
    if (!second_half && is_io(c128, address)) {
        /* An I/O chip answers in the second half. Until then the lines keep their charge. */
        vicii_overhear(&c128->vic, reads ? processors->cpu_bus.last_data : data, c128_now(c128), 0);
        second_half = true;
    }
    vicii_overhear(&c128->vic, data, c128_now(c128), second_half);
}

/* The I/O chips run at 1 MHz, so an access to one is stretched to the end of the system cycle. */
static bool begin_io(C128 *c128, uint16_t address) {
    if (!is_io(c128, address)) {
        return false;
    }
    if (c128->processors.fast) {
        align_with_system(c128);
    }
    return true;
}

static uint8_t read_cycle(void *machine, uint16_t address) {
    C128 *c128 = machine;
    publish_time(c128);
    if (UNLIKELY(c128_now(c128) >= c128->processors.steal.from)) {
        wait_for_bus(c128, address);
        if (c128->processors.fast) {
            show_to_vic(c128, address, byte_at(c128, address), true);
        }
    }
    const uint8_t *page = c128->processors.cpu.map->read_pages[address / BUS_PAGE_SIZE];
    if (page && address >= M6510_PORT_SIZE) {
        return page[address % BUS_PAGE_SIZE];
    }
    uint8_t value =
        begin_io(c128, address) ? c128_read_io(c128, address) : c128_read(c128, address);
    follow_deadline(c128);
    return value;
}

static NEVER_INLINE void write_slowly(C128 *c128, uint16_t address, uint8_t value) {
    publish_time(c128);
    if (begin_io(c128, address)) {
        c128_write_io(c128, address, value);
    } else {
        c128_write(c128, address, value);
    }
    follow_deadline(c128);
}

/* BASIC 7.0 loads a preset twice for each byte of its program. */
static void write_cycle(void *machine, uint16_t address, uint8_t value) {
    C128 *c128 = machine;
    if (UNLIKELY(c128->processors.shares_bus)) {
        publish_time(c128);
        show_to_vic(c128, address, value, false);
    }
    uint8_t *page = c128->processors.cpu.map->write_pages[address / BUS_PAGE_SIZE];
    if (page && address >= M6510_PORT_SIZE) {
        page[address % BUS_PAGE_SIZE] = value;
    } else if (address > MMU_HIGH_REGISTERS && c128_is_high_mmu_register(c128, address)) {
        mmu_write_high(&c128->mmu, address - MMU_HIGH_REGISTERS, value);
        c128_select_map(c128, c128->mmu.registers[MMU_CONFIGURATION]);
    } else {
        write_slowly(c128, address, value);
    }
}

static void catch_up(void *machine) {
    publish_time(machine);
    machine_catch_up(machine);
}

/* A processor that waits for the bus sees a line change as soon as it goes on. */
static Cycle line_time(const C128Processors *processors, Cycle time) {
    if (processors->z80_runs || processors->dma_runs) {
        return processors->cpu_bus.clock.now - 1;
    }
    return m6510_line_time(&processors->cpu, own_time(processors, time));
}

static unsigned with_source(unsigned sources, unsigned source, bool asserted) {
    return asserted ? sources | source : sources & ~source;
}

void c128_set_irq(C128 *c128, unsigned source, bool asserted, Cycle time) {
    C128Processors *processors = &c128->processors;
    unsigned sources = with_source(processors->irq_sources, source, asserted);
    if (sources == processors->irq_sources) {
        return;
    }
    processors->irq_sources = (uint8_t)sources;
    m6502_set_irq(&processors->cpu, sources != 0, line_time(processors, time));
    if (asserted) { /* another source may have been reported first, with a later time */
        processors->cpu.irq_from = MIN(processors->cpu.irq_from, line_time(processors, time));
    }
    c128_set_z80_irq(c128, sources != 0, time);
}

/* The Z80's NMI pin is not connected. */
void c128_set_nmi(C128 *c128, unsigned source, bool asserted, Cycle time) {
    C128Processors *processors = &c128->processors;
    if (asserted && processors->nmi_sources == 0) {
        m6502_trigger_nmi(&processors->cpu, line_time(processors, time));
    }
    processors->nmi_sources = (uint8_t)with_source(processors->nmi_sources, source, asserted);
}

void c128_start_dma(C128 *c128) {
    c128->processors.dma_runs = true;
    clock_return_by(&c128->machine.bus.clock, c128_now(c128));
}

static void run_8502(C128 *c128) {
    C128Processors *processors = &c128->processors;
    M6502 *cpu = &processors->cpu;
    Clock *system = &c128->machine.bus.clock;
    do {
        if (system->now >= processors->steal.until) {
            find_next_steal(c128);
        }
        cpu->bus->clock.deadline = own_time(processors, system->deadline);
        if (cpu->jammed) {
            cpu->bus->clock.now = cpu->bus->clock.deadline;
            publish_time(c128);
            return;
        }
        keep_clear_of_steal(c128);
        if (m6502_poll(cpu)) {
            m6502_take_interrupt(cpu);
        } else if (!m6510_run(cpu)) {
            publish_time(c128);
            if (!machine_serve_traps(&c128->machine)) {
                m6502_jam(cpu);
            }
        }
        publish_time(c128);
    } while (system->now < system->deadline);
}

/* The 8502 fetches its reset vector only when it first gets the bus. */
static void choose_processor(C128 *c128) {
    C128Processors *processors = &c128->processors;
    bool z80_runs = c128->is_c128 && !mmu_in_mode(&c128->mmu, MMU_RUNS_8502);
    if (z80_runs != processors->z80_runs) {
        processors->z80_runs = z80_runs;
        processors->steal = (ViciiSteal){0};
        c128_map_memory(c128);
        c128_start_z80(c128);
        align_with_system(c128);
    }
    if (!z80_runs && processors->cpu_awaits_reset) {
        processors->cpu_awaits_reset = false;
        m6502_reset(&processors->cpu);
    }
}

void c128_run_processor(ab_machine *machine) {
    C128 *c128 = c128_of(machine);
    C128Processors *processors = &c128->processors;
    choose_processor(c128); /* the host may have written to the MMU */
    if (processors->dma_runs) {
        processors->dma_runs = !c128_run_dma(c128);
        end_stall(c128);
        c128_start_z80(c128);
    } else if (processors->z80_runs) {
        c128_run_z80(c128);
    } else {
        run_8502(c128);
    }
    choose_processor(c128);
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    (void)error;
    C128Processors *processors = &c128->processors;
    Bus *bus = &processors->cpu_bus;
    *bus = (Bus){.machine = c128,
                 .read = read_cycle,
                 .write = write_cycle,
                 .peek = c128_peek,
                 .catch_up = catch_up};
    m6510_init(&processors->cpu, bus);
    processors->cpu.plain = c128->machine.config.plain_paths;
    processors->is_pal = c128_option(c128, C128_OPTION_VIDEO) == 0;
    guest6502_init(&c128->machine.guest, &processors->cpu);
    c128->machine.guest.bus = &c128->machine.bus;
    c128_init_z80(c128);
    c128_select_present_map(c128);
    return true;
}

static void reset(C128 *c128) {
    C128Processors *processors = &c128->processors;
    processors->dma_runs = false;
    processors->cpu_awaits_reset = true;
    z80_reset(&processors->z80);
    choose_processor(c128);
}

static void state(C128 *c128, StateIo *io) {
    C128Processors *processors = &c128->processors;
    state_begin(io, "PROC");
    state_bool(io, &processors->fast);
    state_bool(io, &processors->cpu_awaits_reset);
    state_bool(io, &processors->z80_runs);
    state_bool(io, &processors->dma_runs);
    state_u8(io, &processors->irq_sources);
    state_u8(io, &processors->nmi_sources);
    state_cycle(io, &processors->cpu_bus.clock.now);
    state_cycle(io, &processors->cpu_offset);
    state_require(io,
                  processors->cpu_bus.clock.now < CYCLE_LIMIT &&
                      processors->cpu_offset < CYCLE_LIMIT &&
                      (processors->z80_runs || system_time(processors) == c128_now(c128)),
                  "processor's time");
    state_require(io, c128->is_c128 || !(processors->fast || processors->z80_runs), "processor");
    m6510_state(&processors->cpu, io);
    if (c128->is_c128) {
        c128_z80_state(c128, io);
    }
    state_end(io);
    if (state_is_loading(io) && !io->failed) {
        processors->steal = (ViciiSteal){0};
        c128_map_memory(c128);
        c128_watch_video_pages(c128);
    }
}

const C128Part c128_processors_part = {.init = init, .reset = reset, .state = state};
