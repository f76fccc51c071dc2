#include "proofs/ledger.hpp"

#include <numeric>

namespace ilpiso::proofs {

constexpr double share_to_restate = 0.6;

Constraint none_of(std::span<const int> columns) {
    Constraint sum{{}, Sense::at_most, 0};
    for (int column : columns) sum.terms.push_back({column, 1});
    return sum;
}

Ledger::Ledger(const PricedModel& model, const Problem* rules, Draft& draft, Meter& meter)
    : model_(model), rules_(rules), draft_(draft), meter_(meter) {
    const costs::CostProblem& problem = model.problem;
    for (int column = 0; column < model_.columns(); ++column)
        bounds_.push_back(draft.state({Family::nonnegative, {}}, {{{column, 1}}, Sense::at_least, 0}));
    if (!rules) return;
    std::vector<int> numbers(std::size_t(problem.pattern.size()) * problem.target.size());
    for (int pair = 0; pair < model_.pairs(); ++pair)
        numbers[problem.pairs[pair].u * problem.target.size() + problem.pairs[pair].v] = pair;
    fc_rows_.emplace(*rules, draft, std::move(numbers));
}

Node Ledger::root(std::span<const int> forbidden) {
    auto frame = std::make_shared<Frame>();
    frame->columns.resize(model_.columns());
    std::iota(frame->columns.begin(), frame->columns.end(), 0);
    Inequality& cutoff = frame->cutoff;
    for (int column : frame->columns)
        if (model_.costs[column]) cutoff.terms.push_back({column, model_.costs[column]});
    cutoff.side = model_.problem.ceiling - 1;
    cutoff.line = draft_.assume({cutoff.terms, Sense::at_most, cutoff.side});
    if (rules_) frame->total = count_columns();
    state_rows(*frame);

    Node node{{std::vector(model_.columns(), Standing::open), std::vector<float>(model_.columns()),
               std::vector<float>(model_.rows())},
              frame,
              {},
              {}};
    if (!forbidden.empty())
        bury(node, draft_.state({Family::forbidden, {}}, none_of(forbidden)), {forbidden.begin(), forbidden.end()});
    return node;
}

void Ledger::choose(Node& node, int pair, Line assumption) {
    node.standing.states[pair] = Standing::chosen;
    node.choices.emplace_back(pair, assumption);
    const auto [u, v] = std::pair(model_.problem.pairs[pair].u, model_.problem.pairs[pair].v);
    Terms premises;
    std::vector<int> rivals;
    for (int row : {model_.vertex_row(u), model_.value_row(v)}) {
        premises.push_back({node.frame->rows[row].line, 1}), premises.push_back({assumption, -1});
        for (const Term& term : node.frame->rows[row].terms)
            if (term.index != pair) rivals.push_back(term.index);
    }
    for (Vertex u2 = 0; rules_ && u2 < rules_->pattern.size(); ++u2) {
        Vertices values;
        for (const Term& term : node.frame->rows[model_.vertex_row(u2)].terms) {
            const Vertex v2 = model_.problem.pairs[term.index].v;
            if (u2 == u || v2 == v || node.standing.states[term.index] == Standing::dead) continue;
            if (!go_together(u, v, u2, v2)) values.push_back(v2), rivals.push_back(term.index);
        }
        if (!values.empty()) fc_rows_->add_exclusion(u, v, u2, values, premises), premises.push_back({assumption, -1});
    }
    bury(node, draft_.combine(none_of(rivals), std::move(premises)), rivals);
}

void Ledger::bury(Node& node, Line line, std::vector<int> columns) {
    auto& states = node.standing.states;
    for (int column : columns) states[column] = Standing::dead;
    for (int column : node.frame->columns)
        if (column >= model_.pairs() && has_dead_end(node, column)) states[column] = Standing::dead;
    node.burials.push_back(std::make_shared<Burial>(line, std::move(columns)));
}

std::vector<int> Ledger::restate_if_sparse(Node& node) {
    std::vector<int> living = node.frame->columns;
    std::erase_if(living, [&](int column) { return node.standing.states[column] == Standing::dead; });
    if (double(living.size()) >= share_to_restate * double(node.frame->columns.size())) return living;
    const auto restated = [&](const Inequality& old) {
        if (old.line == no_line) return old;
        Inequality row = old;
        std::erase_if(row.terms, [&](Term term) { return node.standing.states[term.index] == Standing::dead; });
        start_sum(), add(old, 1);
        row.line = derive(node, {row.terms, Sense::at_most, row.side}, 1);
        return row;
    };
    Frame frame{living, {}, restated(node.frame->cutoff), restated(node.frame->total)};
    state_rows(frame);
    node.frame = std::make_shared<Frame>(std::move(frame));
    node.burials.clear();
    return living;
}

void Ledger::add_up(const Node& node, const std::vector<Wide>& multipliers, Wide resolution, Wide bonus) {
    start_sum();
    add(node.frame->cutoff, resolution);
    add(node.frame->total, bonus);
    for (const auto& [pair, assumption] : node.choices) {
        premises_.push_back({assumption, -bonus});
        factors_[pair] -= bonus, side_ -= bonus;
    }
    for (int row = 0; row < model_.rows(); ++row) add(node.frame->rows[row], multipliers[row]);
}

Line Ledger::derive(const Node& node, const Constraint& result, Wide divisor) {
    meter_.spend(50 * std::ssize(node.frame->columns));
    for (const Term& term : result.terms) factors_[term.index] -= divisor * term.factor;
    for (int column : node.frame->columns) {
        if (column < model_.pairs() || factors_[column] >= 0 || !has_dead_end(node, column)) continue;
        const bool second = node.standing.states[model_.end_pair(column, 1)] == Standing::dead;
        add(node.frame->rows[model_.link(column).rows[second]], -factors_[column]);
    }
    for (const auto& burial : node.burials) {
        Wide shortfall = 0;
        for (int column : burial->columns) shortfall = std::max(shortfall, -factors_[column]);
        for (int column : burial->columns) factors_[column] += shortfall;
        premises_.push_back({burial->line, shortfall});
    }
    for (int column = 0; column < model_.columns(); ++column)
        if (factors_[column]) premises_.push_back({bounds_[column], -factors_[column]});
    return draft_.combine(result, premises_, divisor);
}

bool Ledger::go_together(Vertex u1, Vertex v1, Vertex u2, Vertex v2) const {
    const Slot link = rules_->pattern.find_slot(u1, u2), image = rules_->target.find_slot(v1, v2);
    if (link >= 0) return image >= 0 && rules_->fits(link, image);
    return image < 0 || !(rules_->induced || std::ranges::binary_search(rules_->pattern.apart(u1), u2));
}

bool Ledger::has_dead_end(const Node& node, int link) const {
    const auto& states = node.standing.states;
    return states[model_.end_pair(link, 0)] == Standing::dead || states[model_.end_pair(link, 1)] == Standing::dead;
}

void Ledger::state_rows(Frame& frame) {
    meter_.spend(200 * std::ssize(frame.columns) + 10 * model_.rows());
    frame.rows.resize(model_.rows());
    for (int column : frame.columns) {
        if (column >= model_.pairs()) {
            for (int row : model_.link(column).rows) frame.rows[row].terms.push_back({column, 1});
            continue;
        }
        const auto& pair = model_.problem.pairs[column];
        for (int row : {model_.vertex_row(pair.u), model_.value_row(pair.v)})
            frame.rows[row].terms.push_back({column, 1}), frame.rows[row].side = 1;
    }
    for (int number = 0; number < model_.rows(); ++number) {
        Inequality& row = frame.rows[number];
        if (row.terms.empty()) continue;
        if (number < model_.vertex_row(0)) row.terms.push_back({model_.layout.rows[number].pair, -1});
        row.line = draft_.state(model_.name(number), {row.terms, Sense::at_most, row.side});
    }
}

Inequality Ledger::count_columns() {
    const Graph& pattern = rules_->pattern;
    Inequality total{no_line, {}, -pattern.size() - pattern.slot_count() / 2};
    for (int column = 0; column < model_.columns(); ++column) total.terms.push_back({column, -1});
    std::vector<Terms> images(model_.layout.rows.size());
    for (int column = model_.pairs(); column < model_.columns(); ++column)
        images[model_.link(column).rows[0]].push_back({column, 1});
    Terms premises;
    for (int row = 0; row < std::ssize(images); ++row) {
        const RowName name = model_.name(row);
        if (name.family != Family::edge_image || name.subscripts[0] > name.subscripts[1]) continue;
        images[row].push_back({model_.layout.rows[row].pair, -1});
        premises.push_back({draft_.state(name, {images[row], Sense::equal, 0}), -1});
    }
    Vertices values;
    for (Vertex u = 0; u < pattern.size(); ++u) {
        const auto edges = std::ranges::count_if(pattern.neighbours(u), [&](Vertex u2) { return u < u2; });
        premises.push_back({fc_rows_->assignment(u, values), -1 - edges});
    }
    total.line = draft_.combine({total.terms, Sense::at_most, total.side}, std::move(premises));
    return total;
}

void Ledger::start_sum() { factors_.assign(model_.columns(), 0), premises_.clear(), side_ = 0; }

void Ledger::add(const Inequality& row, Wide times) {
    if (row.line == no_line || times == 0) return;
    premises_.push_back({row.line, times});
    for (const Term& term : row.terms) factors_[term.index] += times * term.factor;
    side_ += times * row.side;
}

}  // namespace ilpiso::proofs
