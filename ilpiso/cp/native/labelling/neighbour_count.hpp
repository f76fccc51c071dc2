// Larrosa and Valiente's redundant constraint c3, a baseline of the labelling paper.
#pragma once

#include "propagators/propagator.hpp"

namespace ilpiso::labelling {

// v stays in the domain of u while the domains of u's successors hold, between them, at least as many
// successors of v; predecessors likewise. Forward checking tests this only for the assigned vertices.
PropagatorFactory neighbour_count_factory(bool arc_consistent);

}  // namespace ilpiso::labelling
