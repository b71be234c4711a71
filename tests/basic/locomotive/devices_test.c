/* BASIC's statements with real keys, sound queues, tapes and discs. */
#include "basic/text/locomotive_keywords.h"
#include "support/cpc_transcript.h"

static ab_machine *start_with_media(ab_firmware firmware) {
    ab_config config = test_config("cpc6128", firmware, "");
    ab_machine *machine = cpc_transcript_machine(&config);
    run_until_ready(machine, 10);
    return machine;
}

static void tap_key(ab_machine *machine, const char *name) {
    assert_true(ab_machine_key(machine, name, true));
    run_seconds(machine, 0.1);
    assert_true(ab_machine_key(machine, name, false));
    run_seconds(machine, 0.3);
}

static void keys_and_joysticks_are_read(void **state) {
    ab_machine *machine = boot_cpc("cpc6128", firmware_of(state), "");
    type_text(machine, "a$=\"\":while a$=\"\":a$=inkey$:wend:?a$;inkey(47);joy(0);joy(1)\n");
    run_seconds(machine, 0.2);
    ab_machine_joystick(machine, 0, AB_JOYSTICK_LEFT);
    run_until_text(machine, "-1  4  0", 1);
    ab_machine_joystick(machine, 0, 0);
    type_text(machine, "key def 47,0,128:key 0,\"?inkey(47)+7\"+chr$(13)\n");
    run_seconds(machine, 0.3);
    assert_true(ab_machine_key(machine, "space", true));
    run_until_text(machine, "\n 7", 1);
    ab_machine_destroy(machine);
}

static void escape_breaks_input_and_cont_asks_again(void **state) {
    ab_machine *machine = boot_cpc("cpc6128", firmware_of(state), "");
    type_text(machine, "10 input\"n\";a:?a*2\nrun\n");
    run_seconds(machine, 0.2);
    tap_key(machine, "esc");
    tap_key(machine, "esc");
    assert_screen_shows(machine, "Break in 10");
    type_text(machine, "cont\n21\n");
    run_until_text(machine, "n? 21\n 42", 1);
    ab_machine_destroy(machine);
}

static void a_full_sound_queue_waits_and_serves_events(void **state) {
    ab_machine *machine = boot_cpc("cpc6128", firmware_of(state), "");
    type_text(machine, "10 after 10 gosub 30:for i=1 to 6:sound 1,99,50:next\n"
                       "20 ?\"done\";i:end\n30 ?\"event\";i:return\nrun\n");
    run_until_text(machine, "event 6\ndone 7", 2);
    ab_machine_destroy(machine);
}

static void escape_pauses_a_listing_and_then_ends_it(void **state) {
    ab_machine *machine = start_with_media(firmware_of(state));
    type_text(machine, "openout\"a\":for i=1 to 200:?#9,i\"end\":next:closeout:load\"a\"\nlist\n");
    run_until_text(machine, "5 END", 30);
    tap_key(machine, "esc");
    run_seconds(machine, 10);
    assert_screen_shows(machine, "\n1 END");
    tap_key(machine, "esc");
    assert_screen_shows(machine, "END\nBreak\nReady");
    ab_machine_destroy(machine);
}

static void pass_medium(ab_machine *from, ab_machine *to, const char *slot) {
    ab_buffer image = {0};
    assert_true(ab_machine_export(from, slot, &image, NULL));
    assert_true(ab_machine_insert(to, slot, ab_machine_media_name(from, slot),
                                  ab_buffer_bytes(&image), false, NULL));
    ab_buffer_free(&image);
}

/* A program chains a protected one, which merges a text that reads data and runs machine code. */
static void write_files(ab_machine *machine) {
    static const char *const commands[] = {
        "10 a$=\"one\":chain\"!b\"\nsave\"!a\"\n",
        "10 b=2:chain merge\"!c\",20\nsave\"!b\",p\n",
        "10\n20 openin\"!d\":input#9,c$,d:?a$;b;c$;d:call &bb06:run\"!e\"\nsave\"!c\",a\n",
        "openout\"!d\":write#9,\"th,ree\",4:closeout\n",
        /* LD A,'*': CALL TXT OUTPUT: JR to the start */
        "for i=0 to 6:poke &9000+i,val(\"&\"+mid$(\"3E2ACD5ABB18F9\",i*2+1,2)):next\n",
        "save\"!e\",b,&9000,7,&9000\n",
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        type_text(machine, commands[i]);
        run_seconds(machine, 0.2);
        run_until_ready(machine, 60);
    }
}

static void pass_files(ab_firmware writer, ab_firmware reader, const char *slot,
                       const char *setup) {
    ab_machine *to = start_with_media(reader);
    ab_machine *from = start_with_media(writer);
    type_text(from, setup);
    write_files(from);
    pass_medium(from, to, slot);
    type_text(to, setup);
    type_text(to, "run\"!a\"\n");
    run_until_text(to, "one 2 th,ree 4", 120);
    type_text(to, " ");
    run_until_text(to, "**********", 60);
    ab_machine_destroy(from);
    ab_machine_destroy(to);
}

static void pass_files_on_both_media(ab_firmware writer, ab_firmware reader) {
    /* A skip at the second machine would leak the first. */
    if (writer == AB_FIRMWARE_ORIGINAL && !have_original_roms("cpc6128")) {
        skip();
    }
    pass_files(writer, reader, "drivea", "|disc\n");
    pass_files(writer, reader, "tape", "|tape:speed write 1\n");
}

static void files_reach_the_built_in_firmware(void **state) {
    pass_files_on_both_media(firmware_of(state), AB_FIRMWARE_BUILTIN);
}

TEST(files_reach_the_original) {
    pass_files_on_both_media(AB_FIRMWARE_BUILTIN, AB_FIRMWARE_ORIGINAL);
}

TEST(every_statement_and_function_has_a_routine) {
    ab_machine *machine = boot_cpc("cpc6128", AB_FIRMWARE_BUILTIN, "");
    const LocoBasic *basic = &cpc_of(machine)->firmware.basic.basic;
    for (size_t i = 0; i < loco_keyword_count; i++) {
        if (loco_keywords[i].code <= LOCO_TOKEN_CURSOR && !basic->forms[loco_keywords[i].code]) {
            fail_msg("%s has none", loco_keywords[i].spelling);
        }
    }
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(keys_and_joysticks_are_read),
        ON_BOTH_FIRMWARES(escape_breaks_input_and_cont_asks_again),
        ON_BOTH_FIRMWARES(a_full_sound_queue_waits_and_serves_events),
        ON_BOTH_FIRMWARES(escape_pauses_a_listing_and_then_ends_it),
        ON_BOTH_FIRMWARES(files_reach_the_built_in_firmware),
        cmocka_unit_test(files_reach_the_original),
        cmocka_unit_test(every_statement_and_function_has_a_routine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
