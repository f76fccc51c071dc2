// Finds some pattern vertices that have fewer values between them than they are many.
#pragma once

#include "core/augmenting_paths.hpp"
#include "proofs/trail.hpp"

namespace ilpiso::proofs {

struct HallSet {
    std::vector<Vertex> vertices, values;
};

class HallSets {
public:
    HallSets(const Problem& problem, const Trail& trail, Meter& meter);

    // Among the vertices that are not placed. The set is valid until the next call; null if there is none.
    const HallSet* among_all();

    // ILF's test, on the domains as they stood at `time`: among the neighbours of u, if they go to those of v.
    const HallSet* around(Vertex u, Vertex v, Time time);

private:
    const Problem& problem_;
    const Trail& trail_;
    Meter& meter_;
    AugmentingPaths paths_;
    HallSet found_;
    std::vector<int> images_, holders_;              // A matching that is repaired from call to call.
    std::vector<int> local_images_, local_holders_;  // By place among the neighbours.
    std::vector<int> reached_;
};

}  // namespace ilpiso::proofs
