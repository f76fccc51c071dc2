// Arc consistency on the pattern's edges.
#pragma once

#include "propagators/propagator.hpp"

namespace ilpiso {

class ArcConsistency final : public Propagator {
public:
    // Domains of more than `largest` values support nearly everything, and are not followed. Unless the
    // limit is past the target's size, neither is the loss of a value that another vertex took.
    ArcConsistency(DomainStore& store, int largest)
        : Propagator(store), largest_(largest), queue_(problem_.pattern.size()) {}

    bool propagate(Moment since) override {
        const bool complete = largest_ >= problem_.target.size();
        queue_.clear();
        store_.meter.spend(problem_.pattern.size());
        store_.for_each_unassigned([&](Vertex u) {
            if (complete || store_.changed_since(u, since)) push(u);
        });
        while (!queue_.empty()) {
            const Vertex u = queue_.pop();
            const Moment before = store_.mark();
            if (!store_.revise_neighbours(u)) return false;
            if (!store_.any_changed_since(before)) continue;
            for (Vertex w : problem_.pattern.neighbours(u))
                if (store_.changed_since(w, before)) push(w);
        }
        return true;
    }

private:
    void push(Vertex u) {
        if (store_.size(u) <= largest_) queue_.push(u);
    }

    int largest_;
    VertexQueue queue_;
};

}  // namespace ilpiso
