#include "proofs/multipliers.hpp"

#include <cmath>

namespace ilpiso::proofs {
namespace {

using costs::Relaxation;

constexpr Wide fine_resolution = 256, coarse_cost = Wide{1} << 24;
constexpr int absent = -1;

// The relaxation of the open columns, for the ascent. A link with one chosen end costs its other pair.
struct OpenPart : Relaxation {
    std::vector<Wide> pair_costs, link_costs;
    std::vector<int> pair_columns, link_columns, model_rows;
    double constant = 0;

    OpenPart(const PricedModel& model, const Standing& node, std::span<const int> columns) {
        std::vector<Wide> moved(model.costs.begin(), model.costs.begin() + model.pairs());
        std::vector<int> places(model.layout.rows.size(), absent);
        std::vector<bool> is_needed(places.size(), !model.problem.tolerant);
        for (int column : columns) {
            if (column < model.pairs() || node.states[column] == Standing::dead) continue;
            const auto& own = model.link(column).rows;
            const auto is_chosen = [&](int end) {
                return node.states[model.end_pair(column, end)] == Standing::chosen;
            };
            if (is_chosen(0) || is_chosen(1)) {
                moved[model.end_pair(column, is_chosen(0))] += model.costs[column];
                is_needed[own[0]] = is_needed[own[1]] = false;
                continue;
            }
            link_columns.push_back(column);
            for (int row : own) places[row] = 0;
        }
        for (int column : columns) {
            if (column >= model.pairs()) break;
            if (node.states[column] == Standing::chosen) constant += double(moved[column]);
            if (node.states[column] != Standing::open) continue;
            const Pair& pair = model.layout.pairs[column];
            if (!pairs.empty() && pairs.back().u != pair.u) allow_dropping(model);
            add_pair(pair.u, pair.v, column, moved[column], node.point[column]);
            for (int row = pair.first_row; row < model.layout.end_row(column); ++row) {
                const bool of_edge = model.layout.rows[row].of_pattern_edge, needs_link = of_edge && is_needed[row];
                if (places[row] == absent && !needs_link) continue;
                places[row] = int(rows.size());
                rows.push_back({int(pairs.size()) - 1, of_edge, needs_link, node.duals[row]});
                model_rows.push_back(row);
            }
        }
        if (!pairs.empty()) allow_dropping(model);
        for (int column : link_columns) {
            const auto& own = model.link(column).rows;
            links.push_back({{places[own[0]], places[own[1]], places[own[2]], places[own[3]]}, node.point[column]});
            link_costs.push_back(model.costs[column]);
        }
        vertex_duals.assign(node.duals.begin() + model.vertex_row(0), node.duals.begin() + model.value_row(0));
        value_duals.assign(node.duals.begin() + model.value_row(0), node.duals.end());
        value_duals.resize(model.layout.value_duals.size());
    }

    void store(const PricedModel& model, Standing& node) const {
        for (std::size_t k = 0; k < pairs.size(); ++k)
            if (pair_columns[k] != absent) node.point[pair_columns[k]] = pairs[k].x;
        for (std::size_t k = 0; k < links.size(); ++k) node.point[link_columns[k]] = links[k].y;
        for (std::size_t k = 0; k < rows.size(); ++k) node.duals[model_rows[k]] = rows[k].dual;
        std::copy(vertex_duals.begin(), vertex_duals.end(), node.duals.begin() + model.vertex_row(0));
        std::copy_n(value_duals.begin(), model.problem.target.size(), node.duals.begin() + model.value_row(0));
    }

private:
    void add_pair(Vertex u, Vertex v, int column, Wide cost, float x) {
        pairs.push_back({u, v, int(rows.size()), x});
        pair_columns.push_back(column), pair_costs.push_back(cost);
    }

