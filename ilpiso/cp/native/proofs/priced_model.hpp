// LBK+ with costs, or FORI, as the columns and the rows with ≤ that a proof of optimality works on.
#pragma once

#include "costs/subproblem.hpp"
#include "proofs/draft.hpp"

namespace ilpiso::proofs {

// The columns are the problem's pairs, and then its links. The rows are numbered (4) and (7) first, as in `layout`,
// then (2), then (3).
struct PricedModel {
    const costs::CostProblem& problem;
    costs::Relaxation layout;
    std::vector<Wide> costs;

    explicit PricedModel(const costs::CostProblem& given);

    int pairs() const { return int(layout.pairs.size()); }
    int columns() const { return int(costs.size()); }
    int vertex_row(Vertex u) const { return int(layout.rows.size()) + u; }
    int value_row(Vertex v) const { return vertex_row(problem.pattern.size()) + v; }
    int rows() const { return value_row(problem.target.size()); }

    const costs::Relaxation::Link& link(int column) const { return layout.links[column - pairs()]; }
    int end_pair(int column, int end) const { return layout.end_pair(link(column), end); }

    RowName name(int row) const;
};

// What a node of the search knows, and where its ascent has got to.
struct Standing {
    enum State : std::uint8_t { open, chosen, dead };

    std::vector<State> states;  // Of each column.
    std::vector<float> point, duals;
};

}  // namespace ilpiso::proofs
