cmake_minimum_required(VERSION 3.18)
project(kband LANGUAGES NONE)

include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  unset(CMAKE_CXX_COMPILER CACHE)
  message(FATAL_ERROR
    "kband needs a C++20 compiler (GCC 12 or Clang 14, or later), and none was found. Install one:\n"
    "  Debian, Ubuntu:  sudo apt install g++\n"
    "  Fedora, RHEL:    sudo dnf install gcc-c++\n"
    "  macOS:           xcode-select --install\n"
    "  conda:           conda install -c conda-forge cxx-compiler")
endif()
enable_language(CXX)

option(KBAND_WERROR "Treat warnings as errors" OFF)
option(KBAND_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(KBAND_PYTHON "Build the Python module; without it, only the check of the SIMD levels" ON)
set(all_levels sse4 avx2 avx512 neon)
set(KBAND_LEVELS "${all_levels}" CACHE STRING "The SIMD levels to build; fewer compile faster")
foreach(level IN LISTS KBAND_LEVELS)
  if(NOT level IN_LIST all_levels)
    message(FATAL_ERROR "KBAND_LEVELS has '${level}'. Choose from ${all_levels}")
  endif()
endforeach()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

add_library(flags INTERFACE)
target_include_directories(flags INTERFACE kernels)
target_compile_options(flags INTERFACE -Wall -Wextra -Wno-psabi $<$<BOOL:${KBAND_WERROR}>:-Werror>)
if(KBAND_SANITIZE)
  set(sanitize -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(flags INTERFACE ${sanitize} -O1 -g1 -UNDEBUG -D_GLIBCXX_ASSERTIONS)
  target_link_options(flags INTERFACE ${sanitize})
endif()

file(GLOB level_sources CONFIGURE_DEPENDS kernels/*/level.cpp)
file(GLOB sources CONFIGURE_DEPENDS kernels/*/*.cpp)
list(REMOVE_ITEM sources ${level_sources})
add_library(kernels STATIC ${sources})
target_link_libraries(kernels PUBLIC flags)

# GCC copies a few vectors, in a loop or a struct, in pieces of 16 bytes. Loading one of them whole
# then has to wait for those stores.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(whole_copies -fno-tree-loop-distribute-patterns)
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-mmove-max=512 has_move_max)
  if(has_move_max)
    list(APPEND whole_copies -mmove-max=512 -mstore-max=512)
  endif()
endif()

# Levels of another architecture compile to nothing: see kernels/simd/levels.hpp.
function(add_level level features)
  string(TOUPPER ${level} upper)
  if(NOT level IN_LIST KBAND_LEVELS)
    file(GLOB dispatchers kernels/*/dispatch.cpp)
    set_property(SOURCE ${dispatchers} APPEND PROPERTY COMPILE_DEFINITIONS KBAND_WITHOUT_${upper})
    return()
  endif()
  add_library(${level} OBJECT ${level_sources})
  target_link_libraries(${level} PRIVATE flags)
  target_compile_options(${level} PRIVATE ${whole_copies})
  target_compile_definitions(${level} PRIVATE
    KBAND_LEVEL=${level} KBAND_${upper} KBAND_TARGET="${features}")
  target_sources(kernels PRIVATE $<TARGET_OBJECTS:${level}>)
endfunction()

add_level(sse4 "sse4.1")
add_level(avx2 "avx2,bmi,bmi2,lzcnt,popcnt")
add_level(avx512 "avx512bw,avx512vl,bmi,bmi2,lzcnt,popcnt")
add_level(neon "")

if(KBAND_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module
    ${SKBUILD_SABI_COMPONENT})
  find_package(nanobind CONFIG REQUIRED)
  nanobind_add_module(_kernels STABLE_ABI NB_SUPPRESS_WARNINGS kernels/bindings.cpp kernels/index_bindings.cpp)
  target_link_libraries(_kernels PRIVATE kernels)
  install(TARGETS _kernels LIBRARY DESTINATION kband)
else()
  add_executable(compare_levels tests/kernels/compare_levels.cpp)
  target_link_libraries(compare_levels PRIVATE kernels)
endif()
