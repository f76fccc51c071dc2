#include "propagators/orderings.hpp"

namespace ilpiso {

Orderings::Orderings(DomainStore& store, const std::vector<Ordering>& pairs)
    : Propagator(store),
      pairs_(pairs),
      below_(problem_.pattern.size()),
      above_(problem_.pattern.size()),
      queue_(problem_.pattern.size()) {
    for (auto [lower, upper] : pairs) {
        above_[lower].push_back(upper);
        below_[upper].push_back(lower);
    }
}

void Orderings::drop_disallowed(Vertex u, std::vector<Vertex>& values, std::size_t first) const {
    Vertex low = no_vertex, high = problem_.target.size();
    for (Vertex w : below_[u]) low = std::max(low, store_.image(w));
    for (Vertex w : above_[u])
        if (store_.assigned(w)) high = std::min(high, store_.image(w));
    const auto outside = [&](Vertex v) { return v <= low || v >= high; };
    values.erase(std::remove_if(values.begin() + first, values.end(), outside), values.end());
}

// Reads u's domain into `values_`, unless it is so large that reading it at every node would not pay.
bool Orderings::read(Vertex u) {
    constexpr int largest = 1024;
    values_.clear();
    if (store_.assigned(u) || store_.size(u) <= largest) store_.append_values(u, values_);
    store_.meter.spend(10 + 2 * std::ssize(values_));
    return !values_.empty();
}

template <class Excluded>
bool Orderings::cut(const std::vector<Vertex>& vertices, Excluded excluded) {
    for (Vertex w : vertices) {
        if (!read(w)) continue;
        for (Vertex v : values_) {
            if (!excluded(v)) continue;
            if (!store_.remove(w, v)) return false;
            queue_.push(w);
        }
    }
    return true;
}

bool Orderings::propagate(Moment since) {
    queue_.clear();
    for (Vertex u = 0; u < problem_.pattern.size(); ++u)
        if (store_.changed_since(u, since) && below_[u].size() + above_[u].size() > 0) queue_.push(u);
    while (!queue_.empty()) {
        const Vertex u = queue_.pop();
        if (!read(u)) continue;
        const Vertex least = values_.front(), greatest = values_.back();
        if (!cut(above_[u], [&](Vertex v) { return v <= least; })) return false;
        if (!cut(below_[u], [&](Vertex v) { return v >= greatest; })) return false;
    }
    return true;
}

}  // namespace ilpiso
