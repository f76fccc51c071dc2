#include "proofs/priced_model.hpp"

namespace ilpiso::proofs {

PricedModel::PricedModel(const costs::CostProblem& given) : problem(given) {
    for (const auto& pair : problem.pairs) costs.push_back(pair.cost);
    for (const auto& link : problem.links) costs.push_back(link.cost);
    costs::CostProblem without_drops = problem;
    without_drops.tolerant = false;
    layout = costs::Subproblem<Wide>(without_drops, costs);
}

RowName PricedModel::name(int row) const {
    if (row >= value_row(0)) return {Family::injectivity, {row - value_row(0)}};
    if (row >= vertex_row(0)) return {Family::assignment, {row - vertex_row(0)}};
    const auto& pair = layout.pairs[layout.rows[row].pair];
    const int place = row - pair.first_row, degree = problem.pattern.degree(pair.u);
    if (place < degree) return {Family::edge_image, {pair.u, problem.pattern.neighbours(pair.u)[place], pair.v}};
    return {Family::edge_injectivity, {pair.u, pair.v, problem.target.neighbours(pair.v)[place - degree]}};
}

}  // namespace ilpiso::proofs
