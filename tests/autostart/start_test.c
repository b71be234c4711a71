#include "achtbit/autostart.h"

#include <stdio.h>
#include <string.h>

#include "media/cbm_tape_image.h"
#include "support/disk.h"
#include "support/machine.h"

/* Machine code that prints OK, and then waits. */
#define PRINT_OK                                                                                   \
    "\xA9O\x20\xD2\xFF\xA9K\x20\xD2\xFF\x38\xB0\xFE\xEA\xEA\xEA\xEA\xEA\xEA\xEA\xEA"               \
    "\xEA\xEA\xEA\xEA\xEA\xEA"
/* A cartridge that has the KERNAL set up the screen first. */
#define CARTRIDGE                                                                                  \
    "\x09\xA0\x09\xA0"                                                                             \
    "A0\xC3\xC2\xCD\x20\x8D\xFD\x20\x52\xFD\x20\xF9\xFD\x20\x18\xE5"

static ab_file file_of(const char *name, const ab_buffer *content) {
    return (ab_file){.name = name, .content = ab_buffer_bytes(content)};
}

static ab_start *plan(const ab_file *files, size_t count, const ab_config *wanted, bool autostart) {
    size_t culprit;
    ab_error error;
    ab_start *start = ab_start_plan(files, count, wanted, autostart, &culprit, &error);
    if (!start) {
        fail_msg("%s: %s", files[0].name, error.message);
    }
    return start;
}

/* These take over the content. */
static void assert_guess(const char *name, ab_buffer content, const char *expected) {
    ab_file file = file_of(name, &content);
    ab_start *start = plan(&file, 1, &(ab_config){0}, true);
    ab_buffer guesses = {0};
    for (size_t i = 0; ab_start_guess(start, i); i++) {
        buffer_append_format(&guesses, "%s; ", ab_start_guess(start, i));
    }
    if (!strstr(ab_buffer_text(&guesses), expected)) {
        fail_msg("%s: \"%s\" lacks \"%s\"", name, ab_buffer_text(&guesses), expected);
    }
    ab_buffer_free(&guesses);
    ab_start_destroy(start);
    ab_buffer_free(&content);
}

/* `model` may be NULL. */
static void assert_refused_by(const char *model, const char *name, ab_buffer content,
                              const char *cause) {
    ab_file file = file_of(name, &content);
    size_t culprit;
    ab_error error = {""};
    ab_config wanted = {.model = model ? ab_model_find(model, NULL) : NULL};
    ab_start *start = ab_start_plan(&file, 1, &wanted, true, &culprit, &error);
    if (start || !strstr(error.message, cause)) {
        fail_msg("%s: \"%s\" lacks \"%s\"", name, error.message, cause);
    }
    assert_int_equal(culprit, 0);
    ab_buffer_free(&content);
}

static void assert_refused(const char *name, ab_buffer content, const char *cause) {
    assert_refused_by(NULL, name, content, cause);
}

static ab_buffer copy_of(ab_bytes bytes) {
    ab_buffer copy = {0};
    ab_buffer_append(&copy, bytes.data, bytes.size);
    return copy;
}

static ab_buffer resized(ab_buffer content, size_t size) {
    buffer_resize(&content, size);
    return content;
}

static ab_buffer with_code(uint16_t address, unsigned target, size_t size) {
    char line[32];
    snprintf(line, sizeof line, "10 sys%u", target);
    ab_buffer program = tokenised(address, line);
    buffer_append_text(&program, PRINT_OK);
    return resized(program, size);
}

static ab_buffer listing_of(const char *first_line, unsigned filler_lines) {
    ab_buffer text = copy_of(text_as_bytes(first_line));
    for (unsigned i = 0; i < filler_lines; i++) {
        buffer_append_format(&text, "\n%u rem 456789012345678901234567890123456789012345", 100 + i);
    }
    return text;
}

static ab_buffer disk_with(const char *name, ab_buffer program) {
    CbmDisk disk = blank_disk();
    put_program(&disk, name, program);
    return disk.image;
}

