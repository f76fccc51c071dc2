#include "counting/count.hpp"

#include <algorithm>

namespace ilpiso {

Count& Count::add_digits(const Count& other) {
    Digits sum = digits();
    const Digits added = other.digits();
    sum.resize(std::max(sum.size(), added.size()) + 1);
    std::uint64_t carry = 0;
    for (std::size_t i = 0; i < sum.size(); ++i, carry >>= 32) {
        carry += std::uint64_t{sum[i]} + (i < added.size() ? added[i] : 0);
        sum[i] = std::uint32_t(carry);
    }
    return set_digits(std::move(sum));
}

Count& Count::multiply_digits(const Count& other) {
    const Digits left = digits(), right = other.digits();
    Digits product(left.size() + right.size());
    for (std::size_t i = 0; i < right.size(); ++i) {
        std::uint64_t carry = 0;
        for (std::size_t j = 0; j < left.size(); ++j, carry >>= 32) {
            carry += product[i + j] + std::uint64_t{right[i]} * left[j];
            product[i + j] = std::uint32_t(carry);
        }
        product[i + left.size()] = std::uint32_t(carry);
    }
    return set_digits(std::move(product));
}

Count& Count::set_digits(Digits digits) {
    while (!digits.empty() && digits.back() == 0) digits.pop_back();
    small_ = 0;
    large_ = std::move(digits);
    return *this;
}

}  // namespace ilpiso
