#include "autostart/inspect.h"

#include <stdlib.h>

#include "autostart/cpc_inspect.h"

static bool inspect_state(Inspection *inspection, ab_error *error) {
    ab_config config;
    if (!ab_state_config(inspection->file->content, &config, error)) {
        return false;
    }
    inspection->machine = config.model->name;
    return true;
}

bool inspect_file(const ab_file *file, Family family, Inspection *inspection, ab_error *error) {
    *inspection = (Inspection){.file = file, .name = file->name ? file->name : ""};
    if (file->folder) {
        inspection->format = FORMAT_FOLDER;
        return true;
    }
    if (!inspect_format(inspection->name, file->content, family, &inspection->format, error)) {
        return false;
    }
    switch (format_facts[inspection->format].family) {
    case FAMILY_CBM: return cbm_unpack(inspection, error);
    case FAMILY_CPC: return cpc_unpack(inspection, error);
    default: return inspect_state(inspection, error);
    }
}

void inspection_free(Inspection *inspection) {
    for (size_t i = 0; i < inspection->member_count; i++) {
        ab_buffer_free(&inspection->members[i].content);
    }
    free(inspection->members);
    cpc_contents_free(inspection->cpc);
    *inspection = (Inspection){0};
}
