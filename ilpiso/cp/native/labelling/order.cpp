#include "labelling/order.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace ilpiso::labelling {

std::array<std::vector<int>, 2> total_order(const Order& order, const std::vector<char>& left_out, Meter& meter) {
    const int lows = order.size(pattern_side), highs = order.size(target_side), last = highs;
    std::array ranks{std::vector<int>(lows, last), std::vector<int>(highs, last)};
    std::vector<int> waiting;
    for (int high = 0; high < highs; ++high)
        if (!left_out[high]) waiting.push_back(high);

    // Of each target label: how many unranked pattern labels precede it, then how many labels these precede.
    std::vector<std::pair<int, std::int64_t>> costs(highs);
    const auto charge = [&](int low, int sign) {
        meter.spend(3 * std::ssize(waiting));
        const auto above = std::ranges::count_if(waiting, [&](int high) { return order(low, high); });
        for (int high : waiting) {
            costs[high].first += sign * order(low, high);
            costs[high].second += sign * order(low, high) * above;
        }
    };
    for (int low = 0; low < lows; ++low) charge(low, +1);

    for (int rank = 0; !waiting.empty(); ++rank) {
        meter.spend(2 * std::ssize(waiting) + lows);
        const auto cheapest = std::ranges::min_element(waiting, {}, [&](int high) { return costs[high]; });
        for (int low = 0; costs[*cheapest].first > 0; ++low) {
            if (ranks[pattern_side][low] != last || !order(low, *cheapest)) continue;
            ranks[pattern_side][low] = rank;
            charge(low, -1);
        }
        ranks[target_side][*cheapest] = rank;
        waiting.erase(cheapest);
    }
    return ranks;
}

}  // namespace ilpiso::labelling
