#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "bindings/wide_numbers.hpp"
#include "costs/branch_and_bound.hpp"
#include "costs/common_vertices.hpp"

namespace ilpiso::bindings {
namespace {

using namespace costs;

// Runs a search until it ends or the time is up. `floor` is a bound that is known beforehand.
nb::dict answer_of(Wide floor, double seconds, auto search) {
    CostAnswer answer;
    answer.bound = floor;
    try {
        const nb::gil_scoped_release no_gil;
        Meter meter = interruptible_meter(seconds);
        search(answer, meter);
    } catch (const Stopped&) {
        answer.useful.clear();
    }
    nb::list history;
    for (const Progress& step : answer.history)
        history.append(nb::make_tuple(step.seconds, to_python(step.cost), to_python(step.bound)));
    nb::dict statistics, record;
    statistics["nodes"] = answer.nodes;
    statistics["ascent_steps"] = answer.ascent_steps;
    statistics["filtered"] = answer.filtered;
    statistics["enumerated"] = answer.enumerated;
    statistics["orbit_removals"] = answer.orbit_removals;
    statistics["local_improvements"] = answer.local_improvements;
    record["images"] = answer.images;
    record["cost"] = to_python(answer.images ? std::optional(answer.cost) : std::nullopt);
    record["bound"] = to_python(answer.bound);
    record["root_bound"] = to_python(answer.root_bound);
    record["useful"] = answer.useful;
    record["history"] = history;
    record["statistics"] = statistics;
    return record;
}

}  // namespace

void bind_costs(nb::module_& module) {
    module.def(
        "find_cheapest",
        [](const Graph& pattern, const Graph& target, const PricedRows& pairs, const PricedRows& links,
           std::vector<std::vector<Vertex>> apart, bool tolerant, bool symmetric, const nb::int_& floor,
           const nb::int_& ceiling, std::vector<Vertex> start, bool root_only, std::uint64_t seed, double seconds) {
            const CostProblem problem{pattern,
                                      target,
                                      tolerant,
                                      symmetric,
                                      from_rows<PricedPair>(pairs),
                                      from_rows<PricedLink>(links),
                                      std::move(apart),
                                      from_python(ceiling)};
            const CostOptions options{seed, root_only, std::move(start)};
            return answer_of(from_python(floor), seconds,
                             [&](CostAnswer& answer, Meter& meter) { find_cheapest(problem, options, answer, meter); });
        },
        "pattern"_a, "target"_a, "pairs"_a, "links"_a, nb::kw_only(), "apart"_a, "tolerant"_a, "symmetric"_a, "floor"_a,
        "ceiling"_a, "start"_a, "root_only"_a, "seed"_a, "seconds"_a);

    module.def(
        "find_common_vertices",
        [](const Graph& first, const Graph& second, double seconds) {
            return answer_of(-std::min(first.size(), second.size()), seconds, [&](CostAnswer& answer, Meter& meter) {
                find_common_vertices(first, second, answer, meter);
            });
        },
        "first"_a, "second"_a, "seconds"_a);
}

}  // namespace ilpiso::bindings
