// Writes the lines of a proof of optimality: the rows that a node still needs, and the sums that remove columns.
#pragma once

#include <memory>
#include <optional>

#include "proofs/fc_rows.hpp"
#include "proofs/priced_model.hpp"

namespace ilpiso::proofs {

struct Inequality {  // With ≤.
    Line line = no_line;
    Terms terms;
    Wide side = 0;
};

// Each step must name every column that is left over in its sum. So the rows are stated anew, without the dead
// columns, whenever many have died.
struct Frame {
    std::vector<int> columns;
    std::vector<Inequality> rows;
    Inequality cutoff;  // The costs are below the bound.
    Inequality total;   // In an exact problem: there is a pair for each vertex, and a link for each edge.
};

// Columns that are 0, with the line that says so of their sum.
struct Burial {
    Line line;
    std::vector<int> columns;
};

struct Node {
    Standing standing;
    std::shared_ptr<const Frame> frame;
    std::vector<std::shared_ptr<const Burial>> burials;  // Since the frame was made.
    std::vector<std::pair<int, Line>> choices;           // Each chosen pair, and its assumption.
};

// Σ columns ≤ 0.
Constraint none_of(std::span<const int> columns);

class Ledger {
public:
    // A tolerant problem has no `rules`.
    Ledger(const PricedModel& model, const Problem* rules, Draft& draft, Meter& meter);

    // Assumes that the costs are below the bound.
    Node root(std::span<const int> forbidden);

    // The pairs that cannot go with the chosen one die.
    void choose(Node& node, int pair, Line assumption);

    // The links of a dead pair die too, by its rows (4).
    void bury(Node& node, Line line, std::vector<int> columns);

    // Returns the columns that are not dead.
    std::vector<int> restate_if_sparse(Node& node);

    // The sum at hand becomes: the reduced costs add up to no more than the room that the bound leaves.
    void add_up(const Node& node, const std::vector<Wide>& multipliers, Wide resolution, Wide bonus);
    Wide reduced_cost(int column) const { return factors_[column]; }
    Wide room() const { return side_; }

    // Makes the sum at hand into `divisor` times the result. Dead columns that fall short are raised by the lines
    // that buried them, and then every column is lowered by its bound.
    Line derive(const Node& node, const Constraint& result, Wide divisor);

private:
    bool go_together(Vertex u1, Vertex v1, Vertex u2, Vertex v2) const;
    bool has_dead_end(const Node& node, int link) const;
    void state_rows(Frame& frame);
    // -Σ x - Σ y ≤ -|V_P| - |E_P|, from the equations (2), and the equations (4) at one end of each edge.
    Inequality count_columns();
    void start_sum();
    void add(const Inequality& row, Wide times);

    const PricedModel& model_;
    const Problem* rules_;
    Draft& draft_;
    Meter& meter_;
    std::optional<FcRows> fc_rows_;
    std::vector<Line> bounds_;

    // The sum at hand.
    std::vector<Wide> factors_;
    Terms premises_;
    Wide side_ = 0;
};

}  // namespace ilpiso::proofs
