#include "support/disk.h"

#include <stdio.h>
#include <string.h>

#include "basic/text/cbm_listing.h"

ab_bytes text_as_bytes(const char *text) {
    return (ab_bytes){(const uint8_t *)text, strlen(text)};
}

CbmName test_name(const char *text) {
    return cbm_name(text_as_bytes(text));
}

ab_buffer patterned_bytes(size_t size) {
    ab_buffer bytes = {0};
    for (uint32_t seed = 1; bytes.size < size;) {
        buffer_append_byte(&bytes, (uint8_t)(next_random(&seed) >> 8));
    }
    return bytes;
}

ab_buffer tokenised(uint16_t address, const char *listing) {
    ab_buffer program = {0};
    ab_error error;
    if (!cbm_listing_to_program(text_as_bytes(listing), address, &program, &error)) {
        fail_msg("%s", error.message);
    }
    return program;
}

ab_buffer program_at(uint16_t address, ab_bytes start, size_t size) {
    ab_buffer program = {0};
    buffer_append_byte(&program, (uint8_t)address);
    buffer_append_byte(&program, (uint8_t)(address >> 8));
    ab_buffer_append(&program, start.data, start.size);
    buffer_resize(&program, CBM_ADDRESS_SIZE + MAX(size, start.size));
    return program;
}

CbmDisk blank_disk(void) {
    return blank_disk_of(CBM_D64);
}

CbmDisk blank_disk_of(CbmDiskKind kind) {
    CbmDisk disk;
    CbmName name = test_name("TEST");
    assert_true(cbm_disk_create_blank(&disk, kind));
    cbm_disk_format(&disk, &name, (const uint8_t *)"01");
    return disk;
}

ab_buffer as_gcr_image(const CbmDisk *disk) {
    Surface surface;
    G64 g64 = {.double_sided = disk->geometry->kind == CBM_D71};
    assert_true(surface_load(&surface, ab_buffer_bytes(&disk->image), NULL));
    for (unsigned side = 0; side < G64_SIDES; side++) {
        for (unsigned position = 0; position < G64_HALF_TRACKS; position++) {
            const SurfaceTrack *track = surface_track(&surface, side, position);
            g64.tracks[side][position] =
                (G64Track){.bits = ab_buffer_bytes(&track->cells), .speed = track->speed};
        }
    }
    ab_buffer image = {0};
    g64_write(&g64, &image);
    surface_free(&surface);
    return image;
}

void assert_disk_has_file(ab_bytes image, const char *name, ab_bytes expected) {
    CbmDisk disk;
    assert_true(cbm_disk_load(&disk, image, NULL));
    CbmName wanted = test_name(name);
    CbmDirectory directory = cbm_directory(&disk);
    CbmEntry entry;
    do {
        assert_true(cbm_directory_next(&directory, &entry));
    } while (!cbm_name_equals(&entry.name, &wanted));
    ab_buffer content = {0};
    assert_int_equal(cbm_file_read(&disk, entry.first, &content).code, DOS_OK);
    assert_int_equal(content.size, expected.size);
    assert_memory_equal(content.data, expected.data, expected.size);
    ab_buffer_free(&content);
    cbm_disk_free(&disk);
}

CbmEntry put_file(CbmDisk *disk, const char *name, CbmFileType type, ab_bytes content) {
    CbmEntry entry = {.name = test_name(name), .type = type, .closed = true};
    assert_int_equal(cbm_file_write(disk, &entry, content).code, DOS_OK);
    return entry;
}

void put_program(CbmDisk *disk, const char *name, ab_buffer program) {
    put_file(disk, name, CBM_PRG, ab_buffer_bytes(&program));
    ab_buffer_free(&program);
}

static size_t index_of(const TestFolder *folder, const char *name) {
    size_t index = 0;
    while (index < folder->count && strcmp(folder->names[index], name) != 0) {
        index++;
    }
    return index;
}

const ab_buffer *test_folder_find(const TestFolder *folder, const char *name) {
    size_t index = index_of(folder, name);
    return index < folder->count ? &folder->contents[index] : NULL;
}

void test_folder_put(TestFolder *folder, const char *name, ab_bytes content) {
    size_t index = index_of(folder, name);
    assert_true(index < TEST_FOLDER_FILES);
    folder->count = MAX(folder->count, index + 1);
    snprintf(folder->names[index], sizeof folder->names[index], "%s", name);
    ab_buffer_free(&folder->contents[index]);
    ab_buffer_append(&folder->contents[index], content.data, content.size);
}

void test_folder_free(TestFolder *folder) {
    while (folder->count > 0) {
        ab_buffer_free(&folder->contents[--folder->count]);
    }
}

static size_t checked_index(const TestFolder *folder, const char *name) {
    assert_true(name[0] != '.' && name[0] != '\0');
    for (const char *character = name; *character; character++) {
        assert_true(*character != '/' && *character != '\\' && (uint8_t)*character >= ' ');
    }
    return index_of(folder, name);
}

