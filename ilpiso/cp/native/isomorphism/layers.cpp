#include "isomorphism/layers.hpp"

#include <array>

#include "isomorphism/partition.hpp"

namespace ilpiso::isomorphism {

void Layers::build(int root) {
    start(root);
    while (add_layer()) {
    }
}

bool Layers::build_like(int root, const Layers& model) {
    start(root);
    // A summary counts the next layer too, so layers that have agreed so far end together.
    while (add_layer())
        if (summaries_.back() != model.summaries_[summaries_.size() - 1]) return false;
    return true;
}

void Layers::start(int root) {
    for (int vertex : vertices_) distance_[vertex] = -1;
    distance_[root] = 0;
    vertices_.assign(1, root);
    triplets_.clear();
    summaries_.clear();
}

// Gives the last layer its triplets, which finds the next. False once the component is complete.
bool Layers::add_layer() {
    const std::size_t end = vertices_.size();
    if (triplets_.size() == end) return false;
    const int distance = static_cast<int>(summaries_.size());
    std::uint64_t sum = 0;
    while (triplets_.size() < end) {
        std::array<int, 3> triplet{};
        for (int neighbour : graph_.neighbours(vertices_[triplets_.size()])) {
            if (distance_[neighbour] < 0) {
                distance_[neighbour] = distance + 1;
                vertices_.push_back(neighbour);
            }
            ++triplet[distance_[neighbour] - distance + 1];
        }
        triplets_.push_back(scatter(scatter(distance, triplet[0]), scatter(triplet[1], triplet[2])));
        sum += triplets_.back();
        meter_.spend(10 + 3 * std::int64_t{triplet[0] + triplet[1] + triplet[2]});
    }
    summaries_.push_back({vertices_.size(), sum});
    return true;
}

}  // namespace ilpiso::isomorphism
