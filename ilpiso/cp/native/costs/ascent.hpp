// Improves the multipliers of a relaxation, in floating point. They only propose: `Bound` makes them exact.
//
// The method is the primal-dual hybrid gradient of Chambolle and Pock, with diagonal steps, reflection and
// Halpern's anchor (Lu and Yang). Unlike an ascent by coordinates it does not stall short of the optimum.
#pragma once

#include "costs/subproblem.hpp"

namespace ilpiso::costs {

class Ascent {
public:
    template <class Value>
    void load(const Subproblem<Value>& node) {
        load<Value>(node, node.pair_costs, node.link_costs);
    }

    template <class Value>
    void load(const Relaxation& node, std::span<const Value> pair_costs, std::span<const Value> link_costs) {
        costs_.clear();
        for (const auto costs : {pair_costs, link_costs})
            for (Value cost : costs) costs_.push_back(float(cost));
        scale_costs(node);
        load_shape(node);
    }

    // Takes this many steps from the relaxation's point, and stores the new point in it.
    void run(Relaxation& node, int steps, Meter& meter);

    // The cost of the last primal point, which nears the relaxation's optimum from either side.
    double estimate() const { return estimate_ * unit_; }

private:
    void scale_costs(const Relaxation& node);
    void load_shape(const Relaxation& node);
    template <bool last>
    void step(float pull);

    // Columns are the pairs and then the links. Rows are (4) and (7), then (2), then (3).
    std::vector<float> costs_, primal_, primal_anchor_, primal_steps_, gradient_;
    std::vector<float> dual_, dual_anchor_, dual_steps_, dual_floors_, sides_, excess_;
    std::vector<std::array<int, 4>> link_rows_;
    std::vector<std::array<int, 2>> pair_rows_;
    std::vector<int> row_pairs_;
    float unit_ = 1;
    double estimate_ = 0;
};

}  // namespace ilpiso::costs
