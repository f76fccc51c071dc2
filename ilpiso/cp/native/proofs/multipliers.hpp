// Whole multipliers for the rows of a node. Floating point proposes how to split each link's cost between its two
// pairs. The duals of cheapest matchings, around each pair and then of all vertices, are the multipliers.
#pragma once

#include "costs/ascent.hpp"
#include "costs/assignment.hpp"
#include "proofs/priced_model.hpp"

namespace ilpiso::proofs {

class Multipliers {
public:
    explicit Multipliers(const PricedModel& model);

    // Multipliers are whole numbers of this part of a cost's unit.
    Wide resolution() const { return resolution_; }

    // No row has a negative multiplier. The equations of an exact problem, and the choices, are kept instead by
    // taking this much off the cost of every column, and of every chosen pair. It outweighs any real cost.
    Wide bonus() const { return bonus_; }

    // Improves the node's point and duals, on those of `columns` that are not dead. Returns the point's cost.
    double ascend(Standing& node, std::span<const int> columns, int steps, Meter& meter);

    // One for each row. With them, and the bonuses, no living column has a negative reduced cost.
    const std::vector<Wide>& round(const Standing& node, std::span<const int> columns, Meter& meter);

private:
    struct End {
        int injectivity_row;
        Wide share;
    };

    void split_costs(const Standing& node, std::span<const int> columns);
    Wide match_around(int pair);

    const PricedModel& model_;
    Wide resolution_, bonus_ = 2, column_bonus_;
    costs::Ascent ascent_;
    costs::Assignment<Wide> around_, overall_;
    std::vector<std::vector<End>> ends_;  // By row (4).
    std::vector<Wide> multipliers_;
};

}  // namespace ilpiso::proofs
