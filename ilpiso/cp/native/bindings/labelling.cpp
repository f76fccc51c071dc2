#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "bindings/bindings.hpp"
#include "labelling/labelling.hpp"
#include "labelling/root.hpp"

namespace ilpiso::bindings {

void bind_labelling(nb::module_& module) {
    using namespace labelling;
    nb::class_<Settings>(module, "Labelling")
        .def(nb::init<int, int, std::array<std::vector<Measure>, 2>, int, bool>(), "radius"_a, "clique_size"_a,
             "given"_a, "rounds"_a, "total"_a);

    module.def(
        "label",
        [](const Instance& instance, const Settings& settings, double seconds) {
            std::array<std::vector<int>, 2> labels;
            auto kept = filtered_domains(instance, seconds, [&](Problem& problem, Meter& meter) {
                Labelling labelled(problem, settings, meter);
                labelled.compute(std::vector<char>(problem.target.size(), true),
                                 std::vector<Vertex>(problem.pattern.size(), no_vertex));
                labels = {labelled.labels(pattern_side), labelled.labels(target_side)};
                problem.filter(meter, std::identity(), [&](Vertex u, Vertex v) { return labelled.compatible(u, v); });
            });
            return std::pair(kept, labels);
        },
        "instance"_a, "settings"_a, "seconds"_a);

    module.def(
        "root_domains",
        [](const Instance& instance, const SearchOptions& options, double seconds) {
            return filtered_domains(instance, seconds,
                                    [&](Problem& problem, Meter& meter) { propagate_root(problem, options, meter); });
        },
        "instance"_a, "options"_a, "seconds"_a);
}

}  // namespace ilpiso::bindings
