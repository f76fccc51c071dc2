// The known automorphisms that fix the vertices decided so far, and their orbits.
#pragma once

#include "core/scratch_table.hpp"
#include "symmetry/automorphisms.hpp"

namespace ilpiso {

class Stabiliser {
public:
    Stabiliser(const Automorphisms& group, int most_depth)
        : group_(group), levels_(most_depth + 2), fixed_(group.next_twin.size()), seen_(int(fixed_.size())) {
        levels_[0] = group.all;
    }

    void fix(Vertex v) {
        fixed_[v] = true;
        orbit_known_for_ = no_vertex;
        if (!group_.fixing.empty()) levels_[depth_ + 1] = levels_[depth_] & group_.fixing[v];
        ++depth_;
    }

    void release(Vertex v) {
        fixed_[v] = false;
        orbit_known_for_ = no_vertex;
        --depth_;
    }

    // The orbit of a vertex that is not fixed, itself first. Valid until the next call.
    std::span<const Vertex> orbit(Vertex v, Meter& meter) {
        if (std::exchange(orbit_known_for_, v) == v) return orbit_;
        orbit_.assign(1, v);
        const bool permuted = !group_.fixing.empty() && levels_[depth_].any();
        if (!permuted && group_.next_twin[v] == v) return orbit_;
        active_.clear();
        if (permuted)
            for (std::size_t i = 0; i < group_.permutations.size(); ++i)
                if (levels_[depth_][i]) active_.push_back(group_.permutations[i].data());

        seen_.clear();
        seen_.set(v, 0);
        const auto reach = [&](Vertex w) {
            if (seen_.get(w) != ScratchTable::absent) return;
            seen_.set(w, 0);
            orbit_.push_back(w);
        };
        for (std::size_t next = 0; next < orbit_.size(); ++next) {
            const Vertex from = orbit_[next];
            for (const Vertex* permutation : active_) reach(permutation[from]);
            Vertex twin = group_.next_twin[from];
            while (fixed_[twin]) twin = group_.next_twin[twin];
            reach(twin);
            meter.spend(5 + 2 * std::ssize(active_));
        }
        return orbit_;
    }

private:
    const Automorphisms& group_;
    std::vector<Automorphisms::Subset> levels_;
    int depth_ = 0;
    std::vector<std::uint8_t> fixed_;
    ScratchTable seen_;
    std::vector<const Vertex*> active_;
    std::vector<Vertex> orbit_;
    Vertex orbit_known_for_ = no_vertex;  // A restart asks for one vertex's orbit once for each refuted value.
};

}  // namespace ilpiso
