// Costs of 128 bits, to and from Python.
#pragma once

#include <optional>

#include "bindings/bindings.hpp"
#include "costs/cost_problem.hpp"

namespace ilpiso::bindings {

using costs::Wide;

// A row has two numbers and then a cost, as its quotient and remainder by 2^62.
using PricedRows = nb::ndarray<const std::int64_t, nb::shape<-1, 4>, nb::c_contig, nb::device::cpu>;
constexpr int limb_bits = 62;

template <class Item>
std::vector<Item> from_rows(const PricedRows& rows) {
    std::vector<Item> items;
    for (std::size_t i = 0; i < rows.shape(0); ++i)
        items.push_back({int(rows(i, 0)), int(rows(i, 1)), (Wide{rows(i, 2)} << limb_bits) + rows(i, 3)});
    return items;
}

inline nb::object to_python(std::optional<Wide> number) {
    if (!number) return nb::none();
    const Wide high = *number >> limb_bits;
    return (nb::int_(std::int64_t(high)) << nb::int_(limb_bits)) +
           nb::int_(std::int64_t(*number - (high << limb_bits)));
}

inline Wide from_python(const nb::int_& number) {
    const nb::object high = number >> nb::int_(limb_bits), low = number - (high << nb::int_(limb_bits));
    return (Wide{nb::cast<std::int64_t>(high)} << limb_bits) + nb::cast<std::int64_t>(low);
}

}  // namespace ilpiso::bindings
