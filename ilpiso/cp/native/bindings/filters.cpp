#include <nanobind/stl/optional.h>

#include "bindings/bindings.hpp"
#include "filters/degrees.hpp"
#include "propagators/ilf.hpp"

namespace ilpiso::bindings {

void bind_filters(nb::module_& module) {
    module.def(
        "ilf_domains",
        [](const Instance& instance, std::optional<int> rounds, bool keep_matchings, double seconds) {
            return filtered_domains(instance, seconds, [&](Problem& problem, Meter& meter) {
                filter_by_degree(problem, meter);
                rounds ? filter_by_ilf_rounds(problem, meter, *rounds, keep_matchings) : filter_by_ilf(problem, meter);
            });
        },
        "instance"_a, "rounds"_a.none(), "keep_matchings"_a, "seconds"_a);
}

}  // namespace ilpiso::bindings
