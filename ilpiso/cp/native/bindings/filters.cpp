#include "bindings/bindings.hpp"
#include "filters/degrees.hpp"
#include "propagators/ilf.hpp"

namespace ilpiso::bindings {

void bind_filters(nb::module_& module) {
    module.def(
        "ilf_domains",
        [](const Instance& instance, int rounds, bool keep_matchings, double seconds) {
            return filtered_domains(instance, seconds, [&](Problem& problem, Meter& meter) {
                filter_by_degree(problem, meter);
                filter_by_ilf(problem, meter, rounds, keep_matchings);
            });
        },
        "instance"_a, "rounds"_a, "keep_matchings"_a, "seconds"_a);
}

}  // namespace ilpiso::bindings
