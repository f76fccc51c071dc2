#include "search/solver.hpp"

#include <numeric>

#include "core/scope_exit.hpp"
#include "filters/cliques.hpp"
#include "filters/degrees.hpp"
#include "filters/short_cycles.hpp"
#include "filters/two_paths.hpp"
#include "propagators/ilf.hpp"
#include "search/team.hpp"

namespace ilpiso {
namespace {

using Pause = Searcher::Pause;

std::vector<int> domain_sizes(const Problem& problem) {
    std::vector<int> sizes(problem.pattern.size());
    vectorised([&] {
        for (Vertex u = 0; u < problem.pattern.size(); ++u)
            sizes[u] = count_bits(problem.domains[u], problem.domains.words());
    });
    return sizes;
}

}  // namespace

Solver::Solver(Problem problem, SearchOptions options, Meter& meter)
    : problem_(std::move(problem)), options_(std::move(options)), meter_(meter) {
    const Graph &pattern = problem_.pattern, &target = problem_.target;
    infeasible_ = pattern.size() > target.size() || (options_.degrees && pattern.slot_count() > target.slot_count());
    if (infeasible_) return;
    if (options_.degrees)
        (options_.neighbour_degrees ? filter_by_neighbour_degrees : filter_by_degree)(problem_, meter_);
    infeasible_ = problem_.has_empty_domain();
    if (!infeasible_) plan_stages();
}

void Solver::plan_stages() {
    constexpr std::int64_t most_cost = 5'000'000'000;  // Hubs can make 2-paths quadratic in the target.
    const Graph &pattern = problem_.pattern, &target = problem_.target;
    const std::vector<int> sizes = domain_sizes(problem_);
    const std::int64_t pairs = std::reduce(sizes.begin(), sizes.end(), std::int64_t{0});
    const std::int64_t links = pattern.slot_count() + target.slot_count();
    const auto add = [&](bool wanted, std::int64_t cost, std::function<bool(Meter&)> run) {
        if (wanted && cost <= most_cost) stages_.push_back({cost, std::move(run)});
    };

    const std::int64_t matrix =
        target.size() <= TwoPaths::matrix_limit ? 4 * std::int64_t(target.size()) * target.size() : 0;
    add(options_.two_paths, TwoPaths::cost(pattern) + TwoPaths::cost(target) + matrix + 2 * pairs,
        [this](Meter& meter) {
            filter_by_two_paths(problem_, meter);
            return true;
        });
    // Where short cycles are rare they are the likeliest filter to pay, so half their cost is probing enough.
    if (const auto cost = options_.short_cycles ? ShortCycles::cost(target, meter_) : std::nullopt)
        add(true, 500'000 + *cost / 2 + 2 * pairs,
            [this](Meter& meter) { return filter_by_short_cycles(problem_, meter); });
    const std::int64_t ilf_cost = pairs * (30 + 20 * pattern.slot_count() / std::max(pattern.size(), 1));
    add(options_.root_ilf, 2 * ilf_cost,
        [=, this](Meter& meter) { return narrows([&] { filter_by_ilf(problem_, meter, 3 * ilf_cost); }); });
    const std::int64_t clique_cost = 2'000'000 + 200 * links;
    add(options_.cliques, clique_cost,
        [=, this](Meter& meter) { return narrows([&] { filter_by_cliques(problem_, meter, clique_cost); }); });
    // Pins, orderings and classes would each break the symmetries that are found here.
    const bool symmetric = problem_.pins.empty() && options_.orderings.empty() && !options_.value_classes;
    for (auto side : {std::pair(&pattern, &symmetries_.pattern), std::pair(&target, &symmetries_.target)})
        add(options_.symmetric_refutations && symmetric,
            500'000 + 1000 * std::int64_t(side.first->size()) + 50 * side.first->slot_count(), [side](Meter& meter) {
                const Automorphisms& group = side.first->index<Automorphisms>(meter);
                if (!group.trivial()) *side.second = &group;
                return !group.trivial();
            });
    std::ranges::stable_sort(stages_, std::greater(), &Stage::cost);
}

// Starting anew loses the search so far, so the product of the domain sizes must at least halve. Propagators from
// outside may have read the old domains, and start anew on any change.
bool Solver::narrows(const std::function<void()>& filter) {
    const std::vector<int> before = domain_sizes(problem_);
    filter();
    const std::vector<int> after = domain_sizes(problem_);
    double share_left = 1;
    for (std::size_t u = 0; u < before.size(); ++u) share_left *= double(after[u]) / std::max(before[u], 1);
    return options_.propagators.empty() ? share_left <= 0.5 : after != before;
}

