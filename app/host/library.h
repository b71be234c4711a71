/* Shared libraries that are loaded on first use. Linked in, SDL2, libarchive and libsndfile would
 * bring some sixty others, and every headless run would pay for them in time and memory.
 *
 * List the functions once, as `#define FUNCTIONS(F) F(sf_open) F(sf_close)`, and make a struct of
 * pointers and its table of symbols from the list. */
#ifndef HOST_LIBRARY_H
#define HOST_LIBRARY_H

#include "host/common.h"

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a declarator */
#define LIBRARY_POINTER(function) __typeof__(function) *function;

typedef struct LibrarySymbol {
    const char *name;
    void *pointer; /* where its address goes */
} LibrarySymbol;

typedef struct Library {
    const char *name;       /* as the system's loader knows it */
    const char *build_path; /* where it was when the program was built */
    const LibrarySymbol *symbols;
    size_t symbol_count;
    bool loaded;
} Library;

bool library_load(Library *library, ab_error *error);

#endif
