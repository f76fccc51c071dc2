// Runs the propagators of a configuration at a node, cheapest first.
#pragma once

#include "search/payoff.hpp"

namespace ilpiso {

class Schedule {
public:
    enum class Outcome { settled, narrowed, failed };

    Schedule(DomainStore& store, const SearchOptions& options, Orderings& orderings);

    // Changes up to now were seen, or passed over, at the nodes above.
    void begin_node() {
        const Moment now = store_.mark();
        for (Step& step : steps_) step.since = now;
    }

    // Makes every domain news again.
    void begin_root() {
        for (Step& step : steps_) step.since = at_root;
    }

    // Runs the worthwhile propagators that have news, until one narrows a domain.
    Outcome run(int depth, float subtree_work) {
        for (Step& step : steps_) {
            if (!step.payoff.worthwhile(depth, subtree_work) || !store_.any_changed_since(step.since)) continue;
            if (const Outcome outcome = run(step, depth); outcome != Outcome::settled) return outcome;
        }
        return Outcome::settled;
    }

private:
    struct Step {
        PropagatorFactory make;  // Called on first use: an easy instance never pays for the tables.
        Payoff payoff;
        std::unique_ptr<Propagator> owned = nullptr;
        Propagator* propagator = nullptr;
        Moment since = at_root;
    };

    Outcome run(Step& step, int depth);

    DomainStore& store_;
    std::vector<Step> steps_;
};

}  // namespace ilpiso
