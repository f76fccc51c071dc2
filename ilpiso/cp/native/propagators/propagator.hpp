// What the search runs before it branches, once every vertex with one value left is assigned.
#pragma once

#include <functional>
#include <memory>

#include "search/store.hpp"

namespace ilpiso {

// A propagator removes only values that no mapping within the current domains uses, reaches its own
// fixed point, and returns false on failure. It gets no word of backtracking: whatever it keeps
// between calls must stay valid, or be checked, when domains grow back.
class Propagator {
public:
    explicit Propagator(DomainStore& store) : store_(store), problem_(store.problem) {}
    virtual ~Propagator() = default;

    // Domains that changed after `since` are news. At the root it is `at_root`, and all are.
    virtual bool propagate(Moment since) = 0;

protected:
    DomainStore& store_;
    const Problem& problem_;
};

// Each search thread makes its own propagators.
using PropagatorFactory = std::function<std::unique_ptr<Propagator>(DomainStore&)>;

// The pattern vertices that wait for a propagator's attention, each at most once, first in first out.
class VertexQueue {
public:
    explicit VertexQueue(int vertices) : ring_(vertices), waiting_(vertices) {}

    bool empty() const { return length_ == 0; }

    void clear() {
        while (!empty()) pop();
    }

    void push(Vertex u) {
        if (std::exchange(waiting_[u], true)) return;
        const std::size_t place = head_ + length_++;
        ring_[place < ring_.size() ? place : place - ring_.size()] = u;
    }

    Vertex pop() {
        const Vertex u = ring_[head_];
        if (++head_ == ring_.size()) head_ = 0;
        --length_;
        waiting_[u] = false;
        return u;
    }

private:
    std::vector<Vertex> ring_;
    std::vector<int> waiting_;
    std::size_t head_ = 0, length_ = 0;
};

}  // namespace ilpiso