    // The slack of the last vertex's row (2).
    void allow_dropping(const PricedModel& model) {
        if (!model.problem.tolerant) return;
        const Vertex u = pairs.back().u;
        float slack = 1;
        for (auto pair = pairs.rbegin(); pair != pairs.rend() && pair->u == u; ++pair) slack -= pair->x;
        add_pair(u, model.problem.target.size() + u, absent, 0, std::max(slack, 0.f));
    }
};

}  // namespace

Multipliers::Multipliers(const PricedModel& model) : model_(model), ends_(model.layout.rows.size()) {
    Wide largest = 0;
    for (Wide cost : model.costs) largest = std::max({largest, cost, -cost});
    resolution_ = largest < coarse_cost ? fine_resolution : 1;
    const Graph& pattern = model.problem.pattern;
    bonus_ += 4 * resolution_ * (largest + 1) * (pattern.size() + pattern.slot_count());
    column_bonus_ = model.problem.tolerant ? 0 : bonus_;
}

double Multipliers::ascend(Standing& node, std::span<const int> columns, int steps, Meter& meter) {
    meter.spend(10 * std::ssize(columns) + model_.rows());
    OpenPart part(model_, node, columns);
    if (part.pairs.empty()) return part.constant;
    ascent_.load<Wide>(part, part.pair_costs, part.link_costs);
    ascent_.run(part, steps, meter);
    part.store(model_, node);
    return part.constant + ascent_.estimate();
}

const std::vector<Wide>& Multipliers::round(const Standing& node, std::span<const int> columns, Meter& meter) {
    meter.spend(40 * std::ssize(columns) + model_.rows());
    multipliers_.assign(model_.rows(), 0);
    split_costs(node, columns);
    const int vertices = model_.problem.pattern.size(), values = model_.problem.target.size();
    overall_.clear(values + vertices);
    auto next = columns.begin();
    for (Vertex u = 0; u < vertices; ++u) {
        for (; next != columns.end() && *next < model_.pairs() && model_.layout.pairs[*next].u == u; ++next) {
            if (node.states[*next] == Standing::dead) continue;
            const Wide off = column_bonus_ + (node.states[*next] == Standing::chosen ? bonus_ : 0);
            overall_.add(model_.layout.pairs[*next].v, 0,
                         resolution_ * model_.costs[*next] - off + match_around(*next));
        }
        overall_.add(values + u, 0, 0), overall_.end_row();
    }
    overall_.solve();
    for (Vertex u = 0; u < vertices; ++u) multipliers_[model_.vertex_row(u)] = -overall_.potential(u);
    for (Vertex v = 0; v < values; ++v) multipliers_[model_.value_row(v)] = overall_.price(v);
    return multipliers_;
}

void Multipliers::split_costs(const Standing& node, std::span<const int> columns) {
    const double most = double(bonus_ / 4);
    for (int column : columns) {
        if (column < model_.pairs() || node.states[column] == Standing::dead) continue;
        const auto& rows = model_.link(column).rows;
        const auto dual = [&](int place) { return double(node.duals[rows[place]]); };
        const double shift = double(resolution_) * (dual(1) + dual(3) - dual(0) - dual(2)) / 2;
        const Wide cost = resolution_ * model_.costs[column], whole = cost - column_bonus_;
        Wide share = cost / 2 + (std::abs(shift) < most ? Wide(std::round(shift)) : 0);
        if (node.states[model_.end_pair(column, 0)] == Standing::chosen) share = 0;
        if (node.states[model_.end_pair(column, 1)] == Standing::chosen) share = cost;
        share = std::max(whole, std::min<Wide>(share - column_bonus_ / 2, 0));
        ends_[rows[0]].push_back({rows[2], share});
        ends_[rows[1]].push_back({rows[3], whole - share});
    }
}

// Rows (4) are matched to rows (7), or to themselves at no cost. This uses up their ends.
Wide Multipliers::match_around(int pair) {
    const int first = model_.layout.pairs[pair].first_row, end = model_.layout.end_row(pair);
    const int edges = model_.problem.pattern.degree(model_.layout.pairs[pair].u);
    around_.clear(end - first);
    for (int row = first; row < first + edges; ++row) {
        for (const End& option : ends_[row]) around_.add(option.injectivity_row - first, 0, option.share);
        around_.add(row - first, 0, 0), around_.end_row();
        ends_[row].clear();
    }
    const Wide total = around_.solve();
    for (int place = 0; place < end - first; ++place)
        multipliers_[first + place] = place < edges ? -around_.potential(place) : around_.price(place);
    return total;
}

}  // namespace ilpiso::proofs
