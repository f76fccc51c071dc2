// Proves from FC's rows that there is no mapping.
#pragma once

#include "core/problem.hpp"
#include "proofs/draft.hpp"

namespace ilpiso::proofs {

// Leaves a draft whose last line is a contradiction, or throws Counterexample.
void refute(const Problem& problem, Draft& draft, Meter& meter);

}  // namespace ilpiso::proofs
