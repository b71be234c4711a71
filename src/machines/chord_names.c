#include "machines/chord_names.h"

#include <ctype.h>
#include <string.h>

static bool spells(const char *name, size_t length, const char *word) {
    for (size_t i = 0; i < length; i++) {
        if (word[i] == '\0' || tolower((unsigned char)name[i]) != word[i]) {
            return false;
        }
    }
    return word[length] == '\0';
}

static Chord single_name(const ab_machine *machine, const char *name, size_t length) {
    const ab_model *model = &machine->type->model;
    bool is_shift = spells(name, length, "shift");
    for (unsigned key = 0; key < model->key_count; key++) {
        const char *label = model->keys[key].name;
        if (spells(name, length, label) || (is_shift && strcmp(label, "left-shift") == 0)) {
            return chord_with(0, key);
        }
    }
    const MachineInput *input = machine->type->input;
    if (length == 1 && (unsigned char)name[0] < 0x80) {
        return input->character_chord(machine, (unsigned char)name[0]);
    }
    return input->named_chord ? input->named_chord(name, length) : 0;
}

/* 0 if either is, or if they are too many keys together. */
static Chord joined(Chord first, Chord second) {
    for (Chord rest = second; rest != 0; rest >>= 8) {
        first = first >> 24 ? 0 : first << 8;
    }
    return first && second ? first | second : 0;
}

Chord chord_from_name(const ab_machine *machine, const char *name, size_t length) {
    Chord chord = 0;
    for (size_t start = 0, end; start < length; start = end + 1) {
        /* The first character of a part may itself be a plus sign. */
        for (end = start + 1; end < length && name[end] != '+';) {
            end++;
        }
        Chord part = single_name(machine, name + start, end - start);
        chord = start == 0 ? part : joined(chord, part);
    }
    return chord;
}
