#pragma once
#include <cstdlib>
#include <algorithm>
namespace ilpiso {
template <int N> struct TuneName { char text[N]; constexpr TuneName(const char (&s)[N]) { std::copy_n(s, N, text); } };
template <TuneName name> inline const double tuned = std::getenv(name.text) ? std::atof(std::getenv(name.text)) : -1e30;
}
#define TUNE(name, fallback) (::ilpiso::tuned<"T_" #name> > -1e29 ? ::ilpiso::tuned<"T_" #name> : double(fallback))
