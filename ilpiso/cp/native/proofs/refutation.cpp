#include "proofs/refutation.hpp"

#include <deque>
#include <numeric>
#include <optional>

#include "proofs/explainer.hpp"

namespace ilpiso::proofs {
namespace {

// How hard an attempt filters. Which of these gives the shortest proof depends on the instance.
struct Strength {
    int root_rounds;     // Of ILF. The first compares degrees.
    int largest_domain;  // That ILF revises below the root.
};
constexpr int unlimited = 0x7fffffff;

// An attempt's budget counts the bytes of its draft, and its work at this rate.
constexpr std::int64_t work_a_byte = 40, first_budget = 1 << 14;

constexpr double fading = 0.3;  // What is left, at the next attempt, of the counts of failures.

struct OverBudget {};

class Attempt {
public:
    Attempt(const Problem& problem, Strength strength, std::int64_t budget, std::vector<double>& uses, Draft& draft,
            Meter& meter)
        : problem_(problem),
          pattern_(problem.pattern),
          target_(problem.target),
          strength_(strength),
          last_work_(meter.work() + budget * work_a_byte),
          uses_(uses),
          draft_(draft),
          meter_(meter),
          trail_(problem),
          sets_(problem, trail_, meter),
          explainer_(problem, trail_, sets_, draft, uses, meter),
          mask_(trail_.words()),
          is_queued_(pattern_.size()) {}

    void run() {
        std::optional<Sum> failure = filter_root();
        draft_.combine(contradiction, (failure ? *failure : search(0)).premises);
    }

private:
    // Returns the failure of the node at hand. It jumps back over a choice that the failure does not rest on.
    Sum search(int level) {
        if (std::optional<Sum> failure = propagate()) return std::move(*failure);
        const Vertex u = next_vertex();
        while (trail_.size(u)) {
            if (meter_.work() + draft_.bytes() * work_a_byte > last_work_) throw OverBudget();
            const Time choice = trail_.now();
            place({Event::chosen, u, first_value(u), never, no_line, bit_of_level(level)});
            Sum failure = search(level + 1);
            if (!(failure.levels() & bit_of_level(level))) return failure;
            const Event removal = explainer_.refutation(choice, std::move(failure));
            trail_.undo(choice);
            trail_.remove(removal);
            forget_changes();
        }
        return explainer_.failure({{u}, {}});
    }

    Vertex next_vertex() {
        Vertex best = no_vertex;
        double best_score = 0;
        for (Vertex u = 0; u < pattern_.size(); ++u) {
            if (trail_.placing(u) != never) continue;
            const double score = (uses_[u] + 1 + pattern_.degree(u)) / trail_.size(u);
            if (score > best_score) best = u, best_score = score;
        }
        if (best == no_vertex) throw Counterexample();
        return best;
    }

    Vertex first_value(Vertex u) const {
        int k = 0;
        while (!trail_.domain(u)[k]) ++k;
        return 64 * k + std::countr_zero(trail_.domain(u)[k]);
    }

    // Every round ends with a look for a failure, since an earlier failure has a shorter explanation.
    std::optional<Sum> filter_root() {
        Vertices order(pattern_.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(),
                         [&](Vertex a, Vertex b) { return pattern_.degree(a) > pattern_.degree(b); });
        std::vector<bool> is_due(pattern_.size(), true);
        for (int round = 0; round <= strength_.root_rounds; ++round) {
            if (const HallSet* set = sets_.among_all()) return explainer_.failure(*set);
            const Time start = trail_.now();
            for (Vertex u : order) {
                if (round == strength_.root_rounds || !is_due[u]) continue;
                is_due[u] = false;
                if (!revise(u, round == 0)) continue;
                if (!trail_.size(u)) return explainer_.failure({{u}, {}});
                for (Vertex u2 : pattern_.neighbours(u)) is_due[u2] = true;
            }
            if (round == 0) is_due.assign(is_due.size(), true);
            if (round > 0 && trail_.now() == start) break;
        }
        forget_changes();
        for (Vertex u : order)
            if (trail_.size(u) == 1) singles_.push_back(u);
        return std::nullopt;
    }

    std::optional<Sum> propagate() {
        while (emptied_ == no_vertex && !(singles_.empty() && queue_.empty())) {
            const bool places = !singles_.empty();
            const Vertex u = places ? singles_.front() : queue_.front();
            (places ? singles_ : queue_).pop_front();
            if (!places) is_queued_[u] = false, revise(u, false);
            if (places && trail_.placing(u) == never) place({Event::forced, u, first_value(u)});
        }
        if (emptied_ != no_vertex) return explainer_.failure({{emptied_}, {}});
        if (const HallSet* set = sets_.among_all()) return explainer_.failure(*set);
        return std::nullopt;
    }

