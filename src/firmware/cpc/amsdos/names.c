#include "firmware/cpc/amsdos/names.h"

#include "media/amsdos.h"

#include <string.h>

enum { USERS = 16, DRIVE_LETTERS = 16, END = -1, CHARACTER_TIME = 100, NAME_TIME = 1200 };

typedef struct Scanner {
    uint8_t text[UINT8_MAX];
    size_t length;
    size_t position;
} Scanner;

static int peek(const Scanner *scanner) {
    return scanner->position < scanner->length ? scanner->text[scanner->position] : END;
}

static bool take(Scanner *scanner, int character) {
    bool is_next = peek(scanner) == character;
    scanner->position += is_next;
    return is_next;
}

static void skip_spaces(Scanner *scanner) {
    while (take(scanner, ' ')) {
    }
}

/* Takes one of `count` characters from `first` on, and tells which. */
static bool take_from(Scanner *scanner, int first, int count, uint8_t *which) {
    int index = peek(scanner) - first;
    if (index < 0 || index >= count) {
        return false;
    }
    *which = (uint8_t)index;
    scanner->position++;
    return true;
}

static bool take_prefix(Scanner *scanner, uint8_t *name) {
    uint8_t *user = &name[FCB_ENTRY + ENTRY_USER];
    uint8_t units;
    if (take_from(scanner, '0', 10, user) && *user == 1 &&
        take_from(scanner, '0', USERS - 10, &units)) {
        *user = 10 + units;
    }
    take_from(scanner, 'A', DRIVE_LETTERS, &name[FCB_DRIVE]);
    skip_spaces(scanner);
    return take(scanner, ':');
}

/* Returns how many letters it has filled in. */
static size_t take_part(Scanner *scanner, uint8_t *letters, size_t size) {
    size_t count = 0;
    memset(letters, ' ', size);
    skip_spaces(scanner);
    while (count < size && peek(scanner) != END &&
           (peek(scanner) == '?' || amsdos_accepts_letter((uint8_t)peek(scanner)))) {
        letters[count++] = scanner->text[scanner->position++];
    }
    if (count < size && take(scanner, '*')) {
        memset(letters + count, '?', size - count);
        count = size;
    }
    skip_spaces(scanner);
    return count;
}

static bool take_name(Scanner *scanner, NameKind kind, uint8_t *name) {
    skip_spaces(scanner);
    if (memchr(scanner->text, ':', scanner->length) && !take_prefix(scanner, name)) {
        return false;
    }
    skip_spaces(scanner);
    if (peek(scanner) == END && kind == NAME_PATTERN_OR_ALL) {
        memset(name + NAME_LETTERS, '?', AMSDOS_NAME_SIZE);
        return true;
    }
    if (take_part(scanner, name + NAME_LETTERS, AMSDOS_STEM_SIZE) == 0) {
        return false;
    }
    if (take(scanner, '.')) {
        take_part(scanner, name + NAME_EXTENSION, EXTENSION_SIZE);
    }
    return peek(scanner) == END &&
           (kind >= NAME_PATTERN || !memchr(name + NAME_LETTERS, '?', AMSDOS_NAME_SIZE));
}

bool name_parse(CpcOs *os, GuestString text, NameKind kind, uint16_t target) {
    Scanner scanner = {.length = text.length};
    for (unsigned i = 0; i < text.length; i++) {
        scanner.text[i] = amsdos_capital(os_read_ram(os, text.address + i) & (uint8_t)~ENTRY_FLAG);
    }
    uint8_t name[NAME_SIZE] = {[FCB_DRIVE] = os_read(os, work(os, WORK_DEFAULT_DRIVE)),
                               [FCB_ENTRY + ENTRY_USER] = os_read(os, work(os, WORK_DEFAULT_USER)),
                               [NAME_EXTENT] = ANY_EXTENT,
                               [NAME_SIZE - 1] = ANY_EXTENT};
    memset(name + NAME_LETTERS, ' ', AMSDOS_STEM_SIZE);
    memset(name + NAME_EXTENSION, kind == NAME_TO_OPEN ? NO_EXTENSION : ' ', EXTENSION_SIZE);
    bool is_name = take_name(&scanner, kind, name);
    os_write_bytes(os, target, name, sizeof name);
    os_spend(os, NAME_TIME + CHARACTER_TIME * (uint32_t)text.length);
    return is_name;
}

bool name_has_extension(CpcOs *os, unsigned address, const char *extension) {
    for (unsigned i = 0; i < EXTENSION_SIZE; i++) {
        if ((os_read(os, address + i) & ~ENTRY_FLAG) != extension[i]) {
            return false;
        }
    }
    return true;
}

uint16_t command_parameter(CpcOs *os, unsigned index) {
    return os_read_ram16(os, os->cpu->ix + 2 * index);
}

GuestString command_string(CpcOs *os, unsigned index) {
    unsigned descriptor = command_parameter(os, index);
    return (GuestString){os_read_ram16(os, descriptor + 1), os_read_ram(os, descriptor)};
}
