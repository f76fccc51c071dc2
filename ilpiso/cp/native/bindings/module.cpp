#include <nanobind/nanobind.h>

NB_MODULE(_native, module) { module.doc() = "The C++ core of ilpiso.cp."; }
