#include "labelling/neighbour_count.hpp"

#include <algorithm>

namespace ilpiso::labelling {
namespace {

class NeighbourCount final : public Propagator {
public:
    NeighbourCount(DomainStore& store, bool arc_consistent)
        : Propagator(store),
          arc_consistent_(arc_consistent),
          queue_(problem_.pattern.size()),
          offered_at_(problem_.target.size()) {}

    // The store does not report a domain that only lost a value to another vertex, so all are revised.
    bool propagate(Moment) override {
        for (Vertex u = 0; u < problem_.pattern.size(); ++u) queue_.push(u);
        while (!queue_.empty()) {
            const Vertex u = queue_.pop();
            if (!arc_consistent_ && !store_.assigned(u)) continue;
            if (!revise(u, &Link::out) || (problem_.pattern.directed() && !revise(u, &Link::in))) return false;
        }
        return true;
    }

private:
    bool revise(Vertex u, Label Link::* arc) {
        const Graph &pattern = problem_.pattern, &target = problem_.target;
        std::ptrdiff_t wanted = 0;
        values_.clear();
        for (Slot slot : pattern.slots(u)) {
            if (pattern.link(slot).*arc == no_arc) continue;
            ++wanted;
            store_.append_values(pattern.neighbour(slot), values_);
        }
        ++clock_;
        for (Vertex value : values_) offered_at_[value] = clock_;
        const auto offered = [&](Slot slot) {
            return offered_at_[target.neighbour(slot)] == clock_ && target.link(slot).*arc != no_arc;
        };
        store_.meter.spend(10 + 3 * std::ssize(values_));

        values_.clear();
        store_.append_values(u, values_);
        for (Vertex v : values_) {
            store_.meter.spend(5 + 2 * std::int64_t{target.degree(v)});
            if (std::ranges::count_if(target.slots(v), offered) >= wanted) continue;
            if (!store_.remove(u, v)) return false;
            for (Vertex neighbour : pattern.neighbours(u)) queue_.push(neighbour);
        }
        return true;
    }

    const bool arc_consistent_;
    VertexQueue queue_;
    std::vector<Vertex> values_;
    std::vector<std::int64_t> offered_at_;
    std::int64_t clock_ = 0;
};

}  // namespace

PropagatorFactory neighbour_count_factory(bool arc_consistent) {
    return [=](DomainStore& store) { return std::make_unique<NeighbourCount>(store, arc_consistent); };
}

}  // namespace ilpiso::labelling
