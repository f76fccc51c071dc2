#include <nanobind/stl/vector.h>

#include "bindings/wide_numbers.hpp"
#include "proofs/optimality.hpp"
#include "proofs/refutation.hpp"
#include "proofs/vipr_writer.hpp"

namespace ilpiso::bindings {
namespace {

using namespace proofs;

// A proof that has been found, and not yet written. It is drafted in a file of Python's.
class Proof {
public:
    Proof(nb::object file, std::int64_t limit, double seconds)
        : file_(std::move(file)), draft_(storage(), limit), meter_(interruptible_meter(seconds)) {}

    void refute_instance(const Instance& instance) {
        const nb::gil_scoped_release no_gil;
        refute(instance.problem(meter_), draft_, meter_);
        writer_.emplace(draft_, instance.pattern.size() * instance.target.size(), false, meter_);
    }

    void bound_costs(const Instance& instance, const PricedRows& pairs, const PricedRows& links,
                     const std::vector<int>& forbidden, bool tolerant, const nb::int_& bound) {
        const costs::CostProblem problem{instance.pattern,
                                         instance.target,
                                         tolerant,
                                         false,
                                         from_rows<costs::PricedPair>(pairs),
                                         from_rows<costs::PricedLink>(links),
                                         {},
                                         from_python(bound)};
        const nb::gil_scoped_release no_gil;
        const Problem rules = instance.problem(meter_);
        prove_bound(problem, tolerant ? nullptr : &rules, forbidden, draft_, meter_);
        writer_.emplace(draft_, int(problem.pairs.size() + problem.links.size()), true, meter_);
    }

    const ViprWriter& writer() const { return writer_.value(); }

    void write_rows(const nb::callable& sink) {
        const nb::gil_scoped_release no_gil;
        writer_.value().write_rows(passing_to(sink), meter_);
    }

    void write_steps(const nb::callable& sink, int rows) {
        const nb::gil_scoped_release no_gil;
        writer_.value().write_steps(rows, passing_to(sink), meter_);
    }

private:
    static ViprWriter::Sink passing_to(const nb::callable& sink) {
        return [&sink](std::string_view text) {
            const nb::gil_scoped_acquire gil;
            sink(nb::bytes(text.data(), text.size()));
        };
    }

    Storage storage() {
        return {[this](std::int64_t offset, std::string_view bytes) {
                    const nb::gil_scoped_acquire gil;
                    file_.attr("seek")(offset), file_.attr("write")(nb::bytes(bytes.data(), bytes.size()));
                },
                [this](std::int64_t offset, std::int64_t size) {
                    const nb::gil_scoped_acquire gil;
                    file_.attr("seek")(offset);
                    const auto bytes = nb::cast<nb::bytes>(file_.attr("read")(size));
                    return std::string(bytes.c_str(), bytes.size());
                }};
    }

    nb::object file_;
    Draft draft_;
    Meter meter_;
    std::optional<ViprWriter> writer_;
};

}  // namespace

void bind_proofs(nb::module_& module) {
    nb::exception<TooLarge>(module, "TooLargeError");
    nb::exception<Counterexample>(module, "CounterexampleError");
    nb::class_<Proof>(module, "Proof")
        .def(nb::init<nb::object, std::int64_t, double>(), "file"_a, "limit"_a, "seconds"_a)
        .def("refute", &Proof::refute_instance)
        .def("bound", &Proof::bound_costs, "instance"_a, "pairs"_a, "links"_a, nb::kw_only(), "forbidden"_a,
             "tolerant"_a, "bound"_a)
        .def_prop_ro("variables", [](const Proof& proof) { return proof.writer().variables(); })
        .def_prop_ro("rows", [](const Proof& proof) { return proof.writer().rows(); })
        .def_prop_ro("bounds", [](const Proof& proof) { return proof.writer().bounds(); })
        .def_prop_ro("steps", [](const Proof& proof) { return proof.writer().steps(); })
        .def("write_rows", &Proof::write_rows)
        .def("write_steps", &Proof::write_steps, "sink"_a, nb::kw_only(), "rows"_a);
}

}  // namespace ilpiso::bindings
