#include "search/searcher.hpp"

#include "filters/two_paths.hpp"

namespace ilpiso {
namespace {

// Only bitsets can follow 2-paths. Otherwise the work of one assignment decides: bitsets touch every
// domain, and lists only the neighbours'.
bool bitsets_are_faster(const Problem& problem) {
    const Graph &pattern = problem.pattern, &target = problem.target;
    if (problem.target_paths && !problem.target_paths->common.empty()) return true;
    const auto mean_degree = [](const Graph& graph) { return double(graph.slot_count()) / std::max(graph.size(), 1); };
    const double words = problem.domains.words();
    return pattern.size() * (2 + words / 4) + words * mean_degree(pattern) <
           200 + 5 * mean_degree(pattern) * mean_degree(target);
}

std::unique_ptr<DomainStore> make_store(const Problem& problem, const SearchOptions& options, Meter& meter) {
    const bool dense = options.bitsets && (!options.lists || bitsets_are_faster(problem)) && dense_store_fits(problem);
    return dense ? make_dense_store(problem, meter) : make_sparse_store(problem, meter);
}

}  // namespace

Searcher::Searcher(const Problem& problem, const SearchOptions& options, Task task, Symmetries symmetries, Meter& meter,
                   Statistics& statistics, JobBoard* board)
    : problem_(problem),
      options_(options),
      task_(task),
      meter_(meter),
      statistics_(statistics),
      board_(board),
      store_(make_store(problem, options, meter)),
      orderings_(*store_, options.orderings),
      schedule_(*store_, options, orderings_),
      chooser_(*store_, options, task == Task::count && options.representatives),
      sorter_(*store_, options, options.seed + statistics.nodes),
      subtree_work_(problem.pattern.size() + 2),
      representatives_(*store_, orderings_),
      part_finder_(*store_, orderings_),
      splitting_(task == Task::count ? options.splitting : Use::never, problem.pattern.size(),
                 float(problem.pattern.size())),
      orbit_of_(problem.target.size()) {
    frames_.reserve(2 * problem.pattern.size() + 2);
    if (task != Task::list && symmetries.pattern)
        pattern_stabiliser_.emplace(*symmetries.pattern, problem.pattern.size());
    if (task != Task::list && symmetries.target) target_stabiliser_.emplace(*symmetries.target, problem.pattern.size());
    store_->save();
}

void Searcher::start(Job job) {
    unwind_to(0);
    store_->restore();
    store_->save();
    nogoods_.clear();
    schedule_.begin_root();
    job_ = std::move(job);
    const auto remove = [&](Assignment excluded) { return store_->remove(excluded.vertex, excluded.value); };
    step_ = std::ranges::all_of(job_.excluded, remove) ? Step::expand : return_count(0);
    runs_ = 0;
    const bool restarts = task_ == Task::decide && options_.restarts && !options_.value_classes;
    next_restart_ = restarts ? meter_.work() + run_length() : endless_work;
}

Searcher::Pause Searcher::run(std::int64_t budget) {
    for (const std::int64_t deadline = meter_.work() + budget; meter_.work() <= deadline;) {
        if (step_ == Step::expand) step_ = expand();
        if (step_ == Step::report) {
            step_ = return_count(1);
            return Pause::mapping;
        }
        if (step_ == Step::give_back) {
            if (frames_.empty()) return Pause::exhausted;
            step_ = give_back();
        }
        if (step_ == Step::advance) step_ = advance();
    }
    return Pause::budget;
}

// At a node that forward checking accepts: propagates, then answers or opens a frame.
Searcher::Step Searcher::expand() {
    for (;;) {
        const Vertex u = chooser_.choose();
        if (u == no_vertex) {
            if (task_ != Task::count) return Step::report;
            if (!witness_ && chooser_.current_part == 0) witness_ = images();
            return return_count(1);
        }
        const bool scripted = frames_.size() < job_.steps.size();
        const bool forced = scripted ? job_.steps[frames_.size()].forced : store_->size(u) <= 1;
        if (forced || chooser_.in_opening()) return scripted ? open_scripted() : open_choice(u);
        if (task_ == Task::count && options_.representatives && !scripted && chooser_.is_loose(u)) {
            if (options_.splitting == Use::always && open_product()) return Step::advance;
            if (std::optional<Count> count = count_loose_vertices()) return return_count(std::move(*count));
        }

        const Schedule::Outcome outcome = schedule_.run(depth_, subtree_work());
        if (outcome == Schedule::Outcome::narrowed) continue;
        if (outcome == Schedule::Outcome::failed) {
            note_failure();
            return return_count(0);
        }
        if (scripted) return open_scripted();
        return splitting_.worthwhile(depth_, subtree_work()) && open_product() ? Step::advance : open_choice(u);
    }
}

Searcher::Frame& Searcher::open_frame(Vertex vertex) {
    const std::size_t top = values_.size();
    const bool classed = frames_.empty() ? bool(options_.value_classes) : frames_.back().classed;
    return frames_.emplace_back(Frame{vertex, no_vertex, top, top, top, refuted_.size(), top, top,
                                      chooser_.current_part, classed, meter_.work()});
}

Searcher::Step Searcher::open_choice(Vertex u) {
    Frame& frame = open_frame(u);
    orderings_.append_allowed(u, values_);
    frame.end = values_.size();
    frame.forced = frame.end - frame.begin <= 1;
    if (frame.forced) return Step::advance;

    if (task_ == Task::decide) sorter_.sort(u, std::span(values_).subspan(frame.begin), subtree_work());
    if (task_ == Task::count && (pattern_stabiliser_ || target_stabiliser_)) weigh_by_symmetry(frame);
    if (frame.classed) group_values(frame);
    if (board_ && board_->wants_job()) donate();
    return Step::advance;
}

Searcher::Step Searcher::open_scripted() {
    const Job::Step& step = job_.steps[frames_.size()];
    Frame& frame = open_frame(step.vertex);
    values_.insert(values_.end(), step.values.begin(), step.values.end());
    frame.end = values_.size();
    frame.next += step.tried;
    frame.deny_end += step.to_deny;
    frame.forced = step.forced;
    frame.weighted = !step.weights.empty();
    weights_.resize(frame.begin);
    weights_.insert(weights_.end(), step.weights.begin(), step.weights.end());
    return Step::advance;
}

// Tries the top frame's next values, until one passes forward checking.
Searcher::Step Searcher::advance() {
    if (meter_.work() > next_restart_ && frames_.size() > job_.steps.size() &&
        frames_.back().next > frames_.back().begin)
        return restart() ? Step::expand : return_count(0);
    Frame& frame = frames_.back();
    if (frame.vertex == no_vertex) return advance_product(frame);
    // Nogoods hold only below the job's own steps.
    if (frames_.size() <= job_.steps.size()) nogoods_.clear();
    while (frame.next < frame.end) {
        if (frame.next_to_deny < frame.deny_end && !deny_tried_values(frame)) break;
        if (frame.weighted) frame.weight = weights_[frame.next];
        const Vertex v = values_[frame.next++];
        if (!store_->contains(frame.vertex, v)) continue;
        if (assign(frame, v)) return Step::expand;
        note_failure();
    }
    return close_frame();
}

bool Searcher::assign(Frame& frame, Vertex v) {
    ++statistics_.nodes;
    if (!frame.forced) schedule_.begin_node();
    // The domains must come back if another value, a restart or another part will start from them.
    const std::size_t above = frames_.size() - 1;
    const bool restorable =
        frame.next < frame.end || above <= job_.steps.size() || frames_[above - 1].vertex == no_vertex;
    if (!store_->assign(frame.vertex, v, restorable)) return false;
    if (!nogoods_.propagate(*store_, {frame.vertex, v})) {
        store_->unassign(frame.vertex);
        return false;
    }
    frame.value = v;
    chooser_.note_assigned(frame.vertex, 1);
    if (frame.forced) return true;
    ++depth_;
    if (pattern_stabiliser_) pattern_stabiliser_->fix(frame.vertex);
    if (target_stabiliser_) target_stabiliser_->fix(v);
    return true;
}

void Searcher::unassign(Frame& frame) {
    const Vertex v = std::exchange(frame.value, no_vertex);
    store_->unassign(frame.vertex);
    chooser_.note_assigned(frame.vertex, -1);
    if (frame.forced) return;
    --depth_;
    if (pattern_stabiliser_) pattern_stabiliser_->release(frame.vertex);
    if (target_stabiliser_) target_stabiliser_->release(v);
}

void Searcher::note_failure() {
    ++statistics_.failures;
    sorter_.note_failure(chooser_.assigned());
    if (store_->culprit != no_vertex) chooser_.note_failure(store_->culprit);
}

Searcher::Step Searcher::return_count(Count count) {
    returned_ = std::move(count);
    return Step::give_back;
}

// Hands the count of a finished subtree to the top frame.
Searcher::Step Searcher::give_back() {
    Frame& frame = frames_.back();
    if (frame.vertex == no_vertex) {
        frame.total *= returned_;
        return Step::advance;
    }
    const Vertex v = frame.value;
    unassign(frame);
    if (!returned_.is_zero()) frame.total += returned_ *= frame.weight;
    const bool symmetric =
        task_ == Task::decide && frame.next < frame.end && (pattern_stabiliser_ || target_stabiliser_);
    return symmetric && !refute_symmetric({frame.vertex, v}) ? close_frame() : Step::advance;
}

Searcher::Step Searcher::close_frame(bool finished) {
    Frame& frame = frames_.back();
    // An unfinished subtree tells only that its kind costs at least this much.
    const float work = float(meter_.work() - frame.work_before);
    if (!frame.forced && (finished || work > subtree_work())) subtree_work_[depth_].add(work);
    if (frame.vertex == no_vertex) {
        for (std::size_t i = frame.begin; i < frame.end; ++i) chooser_.part_of[values_[i]] = frame.outer_part;
        chooser_.current_part = frame.outer_part;
    }
    returned_ = std::move(frame.total);
    values_.resize(frame.begin);
    refuted_.resize(frame.refuted_begin);
    frames_.pop_back();
    return Step::give_back;
}

void Searcher::unwind_to(std::size_t frame_count) {
    while (frames_.size() > frame_count) {
        if (frames_.back().value != no_vertex) unassign(frames_.back());
        close_frame(false);
    }
}

}  // namespace ilpiso
