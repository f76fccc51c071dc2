#include <algorithm>
#include <cmath>
#include <random>

#include "core/luby.hpp"
#include "diving/heuristics.hpp"
#include "diving/row_propagator.hpp"

namespace ilpiso {
namespace {

constexpr std::int64_t backtracks_a_unit = 50;

class Diver {
public:
    enum class End { point, out_of_backtracks, dead };

    Diver(RowPropagator& rows, const Guide& guide, std::uint64_t seed, Meter& meter)
        : rows_(rows),
          guide_(guide),
          meter_(meter),
          random_(seed),
          groups_(guide.groups()),
          group_of_(guide.groups_of(int(rows.values().size()))),
          free_(groups_ + 1),
          failures_(groups_ + 1),
          deepest_(groups_, no_column) {
        for (int group = 0; group < groups_; ++group) free_[group] = first(group + 1) - first(group);
    }

    // One dive from the root. A first fixing that fails for good stays reversed for later dives.
    End run(std::int64_t number, std::int64_t last_work) {
        heeds_failures_ = number % 2 == 0;
        follows_deepest_ = number % 3 == 0;
        noise_ = number == 1 ? 0.01 : std::exp2(-double(random_() % 5));
        for (std::int64_t backtracks = backtracks_a_unit * luby(number); backtracks > 0 && meter_.work() < last_work;) {
            const int literal = choose();
            if (literal == no_column) return End::point;
            path_.push_back({literal, rows_.trail().size()});
            for (bool holds = rows_.fix(literal); !holds; --backtracks) {
                if (path_.empty()) return End::dead;
                const Step step = path_.back();
                ++failures_[group_of_[rows_.culprit]];
                ++failures_[group_of_[step.literal >> 1]];
                path_.pop_back();
                undo_to(step.trail_size);
                holds = rows_.fix(step.literal ^ 1);
            }
        }
        if (!path_.empty()) undo_to(path_.front().trail_size);
        path_.clear();
        return End::out_of_backtracks;
    }

private:
    struct Step {
        int literal;
        std::size_t trail_size;
    };

    int first(int group) const { return guide_.group_starts[group]; }
    bool is_free(int column) const { return rows_.values()[column] == RowPropagator::is_free; }

    void undo_to(std::size_t trail_size) {
        for (; counted_ > trail_size; --counted_) ++free_[group_of_[rows_.trail()[counted_ - 1] >> 1]];
        rows_.undo_to(trail_size);
        scanned_ = 0;
    }

    // The next literal to fix: a group's column at 1 or, once no group is open, any free column at 0.
    int choose() {
        for (; counted_ < rows_.trail().size(); ++counted_) --free_[group_of_[rows_.trail()[counted_] >> 1]];
        if (scanned_ == 0)
            if (const int group = choose_group(); group != groups_) return 2 * choose_column(group) + 1;
        for (; scanned_ < std::ssize(group_of_); ++scanned_)
            if (is_free(scanned_)) return 2 * scanned_;
        return no_column;
    }

    // The fewest free columns for its weight.
    int choose_group() {
        int best = groups_, closed = 0;
        double best_score = 0;
        for (int group = 0; group < groups_; ++group) {
            if (free_[group] == 0) {
                ++closed;
                continue;
            }
            const double weight = 1 + guide_.group_weights[group] + (heeds_failures_ ? failures_[group] : 0);
            if (weight > best_score * free_[group]) best = group, best_score = weight / free_[group];
        }
        meter_.spend(2 * groups_);
        if (closed > most_closed_) note_deepest(closed);
        return best;
    }

    void note_deepest(int closed) {
        most_closed_ = closed;
        for (int literal : rows_.trail())
            if (literal & 1 && group_of_[literal >> 1] != groups_) deepest_[group_of_[literal >> 1]] = literal >> 1;
        meter_.spend(std::ssize(rows_.trail()));
    }

    // The greatest appeal, after each has been cut by a random share of up to `noise_`.
    int choose_column(int group) {
        if (const int column = deepest_[group]; follows_deepest_ && column != no_column && is_free(column))
            return column;
        int best = no_column;
        double best_score = 0;
        for (int column = first(group); column < first(group + 1); ++column) {
            if (!is_free(column)) continue;
            const double score = guide_.appeal[guide_.places[column]] * (1 - noise_ * 0x1p-64 * double(random_()));
            if (best == no_column || score > best_score) best = column, best_score = score;
        }
        meter_.spend(first(group + 1) - first(group) + 5 * free_[group]);
        return best;
    }

    RowPropagator& rows_;
    const Guide& guide_;
    Meter& meter_;
    std::mt19937_64 random_;

    const int groups_;  // Also the group of the columns that have none.
    std::vector<int> group_of_, free_;
    std::size_t counted_ = 0;  // `free_` knows of so many literals of the trail.
    int scanned_ = 0;          // No column before this one is free.
    std::vector<Step> path_;

    std::vector<double> failures_;
    std::vector<int> deepest_;  // By group: its column when the most groups were closed.
    int most_closed_ = 0;
    bool heeds_failures_ = false, follows_deepest_ = false;
    double noise_ = 0;
};

}  // namespace

std::optional<std::vector<std::int8_t>> dive(const Sides& sides, const Guide& guide, std::uint64_t seed,
                                             std::int64_t work, Meter& meter) {
    const std::int64_t last_work = meter.work() + work;
    RowPropagator rows(sides, meter);
    Diver diver(rows, guide, seed, meter);
    Diver::End end = rows.start() ? Diver::End::out_of_backtracks : Diver::End::dead;
    for (std::int64_t number = 1; end == Diver::End::out_of_backtracks && meter.work() < last_work; ++number)
        end = diver.run(number, last_work);
    return end == Diver::End::point ? std::optional(rows.values()) : std::nullopt;
}

}  // namespace ilpiso
