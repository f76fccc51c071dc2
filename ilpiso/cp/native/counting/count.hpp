// A natural number of any size, which costs no allocation while it fits a word.
#pragma once

#include <cstdint>
#include <vector>

namespace ilpiso {

class Count {
public:
    using Digits = std::vector<std::uint32_t>;  // Least significant first.

    Count(std::uint64_t value = 0) : small_(value) {}

    bool is_zero() const { return large_.empty() && small_ == 0; }
    Digits digits() const {
        return large_.empty() ? Digits{std::uint32_t(small_), std::uint32_t(small_ >> 32)} : large_;
    }

    Count& operator+=(const Count& other) {
        std::uint64_t sum;
        if (!large_.empty() || !other.large_.empty() || __builtin_add_overflow(small_, other.small_, &sum))
            return add_digits(other);
        small_ = sum;
        return *this;
    }

    Count& operator*=(const Count& other) {
        std::uint64_t product;
        if (!large_.empty() || !other.large_.empty() || __builtin_mul_overflow(small_, other.small_, &product))
            return multiply_digits(other);
        small_ = product;
        return *this;
    }

    friend Count operator*(Count left, const Count& right) { return left *= right; }

private:
    Count& add_digits(const Count& other);
    Count& multiply_digits(const Count& other);
    Count& set_digits(Digits digits);

    std::uint64_t small_;
    Digits large_;  // Empty while the number is in `small_`.
};

}  // namespace ilpiso
