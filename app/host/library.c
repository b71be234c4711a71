#include "host/library.h"

#include <dlfcn.h>
#include <string.h>

bool library_load(Library *library, ab_error *error) {
    if (library->loaded) {
        return true;
    }
    void *handle = dlopen(library->name, RTLD_LAZY);
    if (!handle) {
        handle = dlopen(library->build_path, RTLD_LAZY);
    }
    if (!handle) {
        return REFUSE(error, "%s is needed, and cannot be loaded: %s", library->name, dlerror());
    }
    for (size_t i = 0; i < library->symbol_count; i++) {
        void *address = dlsym(handle, library->symbols[i].name);
        if (!address) {
            return REFUSE(error, "%s is too old: it lacks %s", library->name,
                          library->symbols[i].name);
        }
        memcpy(library->symbols[i].pointer, &address, sizeof address);
    }
    library->loaded = true;
    return true;
}
