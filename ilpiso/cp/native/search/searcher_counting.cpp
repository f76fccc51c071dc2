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

}  // namespace ilpiso
