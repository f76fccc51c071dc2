// Cliques map onto cliques. Direction and labels play no part here.
#pragma once

#include <optional>

#include "core/problem.hpp"

namespace ilpiso {

// Removes (u, v) if u lies in a larger clique than v does, as far as `effort` can tell.
void filter_by_cliques(Problem& problem, Meter& meter, std::int64_t effort);

// Whether the mappings are exactly the ordered cliques within one domain that all vertices share.
bool asks_for_a_clique(const Problem& problem);

// A mapping for such a problem, if there is one.
std::optional<std::vector<Vertex>> find_clique_mapping(const Problem& problem, Meter& meter, int threads);

}  // namespace ilpiso
