# Under cmake-js this builds the addon. On its own it builds the native test program, which does
# not link Node:
#   cmake -B build-test -DGENSVM_PCP_SANITIZE=address,undefined && cmake --build build-test
cmake_minimum_required(VERSION 3.16)
project(gensvm_pcp LANGUAGES CXX)

set(GENSVM_PCP_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")
set(GENSVM_PCP_EXTRA_SOURCES "" CACHE STRING "More sources for the addon; prebuilds use it")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
find_package(Threads REQUIRED)
find_program(NODE_PROGRAM node REQUIRED)

# Reads a list that binding.gyp shares.
function(native_config name variable)
  execute_process(
    COMMAND "${CMAKE_COMMAND}" -E env "CXX=${CMAKE_CXX_COMPILER}"
            "${NODE_PROGRAM}" scripts/native-config.js ${name}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    OUTPUT_VARIABLE lines OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "scripts/native-config.js ${name} failed")
  endif()
  string(REGEX REPLACE "\r?\n" ";" items "${lines}")
  set(${variable} "${items}" PARENT_SCOPE)
endfunction()

# Unused, but it makes CMake ask for the lists again when a source comes or goes.
file(GLOB_RECURSE watched CONFIGURE_DEPENDS native/*.cc src/*.cc)

native_config(flags flags)
native_config(blas-libraries blas_libraries)
native_config(blas-linkage blas_linkage)

add_compile_options(${flags})
include_directories(native src)
link_libraries(${blas_libraries} Threads::Threads)

if(blas_linkage STREQUAL "static")
  add_compile_definitions(GENSVM_PCP_STATIC_BLAS)
  add_link_options("LINKER:--wrap=getenv,--wrap=dgemv_"
                   "LINKER:-T,${PROJECT_SOURCE_DIR}/native/linalg/library/static_blas.ld")
endif()
if(WIN32)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    message(FATAL_ERROR "The hot loops need clang-cl: pass --toolset ClangCL to cmake-js")
  endif()
  add_compile_definitions(NOMINMAX _USE_MATH_DEFINES)
endif()
if(GENSVM_PCP_SANITIZE)
  add_compile_options(-fsanitize=${GENSVM_PCP_SANITIZE} -fno-sanitize-recover=all -g1 -O1
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${GENSVM_PCP_SANITIZE})
endif()

if(NOT CMAKE_JS_INC)
  native_config(test-sources sources)
  add_executable(native_test ${sources})
  enable_testing()
  add_test(NAME native_test COMMAND native_test)
  return()
endif()

native_config(sources sources)
add_library(gensvm_pcp SHARED ${sources} ${CMAKE_JS_SRC} ${GENSVM_PCP_EXTRA_SOURCES})
set_target_properties(gensvm_pcp PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(gensvm_pcp SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(gensvm_pcp PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS
                                              NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_link_libraries(gensvm_pcp PRIVATE ${CMAKE_JS_LIB})

if(WIN32)
  if(CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
    execute_process(COMMAND "${CMAKE_AR}" "/def:${CMAKE_JS_NODELIB_DEF}"
                            "/out:${CMAKE_JS_NODELIB_TARGET}" ${CMAKE_STATIC_LINKER_FLAGS})
  endif()
  native_config(blas-dll blas_dll)
  add_custom_command(TARGET gensvm_pcp POST_BUILD COMMAND "${CMAKE_COMMAND}" -E copy_if_different
                     "${blas_dll}" "$<TARGET_FILE_DIR:gensvm_pcp>")
elseif(NOT APPLE)
  # Pool threads outlive the worker thread that loaded the addon, so it is never unloaded.
  target_link_options(gensvm_pcp PRIVATE "LINKER:-z,nodelete"
                      "LINKER:--version-script=${PROJECT_SOURCE_DIR}/src/exports.map")
endif()
