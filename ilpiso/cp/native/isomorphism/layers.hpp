// The vertices of one component by distance from a root, each with Saucier's triplet.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/graph.hpp"

namespace ilpiso::isomorphism {

class Layers {
public:
    Layers(const Graph& graph, Meter& meter) : graph_(graph), meter_(meter), distance_(graph.size(), -1) {}

    void build(int root);
    // Like `build`, but gives up at the first layer whose size or triplets differ from the model's.
    bool build_like(int root, const Layers& model);

    // The component, layer after layer.
    std::span<const int> vertices() const { return vertices_; }
    // Parallel to `vertices`: a digest of the distance and of the numbers of neighbours in the layer
    // before, the same layer and the layer after.
    std::span<const std::uint64_t> triplets() const { return triplets_; }

private:
    struct Summary {
        std::size_t reached;
        std::uint64_t triplets;
        bool operator==(const Summary&) const = default;
    };

    void start(int root);
    bool add_layer();

    const Graph& graph_;
    Meter& meter_;
    std::vector<int> distance_, vertices_;
    std::vector<std::uint64_t> triplets_;
    std::vector<Summary> summaries_;
};

}  // namespace ilpiso::isomorphism
