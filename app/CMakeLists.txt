pkg_check_modules(LINKED_LIBRARIES REQUIRED IMPORTED_TARGET libpng jansson)

# Everything but main(), so that the tests can link it.
file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS *.c)
list(FILTER program_sources EXCLUDE REGEX "/cli/main\\.c$")
add_library(achtbit_host STATIC ${program_sources})
target_include_directories(achtbit_host PUBLIC .)
target_compile_definitions(achtbit_host PUBLIC _XOPEN_SOURCE=700 _DEFAULT_SOURCE _DARWIN_C_SOURCE)
target_link_libraries(achtbit_host PUBLIC libachtbit PkgConfig::LINKED_LIBRARIES ${CMAKE_DL_LIBS})

# These are loaded on first use (host/library.h): the build takes only their headers and places.
foreach(package sdl2 libarchive sndfile)
    string(TOUPPER ${package} prefix)
    pkg_check_modules(${prefix} REQUIRED ${package})
    list(GET ${prefix}_LINK_LIBRARIES -1 library)
    target_include_directories(achtbit_host SYSTEM PUBLIC ${${prefix}_INCLUDE_DIRS})
    target_compile_definitions(achtbit_host PRIVATE ${prefix}_PATH="${library}")
endforeach()

add_executable(achtbit cli/main.c)
target_link_libraries(achtbit PRIVATE achtbit_host)
set_target_properties(achtbit PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS achtbit)
