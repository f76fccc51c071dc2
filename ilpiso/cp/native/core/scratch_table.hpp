// A table that is emptied in constant time.
#pragma once

#include <cstdint>
#include <vector>

namespace ilpiso {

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
