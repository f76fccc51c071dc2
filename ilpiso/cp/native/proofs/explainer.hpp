// Turns a failure of the search into a sum of FC's rows. An event is explained only once a failure needs it.
#pragma once

#include "proofs/fc_rows.hpp"
#include "proofs/hall_sets.hpp"

namespace ilpiso::proofs {

// Multiples of lines, each turned to ≤.
struct Sum {
    Terms premises;
    Levels assumed = 0;    // The choices that are among the premises.
    Levels inherited = 0;  // The choices that the other premises rest on.

    Levels levels() const { return assumed | inherited; }
};

class Explainer {
public:
    // `uses` counts how often each pattern vertex is in an explanation.
    Explainer(const Problem& problem, Trail& trail, HallSets& sets, Draft& draft, std::vector<double>& uses,
              Meter& meter);

    // A sum that comes to 0 ≤ -1.
    Sum failure(HallSet set);

    // The event that removes a chosen pair, given the failure that the choice led to.
    Event refutation(Time choice, Sum failure);

private:
    void derive(Time time);
    void add_line(Time time, int factor, Sum& sum);
    void add_cover(Vertex u, Time time, Sum& sum, Vertices& values);
    void add_hall_set(const HallSet& set, Sum& sum, auto add_row);
    void add_losses(Vertex u, Vertices& values, Sum& sum);

    const Problem& problem_;
    Trail& trail_;
    HallSets& sets_;
    Draft& draft_;
    FcRows rows_;
    std::vector<double>& uses_;
    Meter& meter_;
    std::vector<Time> missing_;  // Events whose lines are wanted, and not yet written.
    std::vector<int> places_;    // Of each target vertex in the Hall set at hand, or -1.
};

}  // namespace ilpiso::proofs
