/* The calls with which a family fills in a file's facts. */
#ifndef AUTOSTART_DESCRIBE_H
#define AUTOSTART_DESCRIBE_H

#include "autostart/inspect.h"

ab_file_field *describe_text(ab_file_info *info, const char *key, const char *format, ...)
    PRINTF_LIKE(3);
void describe_number(ab_file_info *info, const char *key, size_t number);
void describe_address(ab_file_info *info, const char *key, size_t address);
void describe_flag(ab_file_info *info, const char *key, bool flag);
void describe_file_count(ab_file_info *info, size_t count, size_t damaged);
/* `entries` holds ab_file_entry. */
void describe_entry(ab_buffer *entries, const char *name, const char *type, size_t size,
                    int32_t blocks, int32_t address);

bool cbm_describe(const Inspection *inspection, ab_file_info *info, ab_buffer *entries,
                  ab_error *error);
void cpc_describe(const Inspection *inspection, ab_file_info *info, ab_buffer *entries);

#endif
