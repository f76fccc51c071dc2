// Disjoint sets, and a table that is emptied in constant time.
#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace ilpiso {

class DisjointSets {
public:
    explicit DisjointSets(int size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

    // Makes `item` a set of its own. The rest of its old set must be isolated too before further use.
    void isolate(int item) { parents_[item] = item; }

    int find(int item) {
        while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
        return item;
    }

    // Returns whether the sets were different.
    bool unite(int a, int b) {
        a = find(a);
        b = find(b);
        parents_[std::max(a, b)] = std::min(a, b);
        return a != b;
    }

private:
    std::vector<int> parents_;
};

// Maps 0..size-1 to integers. A key that was not set since `clear` reads as `absent`.
class ScratchTable {
public:
    static constexpr int absent = -1;

    explicit ScratchTable(int size) : size_(size) {}

    // The memory is taken on the first call, which must come before any other.
    void clear() {
        if (++age_ > 1) return;
        entries_.assign(size_, {});
        age_ = 1;
    }

    int get(int key) const { return entries_[key].age == age_ ? entries_[key].value : absent; }
    void set(int key, int value) { entries_[key] = {age_, value}; }

private:
    struct Entry {
        std::uint32_t age = 0;
        int value = 0;
    };

    int size_;
    std::uint32_t age_ = 0;
    std::vector<Entry> entries_;
};

}  // namespace ilpiso
