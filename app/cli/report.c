#include "cli/report.h"

#include "host/text.h"

json_t *report_string(const char *text) {
    if (!text) {
        return json_null();
    }
    ab_buffer printable = {0};
    text_append_printable(&printable, text);
    json_t *string = json_string(ab_buffer_text(&printable));
    ab_buffer_free(&printable);
    return string;
}

const char *report_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

long long report_number(const json_t *object, const char *key) {
    return json_integer_value(json_object_get(object, key));
}

void report_print(json_t *report, const Settings *settings, void (*print_text)(const json_t *)) {
    if (settings->json) {
        json_dumpf(report, stdout, JSON_INDENT(2));
        putchar('\n');
    } else {
        print_text(report);
    }
    json_decref(report);
}
