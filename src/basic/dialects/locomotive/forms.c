/* Reads a form's list of arguments. Those read so far wait on the stack, under their Progress. */
#include "basic/dialects/locomotive/shortcuts.h"

#include <assert.h>
#include <string.h>

typedef struct Progress {
    const LocoForm *form;
    uint8_t at;    /* in its list */
    uint8_t count; /* of arguments */
} Progress;

void loco_install_forms(Basic *basic, const LocoForm *forms, size_t count) {
    for (size_t i = 0; i < count; i++) {
        assert(forms[i].key < LOCO_MAX_FORMS && !loco_of(basic)->forms[forms[i].key]);
        loco_of(basic)->forms[forms[i].key] = &forms[i];
    }
}

static uint8_t current_item(const Progress *progress) {
    return (uint8_t)progress->form->arguments[progress->at];
}

static bool is_argument(uint8_t item) {
    return (item >= 'a' && item <= 'z') || item == '#' || basic_is_digit(item);
}

/* Returns the item's number, if it is one. */
static int pass_item(Progress *progress) {
    int number = 0;
    if (!basic_is_digit(current_item(progress))) {
        progress->at++;
        return 0;
    }
    for (; basic_is_digit(current_item(progress)); progress->at++) {
        number = number * 10 + current_item(progress) - '0';
    }
    return number;
}

static void push_argument(Basic *basic, Progress *progress, unsigned value, bool given) {
    basic_push16(basic, value);
    basic_push8(basic, given);
    progress->count++;
}

static void omit_item(Basic *basic, Progress *progress) {
    if (is_argument(current_item(progress))) {
        push_argument(basic, progress, 0, false);
    }
    pass_item(progress);
}

/* False if the list ends here. */
static bool omit_option(Basic *basic, Progress *progress) {
    if (!strchr(progress->form->arguments + progress->at, ']')) {
        return false;
    }
    while (current_item(progress) != ']') {
        omit_item(basic, progress);
    }
    return true;
}

static void run_routine(Basic *basic, const Progress *progress) {
    LocoBasic *loco = loco_of(basic);
    memset(loco->arguments, 0, sizeof loco->arguments);
    loco->given = 0;
    loco->form_data = progress->form->data;
    for (unsigned number = MIN(progress->count, LOCO_MAX_ARGUMENTS); number-- > 0;) {
        loco->given |= (basic_pop8(basic) & 1U) << number;
        loco->arguments[number] = basic_pop16(basic);
    }
    if (!basic_failed(basic)) {
        progress->form->routine(basic);
    }
}

/* Takes an item that is no argument. False if the list ends here. */
static bool take_syntax(Basic *basic, Progress *progress) {
    uint8_t item = current_item(progress);
    progress->at++;
    switch (item) {
    case '[': return basic_accept(basic, ',') || omit_option(basic, progress);
    case '{': return !loco_at_end(basic) || omit_option(basic, progress);
    case ']': break;
    case '.': loco_expect_end(basic); break;
    case '?':
        if (basic_current(basic) == ',') {
            omit_item(basic, progress);
        }
        break;
    default: basic_expect(basic, item);
    }
    return true;
}

static void read_list(Basic *basic, Progress *progress) {
    for (uint8_t item = current_item(progress); item != 0; item = current_item(progress)) {
        if (!is_argument(item)) {
            if (!take_syntax(basic, progress)) {
                break;
            }
        } else if (item == 'l') {
            push_argument(basic, progress, loco_take_line(basic), true);
            progress->at++;
        } else if (item == '#' && !basic_accept(basic, '#')) {
            omit_item(basic, progress);
        } else {
            basic_push16(basic, progress->form->key);
            basic_push8(basic, progress->at);
            basic_push8(basic, progress->count);
            loco_evaluate_for(basic, STEP_ARGUMENT_READ);
            return;
        }
    }
    run_routine(basic, progress);
}

static unsigned convert_argument(Basic *basic, Progress *progress) {
    uint8_t item = current_item(progress);
    int limit = pass_item(progress);
    switch (item) {
    case 'v': return 0;
    case 'r': loco_convert(basic, LOCO_REAL); return 0;
    case 's': basic_require(basic, BASIC_STRING); return basic->value.string;
    case 'i': return (uint16_t)loco_integer(basic);
    case 'u': return loco_address(basic);
    case 'p': return loco_integer_in(basic, 0, INT16_MAX);
    case 'b': return loco_integer_in(basic, 0, UINT8_MAX);
    case 'n': return loco_integer_in(basic, 1, UINT8_MAX);
    case '#': {
        unsigned stream = loco_integer_in(basic, 0, LOCO_FILE_STREAM);
        if (!basic_accept(basic, ',')) {
            loco_expect_end(basic);
        }
        return stream;
    }
    default: return loco_integer_in(basic, 0, limit - 1);
    }
}

static const LocoForm *form_of(Basic *basic, unsigned key) {
    return key < LOCO_MAX_FORMS ? loco_of(basic)->forms[key] : NULL;
}

static void take_argument(Basic *basic) {
    Progress progress = {.count = basic_pop8(basic)};
    progress.at = basic_pop8(basic);
    progress.form = form_of(basic, basic_pop16(basic));
    /* A program may have overwritten the stack. */
    if (!progress.form || !progress.form->arguments ||
        progress.at >= strlen(progress.form->arguments)) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
        return;
    }
    push_argument(basic, &progress, convert_argument(basic, &progress), true);
    read_list(basic, &progress);
}

void loco_begin_form(Basic *basic, unsigned key) {
    const LocoForm *form = form_of(basic, key);
    if (UNLIKELY(!form)) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
    } else if (form->arguments) {
        read_list(basic, &(Progress){.form = form});
    } else {
        loco_of(basic)->form_data = form->data;
        form->routine(basic);
    }
}

void loco_install_arguments(Basic *basic) {
    basic_install_private_steps(basic, &(BasicStep){STEP_ARGUMENT_READ, take_argument, false}, 1);
}