static bool list_files(void *host, void (*visit)(void *, const char *, size_t), void *visitor) {
    const TestFolder *folder = host;
    for (size_t i = 0; i < folder->count; i++) {
        visit(visitor, folder->names[i], folder->contents[i].size);
    }
    return true;
}

static bool read_file(void *host, const char *name, ab_buffer *content) {
    const TestFolder *folder = host;
    size_t index = checked_index(folder, name);
    assert_true(index < folder->count);
    ab_buffer_append(content, folder->contents[index].data, folder->contents[index].size);
    return true;
}

static bool write_file(void *host, const char *name, ab_bytes content) {
    bool has_room = checked_index(host, name) < TEST_FOLDER_FILES;
    if (has_room) {
        test_folder_put(host, name, content);
    }
    return has_room;
}

static bool remove_file(void *host, const char *name) {
    TestFolder *folder = host;
    size_t index = checked_index(folder, name);
    assert_true(index < folder->count);
    ab_buffer_free(&folder->contents[index]);
    folder->count--;
    memmove(folder->names[index], folder->names[folder->count], sizeof folder->names[index]);
    folder->contents[index] = folder->contents[folder->count];
    folder->contents[folder->count] = (ab_buffer){0};
    return true;
}

static bool rename_file(void *host, const char *from, const char *to) {
    TestFolder *folder = host;
    size_t index = checked_index(folder, from);
    assert_true(index < folder->count);
    assert_int_equal(checked_index(folder, to), folder->count);
    snprintf(folder->names[index], sizeof folder->names[index], "%s", to);
    return true;
}

ab_folder test_folder_access(TestFolder *folder) {
    return (ab_folder){folder, list_files, read_file, write_file, remove_file, rename_file};
}

void connect_test_bus(IecBus *bus) {
    static const Clock clock;
    IecSetup setup = {.clock = &clock,
                      .drives = {CHOICE_VIRTUAL, CHOICE_NONE},
                      .printer = PRINTER_TEXT,
                      .half_bit_cycles = IEC_VIC20_HALF_BIT,
                      .cycles_per_second = 1000000};
    assert_true(iec_init(bus, &setup));
}

void drive_send(IecBus *bus, unsigned kind, unsigned channel, ab_bytes bytes) {
    iec_listen(bus, IEC_FIRST_DRIVE);
    iec_secondary(bus, (uint8_t)(kind + channel));
    for (size_t i = 0; i < bytes.size; i++) {
        iec_send(bus, bytes.data[i]);
    }
    iec_unlisten(bus);
}

void drive_open(IecBus *bus, unsigned channel, const char *name) {
    drive_send(bus, IEC_OPEN, channel, text_as_bytes(name));
}

void drive_close(IecBus *bus, unsigned channel) {
    drive_send(bus, IEC_CLOSE, channel, LITERAL(""));
}

void drive_write_file(IecBus *bus, const char *name, ab_bytes content) {
    drive_open(bus, 2, name);
    drive_send(bus, IEC_DATA, 2, content);
    drive_close(bus, 2);
}

uint8_t drive_receive(IecBus *bus, unsigned channel, ab_buffer *received) {
    iec_talk(bus, IEC_FIRST_DRIVE);
    iec_secondary(bus, (uint8_t)(IEC_DATA + channel));
    uint8_t status;
    do {
        uint8_t byte;
        status = iec_receive(bus, &byte);
        ab_buffer_append(received, &byte, !(status & IEC_READ_TIMEOUT));
    } while (status == 0);
    iec_untalk(bus);
    return status;
}

void assert_drive_gives(IecBus *bus, unsigned channel, ab_bytes expected) {
    ab_buffer received = {0};
    assert_int_equal(drive_receive(bus, channel, &received), IEC_END_OF_FILE);
    assert_int_equal(received.size, expected.size);
    assert_memory_equal(received.data, expected.data, expected.size);
    ab_buffer_free(&received);
}

void assert_drive_has_file(IecBus *bus, const char *name, ab_bytes expected) {
    drive_open(bus, 3, name);
    assert_drive_status(bus, "00,");
    assert_drive_gives(bus, 3, expected);
    drive_close(bus, 3);
}

void assert_drive_status(IecBus *bus, const char *expected) {
    ab_buffer message = {0};
    drive_receive(bus, 15, &message);
    buffer_resize(&message, MIN(message.size, strlen(expected)));
    assert_string_equal(ab_buffer_text(&message), expected);
    ab_buffer_free(&message);
}

void assert_drive_command(IecBus *bus, ab_bytes command, const char *expected) {
    drive_send(bus, IEC_DATA, 15, command);
    assert_drive_status(bus, expected);
}

void reload_test_bus(IecBus *bus) {
    ab_buffer saved = {0};
    StateIo io = state_for_saving(&saved);
    iec_state(bus, &io);
    iec_free(bus);
    connect_test_bus(bus);
    io = state_for_loading(ab_buffer_bytes(&saved), NULL);
    iec_state(bus, &io);
    assert_false(io.failed);
    ab_buffer_free(&saved);
}
