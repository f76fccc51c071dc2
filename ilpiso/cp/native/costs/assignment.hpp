// The cheapest matching that covers every row of a sparse table, by shortest augmenting paths.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <utility>
#include <vector>

namespace ilpiso::costs {

// Far above any total, and safe to add a few times.
template <class Value>
constexpr Value unreachable = Value{1} << (8 * sizeof(Value) - 4);

template <class Value>
class Assignment {
public:
    struct Entry {
        int column;
        int tag;  // The caller's.
        Value cost;
    };

    void clear(int columns) {
        entries_.clear();
        starts_.assign(1, 0);
        columns_.assign(columns, Column{});
    }
    void add(int column, int tag, Value cost) { entries_.push_back({column, tag, cost}); }
    void end_row() { starts_.push_back(int(entries_.size())); }

    int rows() const { return int(starts_.size()) - 1; }
    std::span<const Entry> row(int i) const { return {entries_.data() + starts_[i], entries_.data() + starts_[i + 1]}; }
    const Entry& chosen(int i) const { return entries_[chosen_[i]]; }

    // The least total, or `unreachable`.
    Value solve() {
        potentials_.resize(rows());
        chosen_.assign(rows(), none);
        for (int i = 0; i < rows(); ++i)
            if (!take_cheapest(i)) return unreachable<Value>;
        for (int i = 0; i < rows(); ++i)
            if (chosen_[i] == none && !augment(i)) return unreachable<Value>;
        Value total = 0;
        for (int i = 0; i < rows(); ++i) total += chosen(i).cost;
        return total;
    }

    // The dual solution. A price is not negative, and is 0 for a column that is left free.
    Value potential(int i) const { return potentials_[i]; }
    Value price(int column) const { return columns_[column].price; }

    // Any matching costs at least the least total plus the reduced costs of its entries.
    Value reduced(int i, const Entry& entry) const {
        return entry.cost - potentials_[i] + columns_[entry.column].price;
    }

    // Prepares `forced`, in time cubic in the rows. Node `rows()` stands for the free columns.
    void find_detours() {
        const int n = rows(), size = n + 1;
        detours_.assign(size * size, unreachable<Value>);
        for (int i = 0; i < n; ++i) {
            for (const Entry& entry : row(i)) {
                Value& arc = detours_[i * size + holder(entry.column)];
                arc = std::min(arc, reduced(i, entry));
            }
            detours_[n * size + i] = columns_[chosen(i).column].price;
        }
        for (int via = 0; via < size; ++via)
            for (int from = 0; from < size; ++from) {
                const Value first = detours_[from * size + via];
                if (first == unreachable<Value> || from == via) continue;
                for (int to = 0; to < size; ++to)
                    detours_[from * size + to] =
                        std::min(detours_[from * size + to], first + detours_[via * size + to]);
            }
    }

    // How much dearer the cheapest matching with this entry is.
    Value forced(int i, const Entry& entry) const {
        return reduced(i, entry) + detours_[holder(entry.column) * (rows() + 1) + i];
    }

private:
    static constexpr int none = -1;

    struct Column {
        Value price = 0;
        Value distance = unreachable<Value>;
        int row = none;
        int reached_from = none, reached_by = none;
    };

    int holder(int column) const { return columns_[column].row == none ? rows() : columns_[column].row; }

    bool take_cheapest(int i) {
        int best = none;
        for (int k = starts_[i]; k < starts_[i + 1]; ++k)
            if (best == none || entries_[k].cost < entries_[best].cost ||
                (entries_[k].cost == entries_[best].cost && columns_[entries_[best].column].row != none))
                best = k;
        if (best == none) return false;
        potentials_[i] = entries_[best].cost;
        if (Column& column = columns_[entries_[best].column]; column.row == none) column.row = i, chosen_[i] = best;
        return true;
    }

    // Dijkstra's search. `reached_` has the settled columns first.
    bool augment(int start) {
        reached_.clear();
        std::size_t settled = 0;
        Value length = 0;
        for (int i = start; i != none; i = columns_[reached_[settled++]].row) {
            for (int k = starts_[i]; k < starts_[i + 1]; ++k) {
                Column& column = columns_[entries_[k].column];
                const Value distance = length + reduced(i, entries_[k]);
                if (distance >= column.distance) continue;
                if (column.distance == unreachable<Value>) reached_.push_back(entries_[k].column);
                column.distance = distance, column.reached_from = i, column.reached_by = k;
            }
            if (settled == reached_.size()) return false;
            const auto key = [&](int j) { return std::pair(columns_[j].distance, columns_[j].row != none); };
            std::iter_swap(reached_.begin() + settled,
                           std::ranges::min_element(reached_.begin() + settled, reached_.end(), {}, key));
            length = columns_[reached_[settled]].distance;
        }
        potentials_[start] += length;
        for (std::size_t place = 0; place + 1 < settled; ++place) {
            Column& column = columns_[reached_[place]];
            column.price += length - column.distance;
            potentials_[column.row] += length - column.distance;
        }
        for (int j = reached_[settled - 1]; j != none;) {
            Column& column = columns_[j];
            column.row = column.reached_from;
            const int given_up = std::exchange(chosen_[column.row], column.reached_by);
            j = given_up == none ? none : entries_[given_up].column;
        }
        for (int j : reached_) columns_[j].distance = unreachable<Value>;
        return true;
    }

    std::vector<Entry> entries_;
    std::vector<int> starts_, chosen_, reached_;
    std::vector<Column> columns_;
    std::vector<Value> potentials_, detours_;
};

}  // namespace ilpiso::costs