    // Forward checking.
    void place(const Event& placing) {
        const auto [u, v] = std::pair(placing.u, placing.v);
        const Time source = trail_.now();
        trail_.place(placing);
        const auto narrow = [&](Vertex other, bool keeps_mask) {
            meter_.spend(10 + trail_.words());
            if (trail_.narrow(other, mask_.data(), keeps_mask, source)) note_change(other);
        };
        const auto fill_mask = [&](auto is_wanted) {
            meter_.spend(trail_.words() + target_.degree(v));
            std::fill(mask_.begin(), mask_.end(), 0);
            for (Slot image : target_.slots(v))
                if (is_wanted(image)) set_bit(mask_.data(), target_.neighbour(image));
        };
        std::fill(mask_.begin(), mask_.end(), 0), set_bit(mask_.data(), v);
        narrow(u, true);
        for (Slot link : pattern_.slots(u)) {
            if (link == pattern_.first_slot(u) || pattern_.link(link) != pattern_.link(link - 1))
                fill_mask([&](Slot image) { return problem_.fits(link, image); });
            if (emptied_ == no_vertex) narrow(pattern_.neighbour(link), true);
        }
        if (problem_.induced || pattern_.has_apart()) fill_mask([](Slot) { return true; });
        for (Vertex other : pattern_.apart(u)) narrow(other, false);
        meter_.spend(3 * pattern_.size());
        for (Vertex other = 0; other < pattern_.size() && emptied_ == no_vertex; ++other) {
            if (other == u) continue;
            if (problem_.induced && pattern_.find_slot(u, other) < 0) narrow(other, false);
            if (!test_bit(trail_.domain(other), v)) continue;
            trail_.remove({Event::taken, other, v, source});
            note_change(other);
        }
    }

    // ILF on one domain, against the starting domains if `by_degree`. True if it removed a value.
    bool revise(Vertex u, bool by_degree) {
        const int before = trail_.size(u);
        const bool are_plain = pattern_.plain() && target_.plain();
        meter_.spend(trail_.words() + 2 * before);
        for_each_bit(trail_.domain(u), trail_.words(), [&](Vertex v) {
            if (pattern_.degree(u) > target_.degree(v) ||
                (!(by_degree && are_plain) && sets_.around(u, v, by_degree ? 0 : trail_.now())))
                trail_.remove({Event::unmatched, u, v});
        });
        if (trail_.size(u) < before) note_change(u);
        if (meter_.work() > last_work_) throw OverBudget();
        return trail_.size(u) < before;
    }

    void note_change(Vertex u) {
        if (trail_.size(u) == 0 && emptied_ == no_vertex) emptied_ = u;
        if (trail_.size(u) == 1) singles_.push_back(u);
        if (trail_.size(u) > strength_.largest_domain) return;
        const auto enqueue = [&](Vertex other) {
            if (is_queued_[other] || trail_.size(other) > strength_.largest_domain) return;
            is_queued_[other] = true;
            queue_.push_back(other);
        };
        enqueue(u);
        for (Vertex other : pattern_.neighbours(u)) enqueue(other);
    }

    void forget_changes() {
        for (Vertex u : queue_) is_queued_[u] = false;
        queue_.clear(), singles_.clear(), emptied_ = no_vertex;
    }

    const Problem& problem_;
    const Graph &pattern_, &target_;
    Strength strength_;
    std::int64_t last_work_;
    std::vector<double>& uses_;
    Draft& draft_;
    Meter& meter_;
    Trail trail_;
    HallSets sets_;
    Explainer explainer_;
    std::vector<Word> mask_;
    std::deque<Vertex> singles_, queue_;  // To place, and to revise.
    std::vector<bool> is_queued_;
    Vertex emptied_ = no_vertex;
};

}  // namespace

// The strengths take turns, with growing budgets. All that an attempt hands on is which vertices took part in failures.
void refute(const Problem& problem, Draft& draft, Meter& meter) {
    std::deque<Strength> strengths{{1, 0}, {2, 16}, {unlimited, unlimited}};
    std::vector<double> uses(problem.pattern.size());
    for (std::int64_t budget = first_budget; !strengths.empty(); budget += budget / 2) {
        const Strength strength = strengths.front();
        strengths.pop_front();
        draft.clear();
        for (double& count : uses) count *= fading;
        try {
            return Attempt(problem, strength, budget, uses, draft, meter).run();
        } catch (const OverBudget&) {
            strengths.push_back(strength);
        } catch (const TooLarge&) {
            // This strength gets no further turn.
        }
    }
    throw TooLarge();
}

}  // namespace ilpiso::proofs
