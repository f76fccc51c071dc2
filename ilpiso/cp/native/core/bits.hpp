// Bitsets as plain arrays of words, and the choice of CPU instructions at run time.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ilpiso {

using Word = std::uint64_t;

constexpr int words_for(int bits) { return (bits + 63) / 64; }
constexpr Word bit_of(int index) { return Word{1} << (index & 63); }
inline bool test_bit(const Word* bits, int index) { return (bits[index >> 6] >> (index & 63)) & 1; }
inline void set_bit(Word* bits, int index) { bits[index >> 6] |= bit_of(index); }
inline void clear_bit(Word* bits, int index) { bits[index >> 6] &= ~bit_of(index); }

inline int count_bits(const Word* bits, int words) {
    int total = 0;
    for (int i = 0; i < words; ++i) total += std::popcount(bits[i]);
    return total;
}

// Visits the set bits in increasing order. `visit` may clear the bit that it is given.
template <class Visit>
void for_each_bit(const Word* bits, int words, Visit visit) {
    for (int i = 0; i < words; ++i)
        for (Word word = bits[i]; word; word &= word - 1) visit(i * 64 + std::countr_zero(word));
}

class BitMatrix {
public:
    BitMatrix(int rows, int columns) : words_(words_for(columns)), bits_(std::size_t(rows) * words_) {}

    int words() const { return words_; }
    Word* operator[](int row) { return bits_.data() + std::size_t(row) * words_; }
    const Word* operator[](int row) const { return bits_.data() + std::size_t(row) * words_; }

private:
    int words_;
    std::vector<Word> bits_;
};

// vectorised(f) calls f, compiled for AVX2 and POPCNT where the CPU has them.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(ILPISO_PORTABLE)
inline const bool cpu_has_avx2 =
    (__builtin_cpu_init(), __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"));

template <class Function>
[[gnu::target("avx2,bmi,bmi2,popcnt"), gnu::flatten]] auto call_with_avx2(Function& function) {
    return function();
}

template <class Function>
auto vectorised(Function function) {
    return cpu_has_avx2 ? call_with_avx2(function) : function();
}
#else
template <class Function>
auto vectorised(Function function) {
    return function();
}
#endif

}  // namespace ilpiso
