// Domains that remember which event removed each value.
#pragma once

#include "core/problem.hpp"
#include "proofs/draft.hpp"

namespace ilpiso::proofs {

// The choices that a line rests on, a bit for each level. The last bit stands for all the deeper ones too.
using Levels = std::uint64_t;
constexpr int deepest_level = 63;
constexpr Levels bit_of_level(int level) { return Levels{1} << std::min(level, deepest_level); }

using Time = int;  // An event's place in the trail.
constexpr Time never = 0x7fffffff;

struct Event {
    enum Kind : std::uint8_t {
        chosen,     // u is put on v, by assumption.
        forced,     // u is put on v, its last value.
        refuted,    // u loses v, since choosing it failed.
        unmatched,  // u loses v, since the neighbours of u cannot be matched to those of v.
        taken,      // u loses v to the vertex that was placed at `source`.
        narrowed,   // u loses the values that do not go with the placing at `source`.
    };

    Kind kind;
    Vertex u, v;
    Time source = never;
    Line line = no_line;  // Of the first four kinds, once it is written: x[u,v] ≥ 1, or x[u,v] ≤ 0.
    Levels levels = 0;
};

class Trail {
public:
    explicit Trail(const Problem& problem);

    Time now() const { return Time(events_.size()); }
    Event& operator[](Time time) { return events_[time]; }

    const Word* domain(Vertex u) const { return domains_[u]; }
    int words() const { return domains_.words(); }
    int size(Vertex u) const { return sizes_[u]; }
    Time placing(Vertex u) const { return placings_[u]; }

    // When u lost v, which was one of its starting values; `never` if it still has it.
    Time loss(Vertex u, Vertex v) const;

    struct Narrowing {
        Time time;
        std::size_t saved;  // Where the domain before it is kept.
        int size;
    };
    std::span<const Narrowing> narrowings(Vertex u) const { return narrowings_[u]; }

    void place(const Event& event);
    void remove(const Event& event);
    // Keeps the values that are in `mask`, or else those that are not. False if that changes nothing.
    bool narrow(Vertex u, const Word* mask, bool keeps_mask, Time source);
    void undo(Time since);

private:
    std::size_t cell(Vertex u, Vertex v) const { return std::size_t(u) * values_ + v; }

    int values_;
    BitMatrix domains_;
    std::vector<int> sizes_;
    std::vector<Event> events_;
    std::vector<Time> placings_, removals_;
    std::vector<std::vector<Narrowing>> narrowings_;
    std::vector<Word> saved_;
};

}  // namespace ilpiso::proofs
