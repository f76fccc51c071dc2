// The partial order between the pattern's labels and the target's, and its extension to a total order.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/stop.hpp"

namespace ilpiso::labelling {

inline constexpr int pattern_side = 0, target_side = 1;

// Whether each label of the pattern precedes each label of the target.
class Order {
public:
    Order(int pattern_labels = 0, int target_labels = 0)
        : sizes_{pattern_labels, target_labels}, cells_(static_cast<std::size_t>(pattern_labels) * target_labels) {}

    int size(int side) const { return sizes_[side]; }
    bool operator()(int low, int high) const { return cells_[index(low, high)]; }
    void set(int low, int high) { cells_[index(low, high)] = true; }

private:
    std::size_t index(int low, int high) const { return static_cast<std::size_t>(low) * sizes_[target_side] + high; }

    std::array<int, 2> sizes_;
    std::vector<char> cells_;
};

// The ranks of both sides' labels in a total order that extends `order`, by the greedy rule of section
// 4.2. The target's labels that are `left_out`, and the pattern's that precede only those, rank last.
std::array<std::vector<int>, 2> total_order(const Order& order, const std::vector<char>& left_out, Meter& meter);

}  // namespace ilpiso::labelling
