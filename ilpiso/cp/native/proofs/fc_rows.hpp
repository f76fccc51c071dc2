// FC's rows for a draft. From a row with ≤, the terms that a step has no use for are left out.
#pragma once

#include "core/problem.hpp"
#include "proofs/draft.hpp"

namespace ilpiso::proofs {

using Vertices = std::vector<Vertex>;

// The problem's domains are the pairs that have a variable.
class FcRows {
public:
    // The variable of (u, v) is the one at u·|V_T| + v in `numbers`, or without them that number itself.
    FcRows(const Problem& problem, Draft& draft, std::vector<int> numbers = {})
        : problem_(problem), draft_(draft), numbers_(std::move(numbers)) {}

    int x(Vertex u, Vertex v) const {
        const int cell = u * problem_.target.size() + v;
        return numbers_.empty() ? cell : numbers_[cell];
    }

    // (2) Σ_v x[u,v] = 1. `values` becomes the v of that sum.
    Line assignment(Vertex u, Vertices& values);
    // (2) Σ_{v ∈ values} x[u,v] ≤ 1.
    Line at_most_one_image(Vertex u, const Vertices& values);
    // (3) Σ_{u ∈ vertices} x[u,v] ≤ 1.
    Line injectivity(const Vertices& vertices, Vertex v);
    // (9) x[u1,v1] ≤ Σ x[u2,v2], where u2 is at u1's slot `link`. `values` becomes the v2 of that sum.
    Line neighbourhood(Vertex u1, Vertex v1, Slot link, Vertices& values);

    // Adds rows whose sum is x[u1,v1] + Σ_{v2 ∈ values} x[u2,v2] ≤ 1. No v2 may go with v1: if u1 and u2 are
    // adjacent its link to v1 does not fit, and if they are not it is next to v1.
    void add_exclusion(Vertex u1, Vertex v1, Vertex u2, const Vertices& values, Terms& sum);

private:
    const Problem& problem_;
    Draft& draft_;
    std::vector<int> numbers_;
    Constraint row_;
    Vertices support_;
};

}  // namespace ilpiso::proofs
