#include "proofs/fc_rows.hpp"

namespace ilpiso::proofs {

Line FcRows::assignment(Vertex u, Vertices& values) {
    values.clear(), row_.terms.clear(), row_.sense = Sense::equal, row_.side = 1;
    for_each_bit(problem_.domains[u], problem_.domains.words(), [&](Vertex v) {
        values.push_back(v);
        row_.terms.push_back({x(u, v), 1});
    });
    return draft_.state({Family::assignment, {u}}, row_);
}

Line FcRows::at_most_one_image(Vertex u, const Vertices& values) {
    row_.terms.clear(), row_.sense = Sense::at_most, row_.side = 1;
    for (Vertex v : values) row_.terms.push_back({x(u, v), 1});
    return draft_.state({Family::assignment, {u}}, row_);
}

Line FcRows::injectivity(const Vertices& vertices, Vertex v) {
    row_.terms.clear(), row_.sense = Sense::at_most, row_.side = 1;
    for (Vertex u : vertices) row_.terms.push_back({x(u, v), 1});
    return draft_.state({Family::injectivity, {v}}, row_);
}

Line FcRows::neighbourhood(Vertex u1, Vertex v1, Slot link, Vertices& values) {
    const Vertex u2 = problem_.pattern.neighbour(link);
    values.clear(), row_.terms.assign(1, {x(u1, v1), 1}), row_.sense = Sense::at_most, row_.side = 0;
    for (Slot image : problem_.target.slots(v1)) {
        const Vertex v2 = problem_.target.neighbour(image);
        if (!test_bit(problem_.domains[u2], v2) || !problem_.fits(link, image)) continue;
        values.push_back(v2);
        row_.terms.push_back({x(u2, v2), -1});
    }
    return draft_.state({Family::neighbourhood, {u2, v1}}, row_);
}

void FcRows::add_exclusion(Vertex u1, Vertex v1, Vertex u2, const Vertices& values, Terms& sum) {
    if (const Slot link = problem_.pattern.find_slot(u1, u2); link >= 0) {
        sum.push_back({neighbourhood(u1, v1, link, support_), 1});
        support_.insert(support_.end(), values.begin(), values.end());
        sum.push_back({at_most_one_image(u2, support_), 1});
        return;
    }
    row_.terms.assign(1, {x(u1, v1), 1}), row_.sense = Sense::at_most, row_.side = 1;
    for (Vertex v2 : values) row_.terms.push_back({x(u2, v2), 1});
    sum.push_back({draft_.state({Family::non_adjacency, {u2, v1}}, row_), 1});
}

}  // namespace ilpiso::proofs
