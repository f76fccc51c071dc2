// Luby's sequence, for the lengths of runs between restarts.
#pragma once

#include <bit>
#include <cstdint>

namespace ilpiso {

// 1, 1, 2, 1, 1, 2, 4, ... for n = 1, 2, ...
constexpr std::int64_t luby(std::uint64_t n) {
    while (!std::has_single_bit(n + 1)) n -= std::bit_floor(n) - 1;
    return std::int64_t(n + 1) / 2;
}

}  // namespace ilpiso
