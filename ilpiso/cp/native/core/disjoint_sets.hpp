// Union-find, in which the least item leads its set.
#pragma once

#include <algorithm>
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

}  // namespace ilpiso
