// Root filters that compare degrees.
#pragma once

#include "core/problem.hpp"

namespace ilpiso {

// Keeps (u, v) if v has at least u's out-, in- and total degree. This is l0.
void filter_by_degree(Problem& problem, Meter& meter);

// Also compares the sorted degrees of their neighbours and, if induced, their numbers of non-neighbours.
void filter_by_neighbour_degrees(Problem& problem, Meter& meter);

}  // namespace ilpiso
