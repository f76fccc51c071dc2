cmake_minimum_required(VERSION 3.18...3.31)
project(ilpiso LANGUAGES NONE)

include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  message(FATAL_ERROR
    "ilpiso needs a C++20 compiler (GCC 11+ or Clang 14+), and none was found. Install one with "
    "'apt install g++' (Debian, Ubuntu), 'dnf install gcc-c++' (Fedora) or 'xcode-select --install' (macOS).")
endif()
enable_language(CXX)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

option(ILPISO_WERROR "Treat compiler warnings as errors" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Threads REQUIRED)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ilpiso/cp/native/*.cpp)
nanobind_add_module(_native NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_include_directories(_native PRIVATE ilpiso/cp/native)
target_precompile_headers(_native PRIVATE ilpiso/cp/native/core/standard.hpp)
target_link_libraries(_native PRIVATE Threads::Threads)
if(NOT MSVC)
  target_compile_options(_native PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${ILPISO_WERROR}>:-Werror>)
endif()
install(TARGETS _native LIBRARY DESTINATION ilpiso/cp)
