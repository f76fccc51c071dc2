// The parts of Searcher that multiply counts instead of listing mappings.
#include "search/searcher.hpp"

namespace ilpiso {

std::optional<Count> Searcher::count_loose_vertices() {
    part_.clear();
    chooser_.for_each_in_part([&](Vertex u) { part_.push_back(u); });
    if (!std::ranges::all_of(part_, [&](Vertex u) { return chooser_.is_loose(u); })) return std::nullopt;
    return representatives_.count(part_);
}

bool Searcher::open_product() {
    // A part that was just split off is known to be in one piece.
    if (!frames_.empty() && frames_.back().vertex == no_vertex) return false;
    const std::int64_t start = meter_.work();
    part_.clear();
    chooser_.for_each_in_part([&](Vertex u) { part_.push_back(u); });
    const bool splits = part_finder_.splits(part_);
    splitting_.record(depth_, meter_.work() - start, splits);
    if (!splits) return false;

    ++statistics_.decompositions;
    Frame& frame = open_frame(no_vertex);
    frame.total = 1;
    // A part's number is 1 + its leader's place in `values_`, which no other live part can have.
    std::ranges::sort(part_, {}, [&](Vertex u) { return std::pair(part_finder_.leader(u), u); });
    for (Vertex u : part_) {
        values_.push_back(u);
        const Vertex leader = part_finder_.leader(u);
        chooser_.part_of[u] = leader == u ? int(values_.size()) : chooser_.part_of[leader];
    }
    frame.end = values_.size();
    return true;
}

Searcher::Step Searcher::advance_product(Frame& frame) {
    if (frame.next == frame.end || frame.total.is_zero()) return close_frame();
    chooser_.current_part = chooser_.part_of[values_[frame.next]];
    while (frame.next < frame.end && chooser_.part_of[values_[frame.next]] == chooser_.current_part) ++frame.next;
    schedule_.begin_node();
    return Step::expand;
}

// Drops the untried values that the target's symmetries make equal to v, and returns how many v stands for.
std::size_t Searcher::drop_orbit(Frame& frame, Vertex v) {
    if (target_stabiliser_->orbit(v, meter_).size() == 1) return 1;
    const std::size_t before = values_.size();
    const auto in_orbit = [&](Vertex value) { return target_stabiliser_->in_last_orbit(value); };
    values_.erase(std::remove_if(values_.begin() + frame.next, values_.end(), in_orbit), values_.end());
    meter_.spend(frame.end - frame.next);
    frame.end = values_.size();
    return 1 + before - values_.size();
}

// Keeps the first value of each class, and notes how many values it stands for.
void Searcher::group_values(Frame& frame) {
    const std::optional<std::vector<int>> classes =
        task_ == Task::list ? std::nullopt : options_.value_classes(frame.vertex, *store_);
    meter_.check();
    if (!(frame.classed = classes.has_value())) return;

    multiplicities_.resize(frame.end);
    std::unordered_map<int, std::size_t> places;
    for (std::size_t i = frame.begin, end = std::exchange(frame.end, frame.begin); i < end; ++i) {
        const auto [place, is_new] = places.try_emplace((*classes)[values_[i]], frame.end);
        if (is_new) {
            multiplicities_[frame.end] = 0;
            values_[frame.end++] = values_[i];
        }
        ++multiplicities_[place->second];
    }
    values_.resize(frame.end);
}

}  // namespace ilpiso