static ab_buffer tap_with(ab_buffer program, bool ntsc) {
    uint16_t address = read_le16(program.data);
    uint8_t header[CBM_TAPE_HEADER_SIZE];
    cbm_tape_make_header(header, CBM_TAPE_MOVABLE_PROGRAM, address,
                         (uint16_t)(address + program.size - 2), LITERAL("GAME"));
    Tape tape = {0};
    cbm_tape_write_block(&tape, (ab_bytes){header, sizeof header}, CBM_TAPE_SHORT_LEADER);
    cbm_tape_write_block(&tape, (ab_bytes){program.data + 2, program.size - 2},
                         CBM_TAPE_SHORT_LEADER);
    TapeFormat format = cbm_tape_format(TAP_VIC20, ntsc);
    ab_buffer image = {0};
    format.write(&format, (ab_bytes){0}, &tape, &image);
    tape_free(&tape);
    ab_buffer_free(&program);
    return image;
}

static ab_buffer t64_with(ab_buffer program) {
    ab_buffer image = resized(copy_of(LITERAL("C64S tape image file")), 0x60);
    image.data[0x22] = image.data[0x24] = image.data[0x40] = 1;
    image.data[0x41] = 0x82;
    memcpy(image.data + 0x42, program.data, 2);
    write_le16(image.data + 0x44, (uint16_t)(read_le16(program.data) + program.size - 2));
    image.data[0x48] = 0x60;
    memset(image.data + 0x50, 'A', CBM_NAME_SIZE);
    ab_buffer_append(&image, program.data + 2, program.size - 2);
    ab_buffer_free(&program);
    return image;
}

TEST(memory_follows_from_the_program) {
    assert_guess("a.prg", tokenised(0x1001, "10 print"), "ram=0: the program loads at $1001");
    assert_guess("a", tokenised(0x0401, "10 print"), "ram=3k");
    assert_guess("a.d64", tokenised(0x1201, "10 print"), "ram=24k");
    assert_guess("a.prg", tokenised(0x1001, "10 dim a(999)"), "ram=3k");
    assert_guess("a.prg", tokenised(0x1001, "10 poke4096,1:poke37888,0"), "ram=8k");
    assert_guess("a.prg", with_code(0x1001, 4109, 0xFFF), "ram=0");
    assert_guess("a.prg", with_code(0x1201, 4621, 100), "ram=all");
    assert_guess("a.prg", with_code(0x1001, 4621, 100), "SYS is meant for $1201");
    assert_guess("a.prg", program_at(0x5000, LITERAL(PRINT_OK), 0), "ram=16k");
    assert_guess("a.prg", program_at(0xA000, LITERAL(PRINT_OK), 0), "ram=all");
}

TEST(a_listing_gets_the_smallest_memory_that_suits_it) {
    assert_guess("a.bas", listing_of("10 print", 10), "ram=0");
    assert_guess("a.txt", listing_of("10 print", 65), "ram=3k");
    assert_guess("a.bas", listing_of("10 poke7680,1", 65), "ram=0: the program uses the screen");
    assert_guess("a.bas", listing_of("10 poke7680,1", 120), "ram=3k");
    assert_guess("a.bas", listing_of("10 poke1,1:goto7680:rem 7680", 120), "ram=8k");
    assert_guess("a.bas", listing_of("10 dim a%(9),b(49,59)", 0), "ram=16k");
    assert_guess("a.bas", listing_of("10 input n:dim a(n)", 0), "ram=24k");
}

TEST(names_give_hints_that_the_content_allows) {
    assert_guess("game (8K).prg", with_code(0x1201, 4621, 100), "ram=8k: the file's name");
    assert_guess("games/16k/a.prg", with_code(0x1201, 4621, 100), "ram=16k");
    assert_guess("my 16k games/a.prg", with_code(0x1201, 4621, 100), "ram=all");
    assert_guess("game_8k.prg", with_code(0x1201, 4621, 0x4000), "ram=all");
    assert_guess("game_8k.prg", with_code(0x1001, 4109, 100), "ram=0");
    assert_guess("game_B1B2TN.prg", tokenised(0x1201, "10 print"),
                 "video=ntsc: the file's name "
                 "says so; ram=16k");
    assert_guess("game [NTSC].prg", tokenised(0x1001, "10 print"), "video=ntsc");
    assert_guess("a.tap", tap_with(tokenised(0x1001, "10 print"), true), "video=ntsc: the tape's");
    assert_guess("mon sys7171.prg", program_at(0x1C00, LITERAL("\2\2\2" PRINT_OK), 0), "SYS 7171");
}

