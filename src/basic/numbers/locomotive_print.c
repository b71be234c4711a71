/* From numbers to text, free or in a field. */
#include <stdlib.h>
#include <string.h>

#include "basic/numbers/locomotive_float_steps.h"
#include "basic/numbers/locomotive_text.h"

/* What the original's steps take. It finds the digits by doubling in decimal, bit by bit. */
enum {
    START_US = 280,
    BIT_US = 14,
    BIT_AND_TWO_DIGITS_US = 6,
    CHARACTER_US = 16,
    FRACTION_US = 200,
    FIELD_US = 200,
};

/* The number is `text` times ten to the power of `exponent`, until the point is put in. From then
 * on, `whole` characters come before the point. */
typedef struct Figures {
    char text[LOCOMOTIVE_FIELD_TEXT_SIZE];
    int length;
    int whole;
    int exponent;
    bool negative;
} Figures;

static void insert(Figures *figures, int at, char character, int count) {
    memmove(figures->text + at + count, figures->text + at, (size_t)(figures->length - at));
    memset(figures->text + at, character, (size_t)count);
    figures->length += count;
}

static void append(Figures *figures, char character) {
    figures->text[figures->length++] = character;
}

static void prepend(Figures *figures, char character) {
    insert(figures, 0, character, 1);
    figures->whole++;
}

/* Zero has no digits. */
static Figures figures_of(LocomotiveNumber number, NumberWork *work) {
    LocomotiveDecimal decimal = {(uint32_t)abs(number.integer), 0, number.integer < 0};
    if (number.is_real) {
        locomotive_spend(work, LOCOMOTIVE_JUMP_US);
        decimal = locomotive_decimal(number.real, work);
    }
    Figures figures = {.exponent = decimal.exponent, .negative = decimal.negative};
    for (uint32_t rest = decimal.digits; rest > 0; rest /= 10) {
        figures.length++;
    }
    uint32_t rest = decimal.digits;
    for (int i = figures.length; i-- > 0; rest /= 10) {
        figures.text[i] = (char)('0' + rest % 10);
    }
    unsigned bits = 31 - (unsigned)__builtin_clz(decimal.digits | 1);
    unsigned pairs = (unsigned)(figures.length + 3) / 2;
    locomotive_spend(work, START_US + bits * (BIT_US + pairs * BIT_AND_TWO_DIGITS_US));
    return figures;
}

static void drop_last_zeros(Figures *figures, int most) {
    for (; most > 0 && figures->text[figures->length - 1] == '0'; most--) {
        figures->length--;
        figures->exponent++;
    }
}

/* Makes `whole` the number of digits before the point, with zeros in front of a small number. */
static void find_point(Figures *figures) {
    figures->whole = figures->length + figures->exponent;
    if (figures->whole < 0) {
        insert(figures, 0, '0', MIN(-figures->whole, LOCOMOTIVE_MOST_PLACES));
        figures->whole = 0;
    }
}

/* Cuts or pads to that many decimals. True if a carry has made the whole part longer. */
static bool round_to(Figures *figures, int decimals) {
    int length = figures->whole + decimals;
    if (length >= figures->length) {
        insert(figures, figures->length, '0',
               MIN(length, LOCOMOTIVE_MOST_PLACES) - figures->length);
        return false;
    }
    figures->length = length;
    if (figures->text[length] < '5') {
        return false;
    }
    while (length-- > 0) {
        if (figures->text[length]++ != '9') {
            return false;
        }
        figures->text[length] = '0';
    }
    prepend(figures, '1');
    return true;
}

static void insert_point(Figures *figures) {
    insert(figures, figures->whole, '.', 1);
}

/* Has `whole` digits come before the point, and rounds. */
static void round_mantissa(Figures *figures, int whole, int decimals) {
    figures->exponent += figures->length - whole;
    figures->whole = whole;
    if (round_to(figures, decimals)) {
        figures->length--;
        figures->whole--;
        figures->exponent++;
    }
}

static void append_exponent(Figures *figures) {
    int magnitude = abs(figures->exponent);
    append(figures, 'E');
    append(figures, figures->exponent < 0 ? '-' : '+');
    append(figures, (char)('0' + magnitude / 10));
    append(figures, (char)('0' + magnitude % 10));
}

static size_t finish(const Figures *figures, char *text, NumberWork *work) {
    size_t length = (size_t)figures->length;
    locomotive_spend(work, (unsigned)length * CHARACTER_US);
    memcpy(text, figures->text, length);
    text[length] = '\0';
    return length;
}

