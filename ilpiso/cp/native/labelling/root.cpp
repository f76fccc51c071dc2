#include "labelling/root.hpp"

#include "search/schedule.hpp"

namespace ilpiso::labelling {
namespace {

// Assigns every vertex that has one value left. False on failure.
bool assign_forced(DomainStore& store) {
    std::vector<Vertex> values;
    for (bool changed = true; std::exchange(changed, false);) {
        for (Vertex u = 0; u < store.problem.pattern.size(); ++u) {
            if (store.assigned(u)) continue;
            values.clear();
            store.append_values(u, values);
            store.meter.spend(10 + std::ssize(values));
            if (values.size() > 1) continue;
            if (values.empty() || !store.assign(u, values[0], true)) return false;
            changed = true;
        }
    }
    return true;
}

}  // namespace

void propagate_root(Problem& problem, const SearchOptions& options, Meter& meter) {
    if (problem.has_empty_domain()) return;
    const auto store = make_sparse_store(problem, meter);
    Orderings orderings(*store, options.orderings);
    Schedule schedule(*store, options, orderings);
    store->save();
    using enum Schedule::Outcome;
    Schedule::Outcome outcome = narrowed;
    while (outcome == narrowed) outcome = assign_forced(*store) ? schedule.run(0, 0) : failed;
    problem.filter(meter, std::identity(),
                   [&](Vertex u, Vertex v) { return outcome == settled && store->contains(u, v); });
}

}  // namespace ilpiso::labelling
