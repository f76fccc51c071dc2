// The search loop: depth first on an explicit stack, so that it can pause and cannot overflow.
#pragma once

#include "counting/parts.hpp"
#include "counting/representatives.hpp"
#include "search/branching.hpp"
#include "search/jobs.hpp"
#include "search/schedule.hpp"
#include "symmetry/stabiliser.hpp"

namespace ilpiso {

enum class Task { decide, count, list };

using Mapping = std::vector<Vertex>;

struct Statistics {
    std::int64_t nodes = 0, failures = 0, restarts = 0, decompositions = 0;

    Statistics& operator+=(const Statistics& other) {
        nodes += other.nodes;
        failures += other.failures;
        restarts += other.restarts;
        decompositions += other.decompositions;
        return *this;
    }
};

// What the root filters have learnt beyond the problem's domains.
struct Symmetries {
    const Automorphisms* pattern = nullptr;
    const Automorphisms* target = nullptr;
};

class Searcher {
public:
    enum class Pause { mapping, exhausted, budget };

    // No domain of the problem may be empty. Statistics are added to `statistics` as they arise.
    Searcher(const Problem& problem, const SearchOptions& options, Task task, Symmetries symmetries, Meter& meter,
             Statistics& statistics, JobBoard* board = nullptr);

    // Drops whatever is under way, and stands at the top of `job`.
    void start(Job job = {});

    // Goes on until the next mapping (never when counting), the end of the job, or that much more work.
    Pause run(std::int64_t budget = endless_work);

    const Mapping& images() const { return store_->images(); }          // After Pause::mapping.
    const Count& count() const { return returned_; }                    // After Pause::exhausted.
    const std::optional<Mapping>& witness() const { return witness_; }  // A mapping met while counting.

private:
    // A choice among the values of a vertex or, without a vertex, a product of independent parts.
    struct Frame {
        Vertex vertex, value;                // `value` is none between two tries.
        std::size_t begin, next, end;        // In `values_`: the values, or the vertices of the parts, part by part.
        std::size_t refuted_begin;           // In `refuted_`.
        std::size_t next_to_deny, deny_end;  // In `values_`: see `weigh_by_symmetry`.
        int outer_part;
        bool classed;
        std::int64_t work_before;
        bool forced = true, weighted = false;
        int weight = 1;  // How many branches the current one stands for.
        Count total = 0;
    };

    // What the loop does next.
    enum class Step { expand, advance, give_back, report };

    // searcher.cpp: the tree.
    Step expand();
    Step advance();
    Step give_back();
    Frame& open_frame(Vertex vertex);
    Step open_choice(Vertex u);
    Step open_scripted();
    Step close_frame(bool finished = true);
    Step return_count(Count count);
    bool assign(Frame& frame, Vertex v);
    void unassign(Frame& frame);
    void note_failure();
    void unwind_to(std::size_t frame_count);
    float subtree_work() const { return subtree_work_[depth_].value(); }

    // searcher_counting.cpp: what counting multiplies instead of listing.
    std::optional<Count> count_loose_vertices();
    bool open_product();
    Step advance_product(Frame& frame);

    // searcher_symmetry.cpp: subtrees that stand for others.
    bool refute_symmetric(Assignment refuted);
    void weigh_by_symmetry(Frame& frame);
    std::size_t move_orbits_last(Frame& frame);
    bool deny_tried_values(Frame& frame);
    void group_values(Frame& frame);

    // searcher_sharing.cpp: what a restart keeps, and what other threads may take.
    std::int64_t run_length() const;
    bool restart();
    void donate();
    Job::Step split_off(Frame& frame);

    const Problem& problem_;
    const SearchOptions& options_;
    const Task task_;
    Meter& meter_;
    Statistics& statistics_;
    JobBoard* const board_;

    const std::unique_ptr<DomainStore> store_;
    Orderings orderings_;
    Schedule schedule_;
    VertexChooser chooser_;
    ValueSorter sorter_;

    Job job_;
    Step step_ = Step::expand;
    std::vector<Frame> frames_;
    std::vector<Vertex> values_;
    std::vector<int> weights_;  // Beside `values_`, for weighted frames.
    int depth_ = 0;             // The decisions in force. Forced assignments are not decisions.
    std::vector<RunningMean> subtree_work_;
    Count returned_;
    std::optional<Mapping> witness_;

    RepresentativeCounter representatives_;
    PartFinder part_finder_;
    Payoff splitting_;
    std::vector<Vertex> part_;

    std::optional<Stabiliser> pattern_stabiliser_, target_stabiliser_;
    std::vector<Assignment> refuted_;  // By symmetry, frame by frame.
    std::vector<std::pair<Vertex, int>> orbits_;
    ScratchTable orbit_of_;

    Nogoods nogoods_;
    std::int64_t runs_ = 0, next_restart_ = endless_work;
};

}  // namespace ilpiso
