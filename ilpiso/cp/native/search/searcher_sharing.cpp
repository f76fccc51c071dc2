// The parts of Searcher that carry results from one subtree to others: across restarts and between threads.
#include "search/searcher.hpp"

namespace ilpiso {
namespace {

// 1, 1, 2, 1, 1, 2, 4, ... for index 0, 1, 2, ...
std::int64_t luby(std::uint64_t index) {
    for (++index; !std::has_single_bit(index + 1);) index -= std::bit_floor(index) - 1;
    return std::int64_t(index + 1) / 2;
}

}  // namespace

// Luby's sequence finds mappings early. Its unit grows, so that long refutations are seldom cut short.
std::int64_t Searcher::run_length() const {
    const std::int64_t unit = options_.restart_work * (200 + problem_.pattern.size() + problem_.target.size() / 10);
    return unit * luby(runs_) * (50 + runs_) / 50;
}

// Returns to the foot of the job's steps, and forbids every branch that was finished on the way here.
bool Searcher::restart() {
    constexpr std::size_t nogood_memory = 1 << 24;
    const std::size_t floor = job_.steps.size();
    std::vector<Assignment> decisions, impossible;
    const auto forbid = [&](Assignment last) {
        if (decisions.empty())
            impossible.push_back(last);
        else if (options_.nogoods && nogoods_.size() < nogood_memory)
            nogoods_.add(decisions, last);
    };
    double refuted_share = 0, branch_share = 1;
    for (std::size_t i = floor; i < frames_.size(); ++i) {
        const Frame& frame = frames_[i];
        branch_share /= double(frame.end - frame.begin);
        refuted_share += branch_share * double(frame.next - frame.begin - (frame.value != no_vertex));
        for (std::size_t tried = frame.begin; tried < frame.next; ++tried)
            if (values_[tried] != frame.value) forbid({frame.vertex, values_[tried]});
        const std::size_t refuted_end = i + 1 < frames_.size() ? frames_[i + 1].refuted_begin : refuted_.size();
        for (std::size_t k = frame.refuted_begin; k < refuted_end; ++k) forbid(refuted_[k]);
        if (!frame.forced) decisions.push_back({frame.vertex, frame.value});
    }
    unwind_to(floor);
    ++statistics_.restarts;
    ++runs_;
    next_restart_ = meter_.work() + run_length();
    chooser_.note_restart(refuted_share, luby(runs_) == 1);
    sorter_.note_restart();
    schedule_.begin_node();
    const std::size_t refuted_above = refuted_.size();
    const bool consistent = std::ranges::all_of(impossible, [&](Assignment unit) {
        return !store_->contains(unit.vertex, unit.value) ||
               (refute_symmetric(unit) && store_->remove(unit.vertex, unit.value));
    });
    refuted_.resize(refuted_above);  // These hold under the last step's current value, not for its whole frame.
    return consistent;
}

// Gives away half of the untried values of the highest frame that has any. They then count as tried here.
void Searcher::donate() {
    const auto has_spare = [](const Frame& frame) {
        return frame.end - frame.next > (frame.value == no_vertex ? 1u : 0u);
    };
    const auto giver = std::ranges::find_if(
        frames_, [&](const Frame& frame) { return frame.vertex == no_vertex || has_spare(frame); });
    if (giver == frames_.end() || giver->vertex == no_vertex) return;

    Job job{{}, job_.excluded};
    for (auto frame = frames_.begin(); frame != giver; ++frame)
        job.steps.push_back({frame->vertex, {frame->value}, frame->forced, {frame->weight}});
    const std::size_t refuted_end = giver + 1 == frames_.end() ? refuted_.size() : giver[1].refuted_begin;
    job.excluded.insert(job.excluded.end(), refuted_.begin(), refuted_.begin() + refuted_end);
    job.steps.push_back(split_off(*giver));
    board_->post(std::move(job));
}

// Every second value goes, so that both threads get likely ones. Values to deny must stay ahead of all others.
Job::Step Searcher::split_off(Frame& frame) {
    const bool denies = frame.next < frame.deny_end;
    const std::size_t end = denies ? frame.deny_end : frame.end, given = (end - frame.next + 1) / 2;
    const auto gather = [&](std::vector<int>& items) {
        const std::vector untried(items.begin() + frame.next, items.begin() + end);
        for (std::size_t i = 0; i < untried.size(); ++i) items[frame.next + i / 2 + i % 2 * given] = untried[i];
    };
    gather(values_);
    if (frame.weighted) gather(weights_);

    Job::Step step{frame.vertex, {}, false};
    const auto copy = [&](std::size_t first, std::size_t last) {
        step.values.insert(step.values.end(), values_.begin() + first, values_.begin() + last);
        if (frame.weighted) step.weights.insert(step.weights.end(), weights_.begin() + first, weights_.begin() + last);
    };
    copy(frame.next_to_deny, std::min(frame.next, frame.deny_end));
    step.tried = step.values.size();
    copy(frame.next, frame.next + given);
    step.to_deny = denies ? step.values.size() : step.tried;
    frame.next += given;
    return step;
}

}  // namespace ilpiso
