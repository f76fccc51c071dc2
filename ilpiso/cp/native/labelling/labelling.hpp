// Iterated labelling (Zampelli, Deville, Solnon, Sorlin and Dupont, 2007).
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/problem.hpp"
#include "labelling/measures.hpp"
#include "labelling/multisets.hpp"
#include "labelling/order.hpp"

namespace ilpiso::labelling {

// A starting label is a vector of measures, compared place by place. A radius or size of 0 adds none.
struct Settings {
    int radius;
    int clique_size;
    std::array<std::vector<Measure>, 2> given;  // The caller's own, for the pattern and the target.
    int rounds;                                 // Negative for the fixed point.
    bool total;                                 // Compare multisets under a total order (Definition 12).
};

class Labelling {
public:
    // Only pairs in the problem's domains are ever compatible.
    Labelling(const Problem& problem, const Settings& settings, Meter& meter);

    // Labels the pattern and the part of the target that is `alive` (Definition 9), and strengthens the
    // labels. A pattern vertex with an image, not -1, shares with it a label of their own (Definition 10).
    // The rounds end early once some pattern vertex is compatible with nothing.
    void compute(const std::vector<char>& alive, const std::vector<int>& images);

    // Only for a target vertex that is alive.
    bool compatible(int vertex, int value);
    const std::vector<int>& labels(int side) const { return sides_[side].labels; }

private:
    struct Side {
        std::vector<int> vertices;  // those alive
        std::vector<int> labels;    // by vertex, and -1 if it is not alive
        std::vector<int> pair;      // by vertex: the pattern vertex of its assignment, or -1
        std::vector<int> classes;   // by vertex: equal for those that the problem's domains treat alike
        std::vector<Measure> measures;
        // By label: one of its vertices, how many it has, and the label of the round before.
        std::vector<int> examples, sizes, parents;
        // By vertex: the multiset of its neighbours.
        std::vector<std::vector<Element>> multisets;
    };

    void start(const std::vector<char>& alive);
    void extend_labels();
    bool neighbours_fit(int vertex, int value);
    void measure(int side, const std::vector<char>& alive);
    void gather_multisets(int side);
    template <class Compare>
    void rename(Side& side, Compare compare);
    template <class Inherits, class Precedes>
    void reorder(Inherits inherits, Precedes precedes);

    const Graph& graph(int side) const { return side == pattern_side ? problem_.pattern : problem_.target; }

    const Problem& problem_;
    const Settings settings_;
    Meter& meter_;
    std::array<Side, 2> sides_;
    std::vector<int> images_;
    Order order_;
    bool order_lags_ = false;                    // `order_` is still that of the labels' parents.
    std::vector<std::optional<bool>> verdicts_;  // By pair of labels, while `order_` lags.
    Matcher matcher_;
    std::uint64_t compatible_pairs_ = 0;
    bool wiped_out_ = false;
};

}  // namespace ilpiso::labelling
