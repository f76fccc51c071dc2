// The parts of Searcher that let one subtree stand for those that symmetries make equal to it.
#include "search/searcher.hpp"

namespace ilpiso {

// No mapping that is still to be found uses `refuted`. Then none uses any pair that an automorphism fixing the
// decisions sends it to. Unlike ordering constraints, this never steers the search away from a mapping.
bool Searcher::refute_symmetric(Assignment refuted) {
    const auto vertices = pattern_stabiliser_ ? pattern_stabiliser_->orbit(refuted.vertex, meter_)
                                              : std::span<const Vertex>(&refuted.vertex, 1);
    const auto values = target_stabiliser_ ? target_stabiliser_->orbit(refuted.value, meter_)
                                           : std::span<const Vertex>(&refuted.value, 1);
    meter_.spend(5 * std::ssize(vertices) * std::ssize(values));
    for (Vertex u : vertices)
        for (Vertex value : values) {
            if (Assignment{u, value} == refuted || !store_->contains(u, value)) continue;
            refuted_.push_back({u, value});
            if (!store_->remove(u, value)) return false;
        }
    return true;
}

// Two kinds of value stand for several. One that the target's symmetries fix is used equally often by each vertex
// of the frame's orbit in the pattern, so it is counted for one and then denied to all. Of the others, one for each
// orbit in the target is counted. They come last, since denying only fixed values keeps both groups' symmetries.
void Searcher::weigh_by_symmetry(Frame& frame) {
    // Denied values must come back before the next part is counted, and a product restores nothing.
    const bool may_deny = pattern_stabiliser_ && (frames_.size() == 1 || (&frame - 1)->vertex != no_vertex);
    const int copies = may_deny ? int(pattern_stabiliser_->orbit(frame.vertex, meter_).size()) : 1;
    const std::size_t fixed_end = target_stabiliser_ ? move_orbits_last(frame) : frame.end;
    if (copies == 1 && fixed_end == frame.end) return;

    frame.weighted = true;
    weights_.resize(frame.end);
    std::fill(weights_.begin() + frame.begin, weights_.begin() + fixed_end, copies);
    if (copies == 1) return;
    frame.deny_end = fixed_end;
    // Hubs come last, when most of their neighbours are denied. Small subtrees do not repay the sorting.
    if (subtree_work() == 0 || subtree_work() > 100 * float(fixed_end - frame.begin))
        std::sort(values_.begin() + frame.begin, values_.begin() + fixed_end, [&](Vertex v, Vertex w) {
            return std::pair(problem_.target.degree(v), v) < std::pair(problem_.target.degree(w), w);
        });
}

// Keeps the first value of each orbit in the target, weighted by the values that it stands for, and puts these
// behind the fixed values. Returns where they begin.
std::size_t Searcher::move_orbits_last(Frame& frame) {
    std::size_t fixed_end = frame.begin;
    orbits_.clear();
    orbit_of_.clear();
    for (std::size_t i = frame.begin; i < frame.end; ++i) {
        const Vertex v = values_[i];
        if (const int known = orbit_of_.get(v); known != ScratchTable::absent) {
            ++orbits_[known].second;
        } else if (const auto orbit = target_stabiliser_->orbit(v, meter_); orbit.size() == 1) {
            values_[fixed_end++] = v;
        } else {
            for (Vertex other : orbit) orbit_of_.set(other, int(orbits_.size()));
            orbits_.emplace_back(v, 1);
        }
    }
    meter_.spend(3 * (frame.end - frame.begin));
    values_.resize(fixed_end);
    weights_.resize(fixed_end);
    for (auto [v, size] : orbits_) {
        values_.push_back(v);
        weights_.push_back(size);
    }
    frame.end = values_.size();
    return fixed_end;
}

bool Searcher::deny_tried_values(Frame& frame) {
    while (frame.next_to_deny < std::min(frame.next, frame.deny_end))
        if (!refute_symmetric({frame.vertex, values_[frame.next_to_deny++]})) return false;
    return true;
}

// Keeps the first value of each of the caller's classes, weighted by the values that it stands for.
void Searcher::group_values(Frame& frame) {
    const std::optional<std::vector<int>> classes =
        task_ == Task::list ? std::nullopt : options_.value_classes(frame.vertex, *store_);
    meter_.check();
    if (!(frame.weighted = frame.classed = classes.has_value())) return;

    weights_.resize(frame.end);
    std::unordered_map<int, std::size_t> places;
    for (std::size_t i = frame.begin, end = std::exchange(frame.end, frame.begin); i < end; ++i) {
        const auto [place, is_new] = places.try_emplace((*classes)[values_[i]], frame.end);
        if (is_new) {
            weights_[frame.end] = 0;
            values_[frame.end++] = values_[i];
        }
        ++weights_[place->second];
    }
    values_.resize(frame.end);
}

}  // namespace ilpiso