/* A number has an exponent if it would take more than nine digits without. */
static void lay_out_freely(Figures *figures, int most_digits_with_exponent) {
    int digits = figures->length;
    drop_last_zeros(figures, -figures->exponent);
    if (figures->exponent <= 0 && -figures->exponent <= digits) {
        find_point(figures);
        if (figures->exponent < 0) {
            insert_point(figures);
        }
        if (figures->whole == 0) {
            prepend(figures, '0');
        }
        return;
    }
    drop_last_zeros(figures, figures->length);
    round_mantissa(figures, 1, MIN(figures->length, most_digits_with_exponent) - 1);
    if (figures->length > 1) {
        insert_point(figures);
    }
    append_exponent(figures);
}

static Figures free_figures(LocomotiveNumber number, int most_digits_with_exponent,
                            NumberWork *work) {
    Figures figures = figures_of(number, work);
    locomotive_spend(work, figures.exponent != 0 ? FRACTION_US : 0);
    lay_out_freely(&figures, most_digits_with_exponent);
    if (figures.negative) {
        prepend(&figures, '-');
    }
    return figures;
}

size_t locomotive_print(LocomotiveNumber number, char text[NUMBER_TEXT_SIZE], NumberWork *work) {
    Figures figures = free_figures(number, 6, work);
    if (!figures.negative) {
        prepend(&figures, ' ');
    }
    return finish(&figures, text, work);
}

size_t locomotive_print_in_full(LocomotiveNumber number, char text[NUMBER_TEXT_SIZE],
                                NumberWork *work) {
    Figures figures = free_figures(number, 9, work);
    return finish(&figures, text, work);
}

/* The places before the point that are left for digits, which may be fewer than none. */
static int room_for_digits(const LocomotiveField *field, bool negative) {
    bool sign_leads = !field->sign_follows && (field->has_exponent || negative);
    return field->width - (field->currency != 0) - sign_leads;
}

/* False if the field has no room for a digit, and has been widened. */
static bool lay_out_with_exponent(Figures *figures, const LocomotiveField *field) {
    int room = room_for_digits(field, figures->negative);
    int whole = MAX(room, 0);
    int decimals = field->decimals;
    bool too_narrow = whole == 0 && decimals == 0;
    if (too_narrow) {
        decimals = field->has_point;
        whole = !field->has_point;
    }
    if (field->has_commas) {
        whole -= whole / 4;
    }
    round_mantissa(figures, figures->length == 0 ? 0 : whole, decimals);
    if (field->has_point) {
        insert_point(figures);
    }
    append_exponent(figures);
    return room >= 0 && !too_narrow;
}

static void lay_out_fixed(Figures *figures, const LocomotiveField *field) {
    find_point(figures);
    round_to(figures, field->decimals);
    if (field->has_point) {
        insert_point(figures);
    }
}

static void insert_commas(Figures *figures) {
    for (int at = figures->whole - 3; at > 0; at -= 3) {
        insert(figures, at, ',', 1);
        figures->whole++;
    }
}

/* What has been rounded to nothing has no sign. */
static void lead_with_zero(Figures *figures, const LocomotiveField *field) {
    figures->text[figures->length] = '\0';
    if (strspn(figures->text, ".0") == (size_t)figures->length) {
        figures->negative = false;
    }
    if (room_for_digits(field, figures->negative) > 0) {
        prepend(figures, '0');
    }
}

static void add_sign(Figures *figures, const LocomotiveField *field) {
    const char *sign = figures->negative ? "-" : field->shows_plus ? "+" : " ";
    if (field->sign_follows) {
        append(figures, *sign);
    } else if (*sign != ' ') {
        prepend(figures, *sign);
    }
}

size_t locomotive_print_field(LocomotiveNumber number, const LocomotiveField *field,
                              char text[LOCOMOTIVE_FIELD_TEXT_SIZE], NumberWork *work) {
    if (field->width + field->has_point + field->decimals > LOCOMOTIVE_MOST_PLACES) {
        number_fail(work, NUMBER_ILLEGAL_QUANTITY);
        return finish(&(Figures){0}, text, work);
    }
    Figures figures = figures_of(number, work);
    LocomotiveField form = *field;
    bool fits = form.has_exponent || figures.length + figures.exponent <= LOCOMOTIVE_MOST_PLACES;
    form.has_exponent |= !fits;
    locomotive_spend(work, FIELD_US);
    if (form.has_exponent) {
        fits &= lay_out_with_exponent(&figures, &form);
    } else {
        lay_out_fixed(&figures, &form);
    }
    if (form.has_commas) {
        insert_commas(&figures);
    }
    if (figures.whole == 0) {
        lead_with_zero(&figures, &form);
    }
    if (form.currency) {
        prepend(&figures, form.currency);
    }
    add_sign(&figures, &form);
    if (figures.whole <= form.width) {
        insert(&figures, 0, form.fills_with_stars ? '*' : ' ', form.width - figures.whole);
    }
    if (!fits || figures.whole > form.width) {
        prepend(&figures, '%');
    }
    return finish(&figures, text, work);
}
