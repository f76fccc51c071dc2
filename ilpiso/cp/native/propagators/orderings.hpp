// Constraints of the form image(lower) < image(upper), which break symmetries of the pattern.
#pragma once

#include <algorithm>

#include "propagators/propagator.hpp"

namespace ilpiso {

using Ordering = std::pair<Vertex, Vertex>;

// `append_allowed` is what enforces the constraints. Propagating their bounds only saves search.
class Orderings final : public Propagator {
public:
    Orderings(DomainStore& store, const std::vector<Ordering>& pairs);

    bool empty() const { return pairs_.empty(); }
    const std::vector<Ordering>& pairs() const { return pairs_; }

    // Appends the values of u that agree with the assigned vertices.
    void append_allowed(Vertex u, std::vector<Vertex>& values) const {
        const std::size_t first = values.size();
        store_.append_values(u, values);
        if (!empty()) drop_disallowed(u, values, first);
    }

    bool propagate(Moment since) override;

private:
    void drop_disallowed(Vertex u, std::vector<Vertex>& values, std::size_t first) const;
    bool read(Vertex u);
    template <class Excluded>
    bool cut(const std::vector<Vertex>& vertices, Excluded excluded);

    const std::vector<Ordering>& pairs_;
    std::vector<std::vector<Vertex>> below_, above_;
    VertexQueue queue_;
    std::vector<Vertex> values_;
};

}  // namespace ilpiso