TEST(what_the_user_sets_is_kept) {
    ab_buffer program = tokenised(0x1001, "10 print");
    ab_file file = file_of("a ntsc.prg", &program);
    ab_config wanted = {0};
    ab_config_set(&wanted, "ram", "8k", NULL);
    ab_config_set(&wanted, "video", "pal", NULL);
    ab_start *start = plan(&file, 1, &wanted, true);
    assert_string_equal(ab_config_get(ab_start_config(start), "ram"), "8k");
    assert_null(ab_start_guess(start, 0));
    ab_start_destroy(start);
    ab_buffer_free(&program);
}

TEST(the_right_program_on_a_disk_is_started) {
    CbmDisk disk = blank_disk();
    put_file(&disk, "--------", CBM_DEL, LITERAL(""));
    put_program(&disk, "= TITLE =", tokenised(0x1001, "10 rem"));
    put_file(&disk, "README", CBM_SEQ, LITERAL("TEXT"));
    put_program(&disk, "FONT", program_at(0x1C00, LITERAL("\2"), 512));
    put_program(&disk, "FOR THE C64", tokenised(0x0801, "10 print"));
    put_program(&disk, "MAIN", tokenised(0x1001, "10 print"));
    assert_guess("a.d64", copy_of(ab_buffer_bytes(&disk.image)),
                 "ram=0: the program loads at $1001; "
                 "starting \"MAIN\"");
    put_program(&disk, "CODE", program_at(0x4000, LITERAL(PRINT_OK), 0));
    put_program(&disk, "BOOT", tokenised(0x1001, "10 load\"code\",8,1\n20 load\"main\",8"));
    assert_guess("a.d64", disk.image,
                 "ram=16k: \"CODE\" is loaded too, at $4000; starting \"BOOT\"");
    assert_guess("a.d64", blank_disk().image, "holds no program");
}

TEST(a_font_loader_is_followed_by_its_game) {
    CbmDisk disk = blank_disk();
    put_program(&disk, "FONT", tokenised(0x1001, "10 read a:poke7168,a:data 1"));
    put_program(&disk, "MY GAME", tokenised(0x1001, "10 print"));
    assert_guess("My Game.d64", disk.image, "starting \"FONT\"; starting \"MY GAME\"");
}

TEST(bad_files_are_refused_with_the_cause) {
    assert_refused("a.prg", (ab_buffer){0}, "empty");
    assert_refused("a.prg", copy_of(LITERAL("\1")), "cut off");
    assert_refused("a.prg", copy_of(LITERAL("\x89PNG\r\n\x1A\n")), "PNG");
    assert_refused("a.bas", copy_of(LITERAL("Dear reader,\n")), "no line starts with a number");
    assert_refused("a.dat", patterned_bytes(5000), "unknown format");
    assert_refused("a.tap", patterned_bytes(5000), "signature");
    assert_refused("a.d64", patterned_bytes(174848), "no directory");
    assert_refused("a.d64", resized(blank_disk().image, 5000), "cut off");
    assert_refused("a", resized(blank_disk().image, 170000), "cut off");
    assert_refused("a.d81", resized((ab_buffer){0}, 819000), "819000 bytes");
    assert_refused("a.p00", copy_of(LITERAL("C64File\0NAME")), "cut off");
    assert_refused_by("vic20", "a.prg", with_code(0x0801, 2061, 100), "C64");
    assert_refused("a.prg", with_code(0x1001, 4109, 9000), "Plus/4");
    assert_refused_by("vic20", "a.d64", disk_with("A", with_code(0x0801, 2061, 100)), "C64");
    assert_refused_by("vic20", "a.t64", t64_with(with_code(0x0801, 2061, 100)), "C64");
    assert_refused_by("vic20", "a.prg", program_at(0xC000, LITERAL(PRINT_OK), 0), "no RAM");
    assert_refused("a.prg", with_code(0x1001, 7000, 1000), "before the code of its SYS 7000");
    assert_refused("a.tap", resized(tap_with(with_code(0x1001, 4109, 999), false), 30000),
                   "cut off");
    assert_refused("a.t64", resized(t64_with(tokenised(0x1001, "10 print 12345")), 0x66),
                   "cut off");

    CbmDisk disk = blank_disk();
    put_program(&disk, "GAME", with_code(0x1001, 4109, 1000));
    cbm_disk_block_for_writing(&disk, (CbmBlock){17, 10})[0] = 99;
    assert_refused("a.d64", disk.image, "\"GAME\" cannot be read");
}

