// What a configuration of the search removes before it first branches.
#pragma once

#include "search/options.hpp"

namespace ilpiso::labelling {

// Narrows the problem's domains by forward checking and the propagators that `options` always runs.
void propagate_root(Problem& problem, const SearchOptions& options, Meter& meter);

}  // namespace ilpiso::labelling
