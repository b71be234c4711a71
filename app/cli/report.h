/* A command that reports builds one JSON value, and prints either that or text made from it. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "host/settings.h"

#include <jansson.h>

/* A JSON string without control codes or malformed bytes; null for NULL. */
json_t *report_string(const char *text);
/* The member as text: empty if it is absent or no string. */
const char *report_text(const json_t *object, const char *key);
long long report_number(const json_t *object, const char *key);
/* Prints the report, and releases it. */
void report_print(json_t *report, const Settings *settings, void (*print_text)(const json_t *));

#endif
