#include "search/branching.hpp"

#include <array>
#include <cmath>

namespace ilpiso {

VertexChooser::VertexChooser(DomainStore& store, const SearchOptions& options, bool postpone_loose)
    : part_of(store.problem.pattern.size()),
      store_(store),
      options_(options),
      postpone_loose_(postpone_loose),
      tracks_degrees_(postpone_loose || options.vertex_order == VertexOrder::most_constrained || TUNE(ddeg, 0)),
      bump_(float(TUNE(bump, 0.1))),
      is_first_(part_of.size()),
      ordered_with_(part_of.size()) {
    for (auto [lower, upper] : options.orderings) {
        ordered_with_[lower].push_back(upper);
        ordered_with_[upper].push_back(lower);
    }
    for (Vertex u : options.first) first_left_ += !std::exchange(is_first_[u], true);
    const Graph& pattern = store.problem.pattern;
    for (Vertex u = 0; u < pattern.size(); ++u) {
        open_degrees_.push_back(pattern.degree(u) + int(ordered_with_[u].size()));
        weights_.push_back(float(TUNE(w0, 1)) + float(pattern.degree(u)));
    }
}

// The vertex of greatest merit, the first among equals. Merits are positive.
template <class Merit>
Vertex VertexChooser::best(Merit merit) const {
    Vertex chosen = no_vertex;
    float greatest = -1;
    for_each_in_part([&](Vertex u) {
        const int size = store_.size(u);
        const float own = size <= 1 ? 1e30f : merit(u, float(size));
        chosen = own > greatest ? u : chosen;
        greatest = std::max(own, greatest);
    });
    return chosen;
}

Vertex VertexChooser::choose() const {
    const Graph& pattern = store_.problem.pattern;
    store_.meter.spend(10 + pattern.size() - assigned_);
    const auto smallest = [&](Vertex u, float size) { return 1 / (size + 1 / float(2 + pattern.degree(u))); };
    if (first_left_ > 0 && (!options_.opening_length || in_opening())) {
        const Vertex u = best([&](Vertex w, float size) { return float(is_first_[w]) * smallest(w, size); });
        if (u == no_vertex || is_first_[u] || store_.size(u) <= 1) return u;
    }
    if (options_.vertex_order == VertexOrder::most_constrained)
        return best([&](Vertex u, float size) { return float(open_degrees_[u]) + 1 / size; });
    if (options_.vertex_order == VertexOrder::smallest_domain) return best(smallest);
    if (postpone_loose_)
        return best([&](Vertex u, float size) {
            if (is_loose(u)) return 1e-20f / size;
            const float open = float(open_degrees_[u]);
            return (pattern.degree(u) == 1 ? 1e-10f : (TUNE(cw, 1) ? weights_[u] : 1) * (float(TUNE(copen, 1)) + open)) / size;
        });
    if (TUNE(ddeg, 0) == 1) return best([&](Vertex u, float size) { return weights_[u] * (float(TUNE(dopen, 1)) + float(open_degrees_[u])) / (float(TUNE(dopen, 1)) + float(pattern.degree(u))) / size; });
    if (TUNE(ddeg, 0) == 2) return best([&](Vertex u, float size) { return weights_[u] * (float(TUNE(dopen, 1)) + float(open_degrees_[u])) / size; });
    if (TUNE(ddeg, 0) == 3) return best([&](Vertex u, float size) { return (float(TUNE(dopen, 1)) + float(open_degrees_[u])) / size; });
    return best([&](Vertex u, float size) { return weights_[u] / size; });
}

// Old failures fade, and weights stay within a float's precision.
void VertexChooser::note_restart() {
    const Graph& pattern = store_.problem.pattern;
    for (Vertex u = 0; u < pattern.size(); ++u) {
        const float start = float(TUNE(w0, 1)) + float(pattern.degree(u));
        weights_[u] = start + (weights_[u] - start) * float(TUNE(decay, 0.9));
    }
}

ValueSorter::ValueSorter(DomainStore& store, const SearchOptions& options, std::uint64_t seed)
    : store_(store), options_(options), state_(seed), look_ahead_cost_(float(4 * store.problem.pattern.size())) {
    // High degrees help a non-induced match. An induced one needs non-edges too, so density decides.
    const Graph &pattern = store.problem.pattern, &target = store.problem.target;
    const auto density = [](const Graph& graph) { return double(graph.slot_count()) / (1 + double(graph.size()) * graph.size()); };
    degree_scale_ = store.problem.induced && density(pattern) < density(target) ? -1 : 1;
    temperature_ = float(TUNE(temp0, 0.01));
}

void ValueSorter::note_restart() { temperature_ = float(TUNE(temp, 1)); }

// Gumbel noise: sorting by score plus this samples in proportion to exp(score).
float ValueSorter::noise() {
    static const auto quantiles = [] {
        std::array<float, 1024> table;
        for (std::size_t i = 0; i < table.size(); ++i) table[i] = float(-std::log(-std::log((double(i) + 0.5) / 1024)));
        return table;
    }();
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    return temperature_ * quantiles[state_ >> 54];
}

void ValueSorter::sort(Vertex u, std::span<Vertex> values, float subtree_work) {
    const float count = float(values.size());
    const bool looks_ahead = options_.look_ahead && count * look_ahead_cost_ < float(TUNE(look, 0.1)) * subtree_work;
    if (!looks_ahead && (!options_.degree_bias || (subtree_work > 0 && subtree_work < TUNE(sortmin, 0)))) return;

    const std::int64_t start = store_.meter.work();
    keyed_.clear();
    for (Vertex v : values) {
        const float score = looks_ahead ? float(TUNE(lscale, 1)) * store_.promise(u, v) : float(TUNE(dscale, 0.7)) * degree_scale_ * float(store_.problem.target.degree(v));
        keyed_.emplace_back(-score - noise(), v);
    }
    if (looks_ahead) look_ahead_cost_ += (float(store_.meter.work() - start) / count - look_ahead_cost_) / 16;

    constexpr std::size_t most_sorted = 1024;
    const auto sorted_end = keyed_.begin() + std::min(most_sorted, keyed_.size());
    if (sorted_end != keyed_.end()) std::nth_element(keyed_.begin(), sorted_end, keyed_.end());
    std::sort(keyed_.begin(), sorted_end);
    std::ranges::copy(keyed_ | std::views::values, values.begin());
    store_.meter.spend(15 * std::ssize(values));
}

}  // namespace ilpiso
