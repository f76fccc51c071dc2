#include "search/solver.hpp"

#include <future>

#include "filters/cliques.hpp"
#include "filters/degrees.hpp"
#include "filters/two_paths.hpp"
#include "propagators/ilf.hpp"

namespace ilpiso {
namespace {

using Pause = Searcher::Pause;

std::int64_t count_pairs(const Problem& problem) {
    return vectorised([&] {
        std::int64_t pairs = 0;
        for (Vertex u = 0; u < problem.pattern.size(); ++u)
            pairs += count_bits(problem.domains[u], problem.domains.words());
        return pairs;
    });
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
    const std::int64_t pairs = count_pairs(problem_), links = pattern.slot_count() + target.slot_count();
    const std::int64_t vertices = pattern.size() + target.size();
    const auto add = [&](bool wanted, std::int64_t cost, std::function<bool()> run) {
        if (wanted && cost <= most_cost) stages_.push_back({cost, std::move(run)});
    };

    const std::int64_t matrix =
        target.size() <= TwoPaths::matrix_limit ? 4 * std::int64_t(target.size()) * target.size() : 0;
    add(options_.two_paths, TwoPaths::cost(pattern) + TwoPaths::cost(target) + matrix + 2 * pairs, [this] {
        filter_by_two_paths(problem_, meter_);
        return true;
    });
    const std::int64_t ilf_cost = pairs * (30 + 20 * pattern.slot_count() / std::max(pattern.size(), 1));
    add(options_.root_ilf, ilf_cost,
        [=, this] { return narrows([&] { filter_by_ilf(problem_, meter_, 3 * ilf_cost); }); });
    const std::int64_t clique_cost = 2'000'000 + 200 * links;
    add(options_.cliques, clique_cost,
        [=, this] { return narrows([&] { filter_by_cliques(problem_, meter_, clique_cost); }); });
    // Pins, orderings and classes would each break the symmetries that are found here.
    const bool symmetric = problem_.pins.empty() && options_.orderings.empty() && !options_.value_classes;
    add(options_.symmetric_refutations && symmetric, 1'000'000 + 1000 * vertices + 50 * links,
        [this] { return find_symmetries(); });
    std::ranges::stable_sort(stages_, std::greater(), &Stage::cost);
}

bool Solver::narrows(const std::function<void()>& filter) {
    const std::int64_t before = count_pairs(problem_);
    filter();
    return count_pairs(problem_) < before;
}

bool Solver::find_symmetries() {
    const auto of = [&](const Graph& graph) {
        const Automorphisms& group = graph.index<Automorphisms>(meter_);
        return group.trivial() ? nullptr : &group;
    };
    symmetries_ = {of(problem_.pattern), of(problem_.target)};
    return symmetries_.pattern || symmetries_.target;
}

bool Solver::run_next_stage() {
    // A stage's work depends on what a prepared target has kept, so a paused search must not see it.
    const std::int64_t work = meter_.work();
    const bool gained = stages_.back().run();
    meter_.rewind(work);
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
    constexpr std::int64_t longest_lone_probe = 5'000'000;
    const bool parallel = options_.threads > 1 && !options_.value_classes;
    std::unique_ptr<Searcher> searcher;
    while (!infeasible_) {
        const bool last = stages_.empty();
        const std::int64_t budget = last ? endless_work : stages_.back().cost;
        if (last && parallel) return search_in_parallel(task);
        if (last || options_.probing) {
            if (!searcher) searcher = new_searcher(task);
            const auto keep_witness = [&] {
                if (!witness) witness = searcher->witness();
            };
            try {
                const Pause pause = searcher->run(parallel ? std::min(budget, longest_lone_probe) : budget);
                keep_witness();
                if (pause == Pause::exhausted) return searcher->count();
                if (pause == Pause::mapping) {
                    witness = searcher->images();
                    return 1;
                }
            } catch (const Stopped&) {
                keep_witness();
                throw;
            }
        }
        if (run_next_stage()) searcher.reset();
    }
    return 0;
}

// The calling thread only waits, so that it stays free to answer Ctrl-C.
Count Solver::search_in_parallel(Task task) {
    JobBoard board(options_.threads);
    std::mutex results_mutex;
    Count total;
    bool found = false;
    const auto work = [&](Meter meter) {
        Statistics own;
        Count counted;
        std::optional<Mapping> mapping;
        std::exception_ptr failure;
        try {
            Searcher searcher(problem_, options_, task, symmetries_, meter, own, &board);
            while (std::optional<Job> job = board.take()) {
                searcher.start(std::move(*job));
                if (searcher.run() == Pause::mapping) {
                    mapping = searcher.images();
                    break;
                }
                counted += searcher.count();
            }
        } catch (...) {
            failure = std::current_exception();
        }
        board.close();
        const std::scoped_lock lock(results_mutex);
        statistics += own;
        total += counted;
        found |= mapping.has_value();
        if (mapping) witness = std::move(mapping);
        return failure;
    };

    std::vector<std::future<std::exception_ptr>> workers;
    try {
        for (int i = 0; i < options_.threads; ++i)
            workers.push_back(std::async(std::launch::async, work, meter_.for_worker(board.closed())));
        for (const auto& worker : workers)
            while (worker.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) meter_.check();
    } catch (...) {
        board.close();
        workers.clear();
        throw;
    }
    if (found) return 1;
    // One worker's failure stops the others, and it is the cause to report.
    bool stopped = false;
    for (auto& worker : workers) try {
            if (const std::exception_ptr failure = worker.get()) std::rethrow_exception(failure);
        } catch (const Stopped&) {
            stopped = true;
        }
    if (stopped) throw Stopped();
    return total;
}

bool Solver::decide() {
    if (witness || infeasible_) return witness.has_value();
    if (options_.cliques && options_.orderings.empty() && asks_for_a_clique(problem_))
        witness = find_clique_mapping(problem_, meter_);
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
        while (!infeasible_ && !stages_.empty() && stages_.back().cost <= cheap) run_next_stage();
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
    while (!stages_.empty()) run_next_stage();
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
