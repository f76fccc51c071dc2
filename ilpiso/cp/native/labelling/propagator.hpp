// Iterated labelling during search.
#pragma once

#include "labelling/labelling.hpp"
#include "propagators/propagator.hpp"

namespace ilpiso::labelling {

// At each node: label the target that the domains leave (Definition 9), with a label of its own for each
// domain of one value (Definition 10), and remove the values that are not compatible.
PropagatorFactory propagator_factory(Settings settings);

}  // namespace ilpiso::labelling
