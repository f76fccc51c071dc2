// The way in to the search: filters the root as far as the instance's difficulty warrants, and runs threads.
#pragma once

#include "search/searcher.hpp"

namespace ilpiso {

// Every call throws Stopped when the meter runs out. `statistics` and `witness` stay readable.
class Solver {
public:
    Solver(Problem problem, SearchOptions options, Meter& meter);

    bool decide();
    Count count();

    // The next mapping, each exactly once, or null. With a budget, `Pause::budget` may come first.
    Searcher::Pause next_mapping(std::int64_t budget);
    const Mapping& mapping() const { return *listed_; }

    // The pairs that some mapping uses.
    BitMatrix used_pairs();

    Statistics statistics;
    std::optional<Mapping> witness;

private:
    // A root filter that runs only once searching has cost as much as it will.
    struct Stage {
        std::int64_t cost;
        std::function<bool(Meter&)> run;  // Returns whether the search has anything to gain from starting anew.
    };

    void plan_stages();
    bool run_next_stage(Meter& meter);
    bool narrows(const std::function<void()>& filter);
    std::unique_ptr<Searcher> new_searcher(Task task);
    Count search(Task task);
    Count search_alone(Task task);
    Count search_in_parallel(Task task);

    Problem problem_;
    const SearchOptions options_;
    Meter& meter_;
    bool infeasible_;
    std::vector<Stage> stages_;  // The next one is last.
    Symmetries symmetries_;

    bool listing_began_ = false;
    std::unique_ptr<Searcher> lister_;
    const Mapping* listed_ = nullptr;
};

}  // namespace ilpiso