TEST(basic_that_is_cut_anywhere_is_refused) {
    ab_buffer whole = tokenised(0x1001, "10 print \"hello\"\n20 sys 64802\n30 goto 10");
    for (size_t size = 1; size < whole.size - 1; size++) {
        assert_refused("a.prg", copy_of((ab_bytes){whole.data, size}), "cut off");
    }
    ab_buffer_free(&whole);
}

TEST(random_bytes_are_hardly_ever_a_program) {
    enum { ROUNDS = 1000 };
    ab_buffer noise = patterned_bytes(ROUNDS + 1000);
    unsigned accepted = 0;
    for (size_t i = 0, culprit; i < ROUNDS; i++) {
        ab_file file = {.name = "noise.prg", .content = {noise.data + i, 1000}};
        ab_start *start = ab_start_plan(&file, 1, &(ab_config){0}, true, &culprit, NULL);
        accepted += start != NULL;
        ab_start_destroy(start);
    }
    assert_in_range(accepted, 0, 2);
    ab_buffer_free(&noise);
}

static ab_machine *launch(void **state, const ab_file *files, size_t count, bool autostart) {
    ab_config wanted = test_config("vic20", firmware_of(state), "");
    ab_start *start = plan(files, count, &wanted, autostart);
    ab_machine *machine = create_machine(ab_start_config(start));
    size_t culprit;
    assert_true(ab_start_apply(start, machine, &culprit, NULL));
    ab_start_destroy(start);
    return machine;
}

static void assert_prints_ok(void **state, const char *name, ab_buffer content) {
    ab_file file = file_of(name, &content);
    ab_machine *machine = launch(state, &file, 1, true);
    run_until_text(machine, "OK", 30);
    ab_machine_destroy(machine);
    ab_buffer_free(&content);
}

static void every_format_starts(void **state) {
    test_config("vic20", firmware_of(state), ""); /* skips before anything is allocated */
    const char *listing = "10 goto 30\n20 end\n30 print\"o\";\"k\"";
    ab_buffer program = tokenised(0x1001, listing);
    ab_buffer wrapped = {0};
    p00_append(&wrapped, &(P00File){.name = test_name("A"), .content = ab_buffer_bytes(&program)});
    assert_prints_ok(state, "a.p00", wrapped);
    assert_prints_ok(state, "a.prg", program);
    assert_prints_ok(state, "a.bas", listing_of(listing, 200));
    assert_prints_ok(state, "a.prg", tokenised(0x2001, listing));
    assert_prints_ok(state, "a.prg", with_code(0x1001, 4621, 100));
    assert_prints_ok(state, "a.prg", program_at(0x1C00, LITERAL(PRINT_OK), 0));
    assert_prints_ok(state, "a.prg", program_at(0xA000, LITERAL(CARTRIDGE PRINT_OK), 0x2000));
    assert_prints_ok(state, "a.d64", disk_with("#\xC1,\"", tokenised(0x0401, listing)));
    assert_prints_ok(state, "a.d64", disk_with("CODE", program_at(0x6000, LITERAL(PRINT_OK), 0)));
    assert_prints_ok(state, "a.d64",
                     disk_with("ROM", program_at(0xA000, LITERAL(CARTRIDGE PRINT_OK), 0)));
    ab_buffer hooked = program_at(0x02A8, LITERAL(PRINT_OK), 0x0302 - 0x02A8);
    ab_buffer_append(&hooked, "\xA8\x02", 2); /* BASIC's main loop */
    assert_prints_ok(state, "a.d64", disk_with("BOOT", copy_of(ab_buffer_bytes(&hooked))));
    assert_prints_ok(state, "a.prg", hooked);
    assert_prints_ok(state, "a.t64", t64_with(with_code(0x1201, 4621, 100)));
    assert_prints_ok(state, "a.tap", tap_with(tokenised(0x1001, listing), false));
}

