#include "proofs/optimality.hpp"

#include <cmath>

#include "proofs/ledger.hpp"
#include "proofs/multipliers.hpp"

namespace ilpiso::proofs {
namespace {

// A node ascends in rounds, for as long as `patience` more rounds like the last would close it.
struct Effort {
    int steps, least_rounds;
    double patience;
};
constexpr Effort at_the_root{200, 4, 30}, below_the_root{50, 2, 6};
constexpr int hopeful_rounds = 6, most_rounds = 100;
constexpr double telling_share_filtered = 0.3;

class BoundProver {
public:
    BoundProver(const costs::CostProblem& problem, const Problem* rules, Draft& draft, Meter& meter)
        : model_(problem), multipliers_(model_), ledger_(model_, rules, draft, meter), draft_(draft), meter_(meter) {}

    void run(std::span<const int> forbidden) {
        Node root = ledger_.root(forbidden);
        const Inequality cutoff = root.frame->cutoff;
        draft_.conclude({cutoff.terms, Sense::at_least, cutoff.side + 1}, close(root, at_the_root), cutoff.line);
    }

private:
    // Derives a contradiction. Each turn refutes one pair in a child, and goes on without it.
    Line close(Node& node, Effort effort) {
        for (;; effort = below_the_root) {
            if (const std::optional<Line> line = tighten(node, effort)) return *line;
            const int pair = branching_pair(node);
            const Line assumption = draft_.assume(is_one(pair));
            Node child = node;
            ledger_.choose(child, pair, assumption);
            ledger_.bury(node, draft_.conclude(is_zero(pair), close(child, below_the_root), assumption), {pair});
        }
    }

    std::optional<Line> tighten(Node& node, Effort effort) {
        double earlier = HUGE_VAL;
        for (int round = 0; round < most_rounds; ++round) {
            const std::vector<int> living = ledger_.restate_if_sparse(node);
            const double estimate = multipliers_.ascend(node.standing, living, effort.steps, meter_);
            const std::vector<Wide>& multipliers = multipliers_.round(node.standing, living, meter_);
            ledger_.add_up(node, multipliers, multipliers_.resolution(), multipliers_.bonus());
            if (ledger_.room() < 0) return ledger_.derive(node, contradiction, 1);

            // A column whose reduced cost exceeds the room is 0.
            std::vector<int> dear;
            for (int column : living)
                if (ledger_.reduced_cost(column) > ledger_.room() && node.standing.states[column] == Standing::open)
                    dear.push_back(column);
            const double room = double(ledger_.room()) / double(multipliers_.resolution());
            const bool filters = double(dear.size()) > telling_share_filtered * double(living.size());
            if (filters) ledger_.bury(node, ledger_.derive(node, none_of(dear), ledger_.room() + 1), dear);

            const bool rising = (earlier - room) * effort.patience > room;
            const bool promising = round < hopeful_rounds && estimate > double(node.frame->cutoff.side);
            if (round + 1 >= effort.least_rounds && !filters && !rising && !promising) break;
            earlier = std::min(earlier, room);
        }
        return std::nullopt;
    }

    // The pair that is most fractional, weighed by the links that the point gives it.
    int branching_pair(const Node& node) const {
        const auto& [states, point, duals] = node.standing;
        std::vector<double> weights(model_.pairs());
        for (int column : node.frame->columns) {
            if (column < model_.pairs() || states[column] == Standing::dead) continue;
            const int a = model_.end_pair(column, 0), b = model_.end_pair(column, 1);
            if (states[a] == Standing::open && states[b] == Standing::open)
                weights[a] += point[column], weights[b] += point[column];
        }
        const auto score = [&](int pair) { return (weights[pair] + 0.1 * point[pair]) * (1.01 - point[pair]); };
        int best = -1;
        for (int pair = 0; pair < model_.pairs(); ++pair)
            if (states[pair] == Standing::open && (best < 0 || score(pair) > score(best))) best = pair;
        if (best < 0) throw Counterexample();  // With every pair settled, the bound is the mapping's cost.
        return best;
    }

    const PricedModel model_;
    Multipliers multipliers_;
    Ledger ledger_;
    Draft& draft_;
    Meter& meter_;
};

}  // namespace

void prove_bound(const costs::CostProblem& problem, const Problem* rules, std::span<const int> forbidden, Draft& draft,
                 Meter& meter) {
    BoundProver(problem, rules, draft, meter).run(forbidden);
}

}  // namespace ilpiso::proofs
