// The binary constraints as bit matrices. Pattern pairs of one kind share one relation on the target.
#pragma once

#include "core/problem.hpp"

namespace ilpiso {

class Relations {
public:
    // Each row takes `width` words, which may be more than the target needs.
    Relations(const Problem& problem, int width, Meter& meter);

    // An upper bound on `count`.
    static std::int64_t most(const Problem& problem);

    int count() const { return count_; }

    // The pattern vertices whose image depends on u's by more than being different.
    const Word* constrained_by(Vertex u) const { return constrained_[u]; }

    // For each w that u constrains, the number of their relation.
    const std::uint16_t* from(Vertex u) const { return relation_of_.data() + std::size_t(u) * pattern_size_; }

    // For each relation in turn, the values that agree with v. They never include v.
    const Word* rows(Vertex v) const { return rows_.data() + std::size_t(v) * count_ * width_; }

private:
    int pattern_size_, width_, count_ = 0;
    BitMatrix constrained_;
    std::vector<std::uint16_t> relation_of_;
    std::vector<Word> rows_;
};

}  // namespace ilpiso