static void several_files_each_find_their_place(void **state) {
    test_config("vic20", firmware_of(state), "");
    ab_buffer contents[] = {
        blank_disk().image,
        disk_with("ON NINE", copy_of(LITERAL("42\r"))),
        program_at(0x1D00, LITERAL("\x07"), 0),
        listing_of("10 open2,9,2,\"on nine\":input#2,a:print a*peek(7424)", 0),
    };
    ab_file files[] = {file_of("a.d64", &contents[0]), file_of("b.d64", &contents[1]),
                       file_of("data.prg", &contents[2]), file_of("main.bas", &contents[3])};
    ab_machine *machine = launch(state, files, COUNT_OF(files), true);
    run_until_text(machine, " 294", 10);
    ab_machine_destroy(machine);

    machine = launch(state, files, COUNT_OF(files), false);
    type_text(machine, "");
    run_seconds(machine, 1);
    assert_false(ab_machine_screen_shows(machine, "RUN"));
    assert_int_equal(ab_machine_peek(machine, 0x1D00), 7);
    assert_string_equal(ab_machine_media_name(machine, "drive9"), "b.d64");
    ab_machine_destroy(machine);

    files[2] = files[0];
    size_t culprit;
    assert_null(ab_start_plan(files, COUNT_OF(files), &(ab_config){0}, true, &culprit, NULL));
    assert_int_equal(culprit, 2);
    for (size_t i = 0; i < COUNT_OF(contents); i++) {
        ab_buffer_free(&contents[i]);
    }
}

TEST(an_archives_best_member_is_chosen) {
    ab_buffer contents[] = {
        copy_of(LITERAL("Read me.\n")),
        listing_of("10 print", 0),
        tokenised(0x1001, "10 print"),
        program_at(0x6000, LITERAL(""), 0x2000),
        program_at(0xA000, LITERAL(CARTRIDGE), 0x2000),
        disk_with("GAME", tokenised(0x1001, "10 print")),
    };
    static const char *const names[] = {"readme.txt",    "game.bas",      "game.prg",
                                        "game-6000.prg", "game-a000.prg", "game.d64"};
    static const size_t counts[] = {0, 1, 1, 1, 2, 1};
    static const size_t firsts[] = {0, 1, 2, 2, 4, 5};
    ab_file files[COUNT_OF(names)];
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        files[i] = file_of(names[i], &contents[i]);
        size_t chosen[AB_MAX_CHOSEN_FILES] = {0};
        assert_int_equal(ab_choose_files(files, i + 1, chosen, NULL), counts[i]);
        assert_int_equal(chosen[0], firsts[i]);
        assert_int_equal(chosen[1], counts[i] == 2 ? 3 : 0);
    }
    for (size_t i = 0; i < COUNT_OF(contents); i++) {
        ab_buffer_free(&contents[i]);
    }
}

static void assert_plain_text(const char *text) {
    for (; *text; text++) {
        assert_true((uint8_t)*text >= ' ' && *text != 0x7F);
    }
}

