// Starting labels: numbers that can only grow from a pattern vertex to its image.
#pragma once

#include <cstdint>
#include <vector>

#include "core/graph.hpp"

namespace ilpiso::labelling {

using Measure = std::vector<std::uint64_t>;  // By vertex.

// Both measure the subgraph that `alive` induces.

// The other vertices within `radius` steps: along any link and, if directed, along and against the arcs.
std::vector<Measure> count_within(int radius, bool directed, const Graph& graph, const std::vector<char>& alive,
                                  Meter& meter);

// The cliques of `size` vertices, 1 or more, that hold each vertex. Directions play no part.
Measure count_cliques(int size, const Graph& graph, const std::vector<char>& alive, Meter& meter);

}  // namespace ilpiso::labelling
