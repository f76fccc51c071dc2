#include "filters/degrees.hpp"

#include <algorithm>
#include <array>

namespace ilpiso {
namespace {

// Each vertex's neighbours' degrees, largest first, in the vertex's slots.
struct NeighbourDegrees {
    std::vector<int> sorted;

    NeighbourDegrees(const Graph& graph, Meter& meter) : sorted(graph.slot_count()) {
        for (Vertex v = 0; v < graph.size(); ++v) {
            for (Slot slot : graph.slots(v)) sorted[slot] = graph.degree(graph.neighbour(slot));
            std::sort(sorted.begin() + graph.first_slot(v), sorted.begin() + graph.first_slot(v + 1), std::greater());
            meter.spend(20 * graph.degree(v));
        }
    }
};

bool degrees_fit(const Problem& problem, Vertex u, Vertex v) {
    const Graph &pattern = problem.pattern, &target = problem.target;
    return pattern.degree(u) <= target.degree(v) && pattern.out_degree(u) <= target.out_degree(v) &&
           pattern.in_degree(u) <= target.in_degree(v);
}

}  // namespace

void filter_by_degree(Problem& problem, Meter& meter) {
    const Graph& pattern = problem.pattern;
    problem.filter(
        meter, [&](Vertex u) { return std::array{pattern.degree(u), pattern.out_degree(u), pattern.in_degree(u)}; },
        [&](Vertex u, Vertex v) { return degrees_fit(problem, u, v); });
}

void filter_by_neighbour_degrees(Problem& problem, Meter& meter) {
    const Graph &pattern = problem.pattern, &target = problem.target;
    const int* wanted = pattern.index<NeighbourDegrees>(meter).sorted.data();
    const int* found = target.index<NeighbourDegrees>(meter).sorted.data();
    const auto signature = [&](Vertex u) {
        std::vector<int> degrees(wanted + pattern.first_slot(u), wanted + pattern.first_slot(u + 1));
        degrees.push_back(pattern.out_degree(u));
        degrees.push_back(pattern.in_degree(u));
        return degrees;
    };
    problem.filter(meter, signature, [&](Vertex u, Vertex v) {
        if (!degrees_fit(problem, u, v)) return false;
        if (problem.induced && pattern.size() - pattern.degree(u) > target.size() - target.degree(v)) return false;
        const int *low = wanted + pattern.first_slot(u), *high = found + target.first_slot(v);
        int shortfall = 0;
        for (int i = 0, degree = pattern.degree(u); i < degree; ++i) shortfall |= high[i] - low[i];
        return shortfall >= 0;
    });
}

}  // namespace ilpiso