TEST(a_disk_is_described_with_its_directory) {
    ab_buffer image = disk_with("\x93GAME\x1B\xC1", with_code(0x1201, 4621, 600));
    ab_file file = file_of("a.d64", &image);
    ab_file_info info;
    assert_true(ab_file_describe(&file, &info, NULL));
    assert_string_equal(info.format, "d64");
    assert_string_equal(info.machine, "vic20");
    assert_string_equal(info.fields[0].text, "TEST");
    assert_string_equal(info.fields[4].key, "blocks_free");
    assert_int_equal(info.fields[4].number, 661);
    assert_int_equal(info.entry_count, 1);
    assert_string_equal(info.entries[0].name, "GAME♠");
    assert_string_equal(info.entries[0].type, "prg");
    assert_int_equal(info.entries[0].size, 600);
    assert_int_equal(info.entries[0].load_address, 0x1201);
    ab_file_info_free(&info);
    ab_buffer_free(&image);
}

static void look_at_everything(const ab_file *file) {
    ab_file_info info;
    ab_error error = {""};
    bool is_described = ab_file_describe(file, &info, &error);
    assert_true(is_described || error.message[0]);
    for (size_t i = 0; is_described && i < info.entry_count; i++) {
        assert_plain_text(info.entries[i].name);
    }
    if (is_described) {
        ab_file_info_free(&info);
    }
    size_t culprit;
    ab_start *start = ab_start_plan(file, 1, &(ab_config){0}, true, &culprit, &error);
    assert_true(start || error.message[0]);
    assert_plain_text(error.message);
    for (size_t i = 0; start && ab_start_guess(start, i); i++) {
        assert_plain_text(ab_start_guess(start, i));
    }
    ab_start_destroy(start);
}

TEST(mutated_files_get_an_answer_in_plain_text) {
    const char *listing = "10 dim a$(3,4):load\"game\",8:poke 7680,1\n20 sys(4200)";
    struct {
        ab_buffer content;
        size_t from; /* the stretch that matters */
        size_t size;
    } samples[] = {
        {tokenised(0x1001, listing), 0, 50},
        {program_at(0xA000, LITERAL(CARTRIDGE), 0x1000), 0, 12},
        {t64_with(tokenised(0x1001, listing)), 0x20, 0x60},
        {disk_with("GAME", tokenised(0x1001, listing)), 0x16600, 64},
        {disk_with("GAME", tokenised(0x1001, listing)), 0x15000, 50},
        {resized(copy_of(LITERAL("VIC20 CARTRIDGE \0\0\0\x40\1\0\0\0\0\0\0\0\0\0\0\0"
                                 "A TITLE OF THIRTY-TWO CHARACTERS"
                                 "CHIP\0\0\x08\x10\0\0\0\0\xA0\0\x08\0")),
                 0x850),
         0x10, 0x40},
    };
    uint32_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        for (unsigned round = 0; round < 120; round++) {
            ab_buffer mutant = copy_of(ab_buffer_bytes(&samples[i].content));
            for (unsigned change = 0; change <= round % 4; change++) {
                mutant.data[samples[i].from + next_random(&seed) % samples[i].size] =
                    (uint8_t)(next_random(&seed) % (round % 3 ? 256 : 20));
            }
            mutant.size -= round % 5 == 0 ? next_random(&seed) % mutant.size : 0;
            ab_file file = file_of("mutant.prg", &mutant);
            look_at_everything(&file);
            ab_buffer_free(&mutant);
        }
        ab_buffer_free(&samples[i].content);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(memory_follows_from_the_program),
        cmocka_unit_test(a_listing_gets_the_smallest_memory_that_suits_it),
        cmocka_unit_test(names_give_hints_that_the_content_allows),
        cmocka_unit_test(what_the_user_sets_is_kept),
        cmocka_unit_test(the_right_program_on_a_disk_is_started),
        cmocka_unit_test(a_font_loader_is_followed_by_its_game),
        cmocka_unit_test(bad_files_are_refused_with_the_cause),
        cmocka_unit_test(basic_that_is_cut_anywhere_is_refused),
        cmocka_unit_test(random_bytes_are_hardly_ever_a_program),
        ON_BOTH_FIRMWARES(every_format_starts),
        ON_BOTH_FIRMWARES(several_files_each_find_their_place),
        cmocka_unit_test(an_archives_best_member_is_chosen),
        cmocka_unit_test(a_disk_is_described_with_its_directory),
        cmocka_unit_test(mutated_files_get_an_answer_in_plain_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
