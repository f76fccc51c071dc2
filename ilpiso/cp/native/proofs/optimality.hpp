// Proves a lower bound on the cost of every mapping, by branching and by multipliers for the rows of LBK+ or FORI.
#pragma once

#include "core/problem.hpp"
#include "costs/cost_problem.hpp"
#include "proofs/draft.hpp"

namespace ilpiso::proofs {

// The variables are the problem's pairs, in order of u and v, and then its links. An exact problem must list every
// pair and link that fits, with those of infinite cost among the `forbidden` variables. Its `apart` is not read,
// since `rules` has that; a tolerant problem has no `rules`. The bound is its `ceiling`.
//
// Leaves a draft whose last line says that the costs add up to the bound or more, or throws Counterexample.
// If all costs are 0 and the bound is 1, that line is a contradiction.
void prove_bound(const costs::CostProblem& problem, const Problem* rules, std::span<const int> forbidden, Draft& draft,
                 Meter& meter);

}  // namespace ilpiso::proofs
