// What the binding files share. No C++ outside this folder knows of Python.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "core/problem.hpp"

namespace ilpiso::bindings {

namespace nb = nanobind;
using namespace nb::literals;

template <class Item>
using InputArray = nb::ndarray<const Item, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class Item>
std::span<const Item> as_span(const InputArray<Item>& array) {
    return {array.data(), array.size()};
}

// A NumPy array that owns the vector.
template <class Item, class Stored = Item>
nb::ndarray<nb::numpy, Item> to_numpy(std::vector<Stored> items, std::initializer_list<std::size_t> shape) {
    items.reserve(1);  // NumPy wants an address even for an empty array.
    auto* owned = new std::vector<Stored>(std::move(items));
    const nb::capsule owner(owned, [](void* pointer) noexcept { delete static_cast<std::vector<Stored>*>(pointer); });
    return {owned->data(), shape, owner};
}

// A meter that also answers Ctrl-C. It is for use with the GIL released.
inline Meter interruptible_meter(double seconds) {
    return Meter(seconds, [] {
        const nb::gil_scoped_acquire gil;
        if (PyErr_CheckSignals()) throw nb::python_error();
    });
}

// A Problem but for its domains, which each call builds anew with the GIL released.
struct Instance {
    const Graph& pattern;
    const Graph& target;
    bool induced;
    Pins pins;
    Rules rules;

    Problem problem(Meter& meter) const { return {pattern, target, induced, pins, meter, rules}; }
};

// Runs `narrow(problem, meter)` with the GIL released, and returns the domains as a boolean matrix.
template <class Narrow>
nb::ndarray<nb::numpy, bool> filtered_domains(const Instance& instance, double seconds, Narrow narrow) {
    const std::size_t rows = instance.pattern.size(), columns = instance.target.size();
    std::vector<std::uint8_t> kept(rows * columns);
    {
        const nb::gil_scoped_release no_gil;
        Meter meter = interruptible_meter(seconds);
        Problem problem = instance.problem(meter);
        narrow(problem, meter);
        for (std::size_t u = 0; u < rows; ++u)
            for_each_bit(problem.domains[int(u)], problem.domains.words(),
                         [&](Vertex v) { kept[u * columns + v] = 1; });
    }
    return to_numpy<bool>(std::move(kept), {rows, columns});
}

void bind_cones(nb::module_& module);
void bind_costs(nb::module_& module);
void bind_filters(nb::module_& module);
void bind_search(nb::module_& module);
void bind_listing(nb::module_& module);
void bind_isomorphism(nb::module_& module);
void bind_labelling(nb::module_& module);
void bind_proofs(nb::module_& module);
void bind_tuned(nb::module_& module);
void bind_vipr(nb::module_& module);

}  // namespace ilpiso::bindings
