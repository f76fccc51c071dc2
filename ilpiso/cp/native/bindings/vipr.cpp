#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings/bindings.hpp"
#include "verify/checked_integer.hpp"
#include "verify/vipr_checker.hpp"

namespace ilpiso::bindings {
namespace {

using namespace verify;

// Python's integers, which have no limit.
class LongInteger {
public:
    LongInteger(int value) : value_(nb::int_(value)) {}

    static LongInteger parse(std::string_view digits) {
        return LongInteger(nb::int_(nb::str(digits.data(), digits.size())));
    }

    bool operator==(const LongInteger& b) const { return value_.equal(b.value_); }
    int operator<=>(const LongInteger& b) const { return (value_ > b.value_) - (value_ < b.value_); }
    LongInteger operator+(const LongInteger& b) const { return LongInteger(value_ + b.value_); }
    LongInteger operator-(const LongInteger& b) const { return LongInteger(value_ - b.value_); }
    LongInteger operator*(const LongInteger& b) const { return LongInteger(value_ * b.value_); }

    friend LongInteger floor_divide(const LongInteger& a, const LongInteger& b) {
        return LongInteger(a.value_.floor_div(b.value_));
    }
    friend LongInteger greatest_divisor(const LongInteger& a, const LongInteger& b) {
        return LongInteger(nb::module_::import_("math").attr("gcd")(a.value_, b.value_));
    }

private:
    explicit LongInteger(nb::object value) : value_(std::move(value)) {}

    nb::object value_;
};

nb::tuple to_python(Names names) {
    nb::dict families;
    for (const auto& [family, number] : names.families) families[nb::bytes(family.data(), family.size())] = number;
    const std::size_t size = names.size();
    return nb::make_tuple(families, to_numpy<int>(std::move(names.table), {size, 1 + Names::most_subscripts}));
}

template <class Item>
auto to_array(std::vector<Item>& items) {
    const std::size_t size = items.size();
    return to_numpy<Item>(std::move(items), {size});
}

nb::object check_vipr(const nb::callable& read, bool has_long_numbers) {
    Words words([&] {
        if (PyErr_CheckSignals()) throw nb::python_error();
        const auto bytes = nb::cast<nb::bytes>(read());
        return std::string(bytes.c_str(), bytes.size());
    });
    Statement found;
    try {
        found = has_long_numbers ? ViprChecker<LongInteger>(words).check() : ViprChecker<CheckedInteger>(words).check();
    } catch (const Overflow&) {
        return nb::none();
    } catch (const Fault& fault) {
        return nb::bytes(fault.what());
    }
    nb::dict record;
    record["variables"] = to_python(std::move(found.variables)), record["rows"] = to_python(std::move(found.rows));
    record["offsets"] = to_array(found.offsets), record["columns"] = to_array(found.columns);
    record["factors"] = to_array(found.factors), record["senses"] = to_array(found.senses);
    record["sides"] = to_array(found.sides);
    record["objective"] = found.objective, record["solutions"] = found.solutions;
    record["least"] = found.least, record["most"] = found.most, record["steps"] = found.steps;
    return record;
}

}  // namespace

void bind_vipr(nb::module_& module) { module.def("check_vipr", check_vipr, "read"_a, "has_long_numbers"_a); }

}  // namespace ilpiso::bindings
