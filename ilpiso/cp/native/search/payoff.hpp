// Decides, depth by depth, whether an optional step is worth its cost.
#pragma once

#include <vector>

#include "search/options.hpp"

namespace ilpiso {

// A mean that forgets slowly.
class RunningMean {
public:
    explicit RunningMean(float guess = 0) : mean_(guess) {}

    float value() const { return mean_; }

    void add(float sample) {
        mean_ += (sample - mean_) * weight_;
        if (weight_ > 1.f / 64) weight_ /= 1 + weight_;
    }

private:
    float mean_, weight_ = 1;
};

// A step that succeeds is taken to save the whole subtree below its node. One that is cheap beside
// that subtree runs whatever its record, which also keeps the record fresh.
class Payoff {
public:
    Payoff(Use use, int most_depth, float guessed_cost)
        : use_(use),
          records_(use == Use::adaptive ? most_depth + 2 : 0, Record{RunningMean(guessed_cost), RunningMean()}) {}

    bool worthwhile(int depth, float subtree_work) const {
        if (use_ != Use::adaptive) return use_ == Use::always;
        const Record& record = records_[depth];
        return (record.successes.value() + cheap_share) * subtree_work > record.cost.value();
    }

    void record(int depth, std::int64_t cost, bool succeeded) {
        if (use_ != Use::adaptive) return;
        records_[depth].cost.add(float(cost));
        records_[depth].successes.add(succeeded);
    }

private:
    static constexpr float cheap_share = 0.06f;

    struct Record {
        RunningMean cost, successes;
    };

    Use use_;
    std::vector<Record> records_;
};

}  // namespace ilpiso
