#include "cli/commands.h"
#include "cli/flags.h"
#include "host/files.h"
#include "host/message.h"
#include "host/signals.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

typedef struct Command {
    const char *word;
    const char *second_word; /* NULL if it has none */
    const char *operands;
    size_t least_files;
    size_t most_files;
    unsigned flag_groups;
    const char *help;
    int (*run)(const Settings *settings);
} Command;

/* The first is meant when none is named. */
static const Command commands[] = {
    {"run", NULL, "[FILE...]", 0, SIZE_MAX, FOR_RUN,
     "start a machine with programs, disks, tapes, cartridges, folders or a state", command_run},
    {"basic", "run", "-m NAME FILE [MEDIA...]", 1, SIZE_MAX, FOR_BASIC,
     "run a BASIC program on stdin and stdout", command_basic_run},
    {"info", NULL, "FILE...", 1, SIZE_MAX, FOR_REPORTS,
     "say what files are, and how they would be started", command_info},
    {"machines", NULL, "", 0, 0, FOR_REPORTS, "list the machines and their options",
     command_machines},
    {"roms", "list", "", 0, 0, FOR_REPORTS | FOR_ROMS,
     "list the known original ROMs, and where they were found", command_roms_list},
    {"roms", "import", "PATH...", 1, SIZE_MAX, FOR_REPORTS,
     "copy the known ROMs from files, folders or archives into the data folder",
     command_roms_import},
};

static void append_usage(ab_buffer *text, const Command *command) {
    append_format(text, "achtbit %s", command->word);
    if (command->second_word) {
        append_format(text, " %s", command->second_word);
    }
    append_format(text, "%s%s [OPTION...]", command->operands[0] ? " " : "", command->operands);
}

static void print_usage(const Command *command) {
    ab_buffer usage = {0};
    append_usage(&usage, command);
    printf("  %s\n      %s\n", ab_buffer_text(&usage), command->help);
    ab_buffer_free(&usage);
}

static void print_help(const Command *command) {
    bool general = command == &commands[0];
    printf("Usage:\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (general || strcmp(commands[i].word, command->word) == 0) {
            print_usage(&commands[i]);
        }
    }
    printf(general ? "  achtbit --help | --version\n\nOptions of run, which is the default:\n"
                   : "\nOptions:\n");
    flags_print_help(command->flag_groups);
    printf("\nExit status: 0 done; 1 the thing asked for did not happen; 2 bad usage or input.\n");
}

static bool is_help(const char *argument) {
    return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static bool looks_like_command(const char *argument) {
    const char *next = argument;
    while (islower((unsigned char)*next)) {
        next++;
    }
    return next != argument && *next == '\0' && !path_exists(argument);
}

/* NULL, after a message, if there is no such command. `*words` is how many arguments name it. */
static const Command *find_command(char **arguments, size_t count, size_t *words) {
    *words = 0;
    if (count == 0) {
        return &commands[0];
    }
    ab_buffer choices = {0};
    const char *second = count > 1 ? arguments[1] : "";
    for (const Command *command = commands; command < commands + COUNT_OF(commands); command++) {
        if (strcmp(command->word, arguments[0]) != 0) {
            continue;
        }
        bool both_match = command->second_word && strcmp(command->second_word, second) == 0;
        if (both_match || !command->second_word || is_help(second)) {
            *words = both_match ? 2 : 1;
            ab_buffer_free(&choices);
            return command;
        }
        append_format(&choices, "%s`%s %s`", choices.size ? " or " : "", command->word,
                      command->second_word);
    }
    if (choices.size > 0) {
        say("unknown command \"%s%s%s\"; try %s", arguments[0], second[0] ? " " : "", second,
            ab_buffer_text(&choices));
        ab_buffer_free(&choices);
        return NULL;
    }
    if (looks_like_command(arguments[0])) {
        say("%s: unknown command, and no such file; --help lists the commands", arguments[0]);
        return NULL;
    }
    return &commands[0];
}

static int run_command(const Command *command, const Settings *settings) {
    if (settings->file_count >= command->least_files &&
        settings->file_count <= command->most_files) {
        return command->run(settings);
    }
    ab_buffer usage = {0};
    append_usage(&usage, command);
    say("%s; usage: %s", settings->file_count ? "too many arguments" : "a file is needed",
        ab_buffer_text(&usage));
    ab_buffer_free(&usage);
    return STATUS_BAD_INPUT;
}

static int dispatch(char **arguments, size_t count) {
    if (count > 0 && strcmp(arguments[0], "--version") == 0) {
        printf("achtbit %s\n", ab_version());
        return STATUS_DONE;
    }
    size_t words;
    const Command *command = find_command(arguments, count, &words);
    if (!command) {
        return STATUS_BAD_INPUT;
    }
    Settings settings = {0};
    int status = STATUS_DONE;
    switch (flags_parse(&settings, command->flag_groups, arguments + words, count - words)) {
    case PARSED_SETTINGS: status = run_command(command, &settings); break;
    case PARSED_HELP: print_help(command); break;
    case PARSED_BADLY: status = STATUS_BAD_INPUT; break;
    }
    ab_buffer_free(&settings.typed);
    return status;
}

int main(int argc, char **argv) {
    int status = dispatch(argv + 1, argc > 0 ? (size_t)argc - 1 : 0);
    if (!flush_results() && status == STATUS_DONE) {
        status = STATUS_FAILED;
    }
    signals_pass_on();
    return status;
}
