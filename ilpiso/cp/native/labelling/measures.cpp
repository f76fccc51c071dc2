#include "labelling/measures.hpp"

#include <algorithm>
#include <iterator>

namespace ilpiso::labelling {
namespace {

template <class Follows>
Measure count_reached(int radius, const Graph& graph, const std::vector<char>& alive, Meter& meter, Follows follows) {
    Measure counts(graph.size());
    std::vector<int> seen_from(graph.size(), -1), reached;
    for (int source = 0; source < graph.size(); ++source) {
        if (!alive[source]) continue;
        seen_from[source] = source;
        reached.assign(1, source);
        std::size_t next = 0;
        for (int distance = 0; distance < radius && next < reached.size(); ++distance) {
            for (const std::size_t end = reached.size(); next < end; ++next) {
                meter.spend(5 + 3 * std::int64_t{graph.degree(reached[next])});
                for (Slot slot : graph.slots(reached[next])) {
                    const Vertex neighbour = graph.neighbour(slot);
                    if (!alive[neighbour] || seen_from[neighbour] == source || !follows(graph.link(slot))) continue;
                    seen_from[neighbour] = source;
                    reached.push_back(neighbour);
                }
            }
        }
        counts[source] = reached.size() - 1;
    }
    return counts;
}

// Adds to `counts` the ways to take `missing` more vertices, all adjacent, from `candidates`, and returns
// their number. The recursion is no deeper than the largest clique.
std::uint64_t extend_cliques(int missing, const std::vector<int>& candidates, const Graph& graph, Measure& counts,
                             Meter& meter) {
    if (missing == 1) {
        for (int vertex : candidates) ++counts[vertex];
        return candidates.size();
    }
    std::uint64_t total = 0;
    std::vector<int> common;
    for (auto at = candidates.begin(); candidates.end() - at >= missing; ++at) {
        meter.spend(20 + 10 * std::int64_t{graph.degree(*at)});
        common.clear();
        std::ranges::copy_if(graph.neighbours(*at), std::back_inserter(common),
                             [&](int vertex) { return std::binary_search(at + 1, candidates.end(), vertex); });
        const std::uint64_t found = extend_cliques(missing - 1, common, graph, counts, meter);
        counts[*at] += found;
        total += found;
    }
    return total;
}

}  // namespace

std::vector<Measure> count_within(int radius, bool directed, const Graph& graph, const std::vector<char>& alive,
                                  Meter& meter) {
    std::vector<Measure> measures{count_reached(radius, graph, alive, meter, [](Link) { return true; })};
    if (directed)
        for (Label Link::* arc : {&Link::out, &Link::in})
            measures.push_back(
                count_reached(radius, graph, alive, meter, [&](Link link) { return link.*arc != no_arc; }));
    return measures;
}

Measure count_cliques(int size, const Graph& graph, const std::vector<char>& alive, Meter& meter) {
    std::vector<int> vertices;
    for (int vertex = 0; vertex < graph.size(); ++vertex)
        if (alive[vertex]) vertices.push_back(vertex);
    Measure counts(graph.size());
    extend_cliques(size, vertices, graph, counts, meter);
    return counts;
}

}  // namespace ilpiso::labelling
