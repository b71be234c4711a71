/* Reset, the jump table, the vectors and the bounds of memory. */
#include "firmware/cbm/parts.h"

enum { SIGNATURE_OFFSET = 4 };

/* From VECTOR_IRQ on. */
static const KernalLabel default_vectors[] = {
    LABEL_IRQ,    LABEL_BRK,    LABEL_NMI,          LABEL_OPEN,         LABEL_CLOSE, LABEL_CHKIN,
    LABEL_CHKOUT, LABEL_CLRCHN, LABEL_CHRIN,        LABEL_CHROUT,       LABEL_STOP,  LABEL_GETIN,
    LABEL_CLALL,  LABEL_BRK,    LABEL_LOAD_DEFAULT, LABEL_SAVE_DEFAULT,
};

static const struct {
    uint16_t address;
    KernalLabel target;
} direct_jumps[] = {
    {KERNAL_RESTOR, LABEL_RESTOR}, {KERNAL_VECTOR, LABEL_VECTOR}, {KERNAL_SETMSG, LABEL_SETMSG},
    {KERNAL_SECOND, LABEL_SECOND}, {KERNAL_TKSA, LABEL_TKSA},     {KERNAL_MEMTOP, LABEL_MEMTOP},
    {KERNAL_MEMBOT, LABEL_MEMBOT}, {KERNAL_SCNKEY, LABEL_SCNKEY}, {KERNAL_SETTMO, LABEL_SETTMO},
    {KERNAL_ACPTR, LABEL_ACPTR},   {KERNAL_CIOUT, LABEL_CIOUT},   {KERNAL_UNTLK, LABEL_UNTLK},
    {KERNAL_UNLSN, LABEL_UNLSN},   {KERNAL_LISTEN, LABEL_LISTEN}, {KERNAL_TALK, LABEL_TALK},
    {KERNAL_READST, LABEL_READST}, {KERNAL_SETLFS, LABEL_SETLFS}, {KERNAL_SETNAM, LABEL_SETNAM},
    {KERNAL_LOAD, LABEL_LOAD},     {KERNAL_SAVE, LABEL_SAVE},     {KERNAL_SETTIM, LABEL_SETTIM},
    {KERNAL_RDTIM, LABEL_RDTIM},   {KERNAL_UDTIM, LABEL_UDTIM},   {KERNAL_SCREEN, LABEL_SCREEN},
    {KERNAL_PLOT, LABEL_PLOT},     {KERNAL_IOBASE, LABEL_IOBASE},
};

static const struct {
    uint16_t address;
    uint16_t vector;
} vectored_jumps[] = {
    {KERNAL_OPEN, VECTOR_OPEN},     {KERNAL_CLOSE, VECTOR_CLOSE},   {KERNAL_CHKIN, VECTOR_CHKIN},
    {KERNAL_CHKOUT, VECTOR_CHKOUT}, {KERNAL_CLRCHN, VECTOR_CLRCHN}, {KERNAL_CHRIN, VECTOR_CHRIN},
    {KERNAL_CHROUT, VECTOR_CHROUT}, {KERNAL_STOP, VECTOR_STOP},     {KERNAL_GETIN, VECTOR_GETIN},
    {KERNAL_CLALL, VECTOR_CLALL},
};

bool kernal_has_cartridge(Kernal *kernal) {
    const KernalLayout *layout = kernal->layout;
    for (unsigned i = CARTRIDGE_SIGNATURE_SIZE; i-- > 0;) {
        kernal_spend(kernal, 15);
        if (kernal_read(kernal, layout->cartridge_vectors + SIGNATURE_OFFSET + i) !=
            layout->cartridge_signature[i]) {
            return false;
        }
    }
    return true;
}

static void find_cartridge(Kernal *kernal) {
    kernal->cpu->x = guest6502_test(kernal->guest, !kernal_has_cartridge(kernal));
    kernal_return(kernal, 4);
}

static void reset(Kernal *kernal) {
    kernal->cpu->s = 0xFF;
    guest6502_set_flag(kernal->guest, M6502_NO_IRQ, true);
    guest6502_set_flag(kernal->guest, M6502_DECIMAL, false);
    if (kernal_has_cartridge(kernal)) {
        kernal->cpu->x = guest6502_test(kernal->guest, 0);
        kernal_jump_through(kernal, kernal->layout->cartridge_vectors);
    } else {
        kernal_jump(kernal, LABEL_RESET_MEMORY);
    }
}

static void reset_memory(Kernal *kernal) {
    kernal_call_label(kernal, LABEL_RAMTAS, LABEL_RESET_VECTORS);
}

static void reset_vectors(Kernal *kernal) {
    kernal_call_label(kernal, LABEL_RESTOR, LABEL_RESET_CHIPS);
}

static void reset_chips(Kernal *kernal) {
    kernal_call_label(kernal, LABEL_IOINIT, LABEL_RESET_EDITOR);
}

