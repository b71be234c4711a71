# Every NAME_test.c is one cmocka program; tests/support/ is linked into each.
pkg_check_modules(TEST_LIBRARIES REQUIRED IMPORTED_TARGET cmocka jansson zlib)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(test_support PUBLIC _XOPEN_SOURCE=700
                           PROJECT_FOLDER="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC libachtbit PkgConfig::TEST_LIBRARIES m)
if(TARGET achtbit_host)
    target_link_libraries(test_support PUBLIC achtbit_host)
endif()

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.c)
foreach(source ${test_sources})
    string(REGEX REPLACE "_test\\.c$" "" name ${source})
    string(REPLACE "/" "_" target "test_${name}")
    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE test_support)
    add_test(NAME ${name} COMMAND ${target})
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600)
endforeach()

# Every NAME_test.py drives the program from outside.
if(TARGET achtbit)
    foreach(runner run_csl run_steps run_tapes)
        add_executable(${runner} ${PROJECT_SOURCE_DIR}/tools/${runner}.c)
        target_include_directories(${runner} PRIVATE ${PROJECT_SOURCE_DIR}/src)
        target_link_libraries(${runner} PRIVATE achtbit_host)
    endforeach()

    find_program(PYTHON python3 HINTS /usr/bin REQUIRED)
    file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.py)
    foreach(script ${scripts})
        string(REGEX REPLACE "_test\\.py$" "" name ${script})
        add_test(NAME ${name} COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
        set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900 ENVIRONMENT
            "ACHTBIT=$<TARGET_FILE:achtbit>;ACHTBIT_RUN_CSL=$<TARGET_FILE:run_csl>;ACHTBIT_RUN_STEPS=$<TARGET_FILE:run_steps>;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support:${PROJECT_SOURCE_DIR}/tools")
    endforeach()
endif()