bool Solver::run_next_stage(Meter& meter) {
    // A stage's work depends on what a prepared target has kept, so a paused search must not see it.
    const std::int64_t work = meter.work();
    const bool gained = stages_.back().run(meter);
    meter.rewind(work);
    stages_.pop_back();
    infeasible_ = problem_.has_empty_domain();
    return gained;
}

std::unique_ptr<Searcher> Solver::new_searcher(Task task) {
    auto searcher = std::make_unique<Searcher>(problem_, options_, task, symmetries_, meter_, statistics);
    searcher->start();
    return searcher;
}

// Returns the count or, when deciding, 1 or 0.
Count Solver::search(Task task) {
    while (!options_.probing && !infeasible_ && !stages_.empty()) run_next_stage(meter_);
    return options_.threads > 1 && !options_.value_classes ? search_in_parallel(task) : search_alone(task);
}

Count Solver::search_alone(Task task) {
    std::unique_ptr<Searcher> searcher;
    const ScopeExit keeping_witness([&] {
        if (!witness && searcher) witness = searcher->witness();
    });
    while (!infeasible_) {
        if (!searcher) searcher = new_searcher(task);
        const Pause pause = searcher->run(stages_.empty() ? endless_work : stages_.back().cost);
        if (pause == Pause::exhausted) return searcher->count();
        if (pause == Pause::mapping) {
            witness = searcher->images();
            return 1;
        }
        if (!witness) witness = searcher->witness();
        if (run_next_stage(meter_)) searcher.reset();
    }
    return 0;
}

// A stage takes one thread, and the others search on.
Count Solver::search_in_parallel(Task task) {
    std::optional<Team> team;
    while (!infeasible_) {
        if (!team) team.emplace(problem_, options_, task, symmetries_, meter_, statistics, witness);
        bool gained = false;
        if (team->run(stages_.empty() ? endless_work : stages_.back().cost / options_.threads) ||
            team->run_beside([&](Meter& meter) { gained = run_next_stage(meter); }))
            return team->count();
        if (gained) team.reset();
    }
    return 0;
}

bool Solver::decide() {
    if (witness || infeasible_) return witness.has_value();
    if (options_.cliques && options_.orderings.empty() && asks_for_a_clique(problem_))
        witness = find_clique_mapping(problem_, meter_, options_.threads);
    else
        search(Task::decide);
    infeasible_ = !witness;
    return witness.has_value();
}

// Deciding has restarts and symmetries to refute with, so the default configuration tries that first.
Count Solver::count() {
    if (options_.restarts && !decide()) return 0;
    const Count total = search(Task::count);
    if (!total.is_zero() && !witness) {
        const Statistics of_counting = statistics;
        decide();
        statistics = of_counting;
    }
    return total;
}

// The first mapping comes from deciding, which finds one soonest, and is passed over when listing meets it.
Pause Solver::next_mapping(std::int64_t budget) {
    if (!std::exchange(listing_began_, true) && options_.restarts && !options_.value_classes && decide()) {
        listed_ = &*witness;
        return Pause::mapping;
    }
    if (!lister_) {
        constexpr std::int64_t cheap = 20'000'000;
        while (!infeasible_ && !stages_.empty() && stages_.back().cost <= cheap) run_next_stage(meter_);
        if (infeasible_) return Pause::exhausted;
        lister_ = new_searcher(Task::list);
    }
    listed_ = &lister_->images();
    const Pause pause = lister_->run(budget);
    return pause == Pause::mapping && *listed_ == witness ? lister_->run(budget) : pause;
}

BitMatrix Solver::used_pairs() {
    BitMatrix used(problem_.pattern.size(), problem_.target.size());
    if (!decide()) return used;
    while (!stages_.empty()) run_next_stage(meter_);
    const auto searcher = new_searcher(Task::decide);
    for (Vertex u = 0; u < problem_.pattern.size(); ++u)
        for_each_bit(problem_.domains[u], problem_.domains.words(), [&](Vertex v) {
            if (test_bit(used[u], v)) return;
            searcher->start({{{u, {v}, false}}, {}});
            if (searcher->run() != Pause::mapping) return;
            for (Vertex w = 0; w < problem_.pattern.size(); ++w) set_bit(used[w], searcher->images()[w]);
        });
    return used;
}

}  // namespace ilpiso