static void reset_editor(Kernal *kernal) {
    kernal_call_label(kernal, LABEL_CINT, LABEL_RESET_BASIC);
}

static void start_basic(Kernal *kernal) {
    kernal_jump_through(kernal, kernal->layout->basic_vectors);
}

static void reset_basic(Kernal *kernal) {
    kernal_enable_irq(kernal);
    start_basic(kernal);
}

/* Copies the vectors to the table at X and Y if carry is set, and from it if not. */
static void vector(Kernal *kernal) {
    unsigned table = kernal_xy(kernal);
    unsigned from = kernal_carry(kernal) ? VECTOR_IRQ : table;
    unsigned to = kernal_carry(kernal) ? table : VECTOR_IRQ;
    kernal_write16(kernal, CELL_LOAD_ADDRESS, table);
    for (unsigned i = 2 * COUNT_OF(default_vectors); i-- > 0;) {
        kernal->cpu->a = kernal_read(kernal, from + i);
        kernal_write(kernal, to + i, kernal->cpu->a);
    }
    kernal->cpu->y = guest6502_test(kernal->guest, 0xFF);
    kernal_return(kernal, kernal_carry(kernal) ? 749 : 877);
}

static void restor(Kernal *kernal) {
    kernal_load_xy(kernal, kernal_address(kernal, LABEL_DEFAULT_VECTORS));
    kernal_set_carry(kernal, false);
    vector(kernal);
}

static void get_bound(Kernal *kernal, unsigned cell) {
    kernal_load_xy(kernal, kernal_read16(kernal, cell));
    kernal_return(kernal, 24);
}

static void set_bound(Kernal *kernal, unsigned cell) {
    kernal_write16(kernal, cell, kernal_xy(kernal));
    kernal_return(kernal, 14);
}

static void get_memory_top(Kernal *kernal) {
    get_bound(kernal, CELL_MEMORY_TOP);
}

static void set_memory_top(Kernal *kernal) {
    set_bound(kernal, CELL_MEMORY_TOP);
}

static void set_memory_bottom(Kernal *kernal) {
    set_bound(kernal, CELL_MEMORY_BOTTOM);
}

static void memtop(Kernal *kernal) {
    (kernal_carry(kernal) ? get_bound : set_bound)(kernal, CELL_MEMORY_TOP);
}

static void membot(Kernal *kernal) {
    (kernal_carry(kernal) ? get_bound : set_bound)(kernal, CELL_MEMORY_BOTTOM);
}

static void iobase(Kernal *kernal) {
    kernal_load_xy(kernal, kernal->layout->io_base);
    kernal_return(kernal, 10);
}

static void place_jump(Kernal *kernal, unsigned address, unsigned opcode, unsigned operand) {
    kernal_place_byte(kernal, address, opcode);
    kernal_place_word(kernal, address + 1, operand);
}

static void place_tables(Kernal *kernal) {
    for (unsigned i = 0; i < COUNT_OF(direct_jumps); i++) {
        place_jump(kernal, direct_jumps[i].address, OPCODE_JMP,
                   kernal_address(kernal, direct_jumps[i].target));
    }
    for (unsigned i = 0; i < COUNT_OF(vectored_jumps); i++) {
        place_jump(kernal, vectored_jumps[i].address, OPCODE_JMP_INDIRECT,
                   vectored_jumps[i].vector);
    }
    for (unsigned i = 0; i < COUNT_OF(default_vectors); i++) {
        kernal_place_word(kernal, kernal_address(kernal, LABEL_DEFAULT_VECTORS) + 2 * i,
                          kernal_address(kernal, default_vectors[i]));
    }
    guest_place(kernal->guest, kernal_address(kernal, LABEL_CARTRIDGE_SIGNATURE),
                kernal->layout->cartridge_signature, CARTRIDGE_SIGNATURE_SIZE);
    kernal_place_word(kernal, M6502_RESET_VECTOR, kernal_address(kernal, LABEL_RESET));
}

void kernal_install_system(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_RESET, reset},
        {LABEL_RESET_MEMORY, reset_memory},
        {LABEL_RESET_VECTORS, reset_vectors},
        {LABEL_RESET_CHIPS, reset_chips},
        {LABEL_RESET_EDITOR, reset_editor},
        {LABEL_RESET_BASIC, reset_basic},
        {LABEL_START_BASIC, start_basic},
        {LABEL_FIND_CARTRIDGE, find_cartridge},
        {LABEL_RESTOR, restor},
        {LABEL_VECTOR, vector},
        {LABEL_MEMTOP, memtop},
        {LABEL_GET_MEMORY_TOP, get_memory_top},
        {LABEL_SET_MEMORY_TOP, set_memory_top},
        {LABEL_MEMBOT, membot},
        {LABEL_SET_MEMORY_BOTTOM, set_memory_bottom},
        {LABEL_IOBASE, iobase},
    };
    kernal_install(kernal, entries, COUNT_OF(entries));
    place_tables(kernal);
}
