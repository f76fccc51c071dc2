// A 64-bit integer that throws rather than overflow.
#pragma once

#include <charconv>
#include <compare>
#include <cstdint>
#include <exception>
#include <numeric>
#include <string_view>

namespace ilpiso::verify {

struct Overflow : std::exception {};

class CheckedInteger {
public:
    CheckedInteger(std::int64_t value) : value_(value) {}

    static CheckedInteger parse(std::string_view digits) {
        std::int64_t value = 0;
        if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc()) throw Overflow();
        return value;
    }

    auto operator<=>(const CheckedInteger&) const = default;

    friend CheckedInteger operator+(CheckedInteger a, CheckedInteger b) {
        return __builtin_add_overflow(a.value_, b.value_, &a.value_) ? throw Overflow() : a;
    }
    friend CheckedInteger operator-(CheckedInteger a, CheckedInteger b) {
        return __builtin_sub_overflow(a.value_, b.value_, &a.value_) ? throw Overflow() : a;
    }
    friend CheckedInteger operator*(CheckedInteger a, CheckedInteger b) {
        return __builtin_mul_overflow(a.value_, b.value_, &a.value_) ? throw Overflow() : a;
    }

    // For a positive b.
    friend CheckedInteger floor_divide(CheckedInteger a, CheckedInteger b) {
        return b.value_ == 1 ? a : a.value_ / b.value_ - (a.value_ % b.value_ < 0);
    }
    // For positive a and b.
    friend CheckedInteger greatest_divisor(CheckedInteger a, CheckedInteger b) { return std::gcd(a.value_, b.value_); }

private:
    std::int64_t value_;
};

}  // namespace ilpiso::verify
