#include <algorithm>
#include <cmath>

#include "search/relations.hpp"
#include "search/store.hpp"

namespace ilpiso {
namespace {

// `Width` is the number of words in a domain, or 0 if that is known only at run time.
template <int Width>
class DenseStore final : public DomainStore {
public:
    DenseStore(const Problem& solved, Meter& effort)
        : DomainStore(solved, effort),
          count_(solved.pattern.size()),
          width_(Width ? Width : solved.domains.words()),
          relations_(solved, width_, effort),
          levels_(2 * count_ + 4),
          opened_level_(count_),
          last_culprit_(count_),
          scratch_(std::size_t(relations_.count() + 2) * width_),
          united_at_(relations_.count()),
          first_of_size_(count_ + 1),
          next_of_size_(count_),
          logarithms_(solved.target.size() + 1, -1e6f) {
        enter_level(0);
        for (Vertex u = 0; u < count_; ++u) {
            std::fill_n(domain(u), width(), 0);
            std::copy_n(solved.domains[u], solved.domains.words(), domain(u));
            sizes_[u] = count_bits(domain(u), width());
        }
        for (int size = 1; size <= solved.target.size(); ++size) logarithms_[size] = std::log(float(size));
    }

    bool assign(Vertex u, Vertex v, bool restorable) override {
        return vectorised([=, this] { return check_forward(u, v, restorable); });
    }

    void unassign(Vertex u) override {
        set_image(u, no_vertex);
        if (opened_level_[u]) enter_level(depth_ - 1);
    }

    void save() override {
        const Word* domains = domains_;
        const int* sizes = sizes_;
        enter_level(depth_ + 1);
        std::copy_n(domains, std::size_t(count_) * width(), domains_);
        std::copy_n(sizes, count_, sizes_);
        meter.spend(count_ * width() / 4);
    }

    void restore() override { enter_level(depth_ - 1); }

    bool revise_neighbours(Vertex u) override {
        return vectorised([=, this] { return revise(u); });
    }

    bool count_values() override {
        return vectorised([this] { return find_hall_sets(); });
    }

    float promise(Vertex u, Vertex v) override {
        return vectorised([=, this] {
            float total = 0;
            int visited = 0;
            all_unassigned<true>(u, [&](Vertex w) {
                total += logarithms_[count_common(domain(w), row(u, v, w))];
                return ++visited;
            });
            all_unassigned<false>(
                u, [&](Vertex w) { return total += logarithms_[sizes_[w] - test_bit(domain(w), v)], true; });
            meter.spend(10 + visited * (2 + width() / 2) + count_);
            return total;
        });
    }

private:
    struct Level {
        std::unique_ptr<Word[]> domains;
        std::unique_ptr<int[]> sizes;
    };

    int width() const { return Width ? Width : width_; }
    Word* domain(Vertex u) const { return domains_ + std::size_t(u) * width(); }
    const Word* row(Vertex u, Vertex v, Vertex w) const { return relations_.rows(v) + relations_.from(u)[w] * width(); }

    bool holds(Vertex u, Vertex v) const override { return test_bit(domain(u), v); }

    void list(Vertex u, std::vector<Vertex>& values) const override {
        for_each_bit(domain(u), width(), [&](Vertex v) { values.push_back(v); });
    }

    bool erase(Vertex u, Vertex v) override {
        clear_bit(domain(u), v);
        return resize(u, sizes_[u] - 1);
    }

    bool resize(Vertex u, int size) {
        if (size != sizes_[u]) note_change(u);
        sizes_[u] = size;
        return size || fail(u);
    }

    // A level's memory is taken when the search first gets that deep, and kept.
    void enter_level(int depth) {
        Level& level = levels_[depth_ = depth];
        if (!level.domains) [[unlikely]]
            allocate(level);
        domains_ = level.domains.get();
        sizes_ = level.sizes.get();
    }

    [[gnu::noinline]] void allocate(Level& level) {
        level.domains.reset(new Word[std::size_t(count_) * width()]);
        level.sizes.reset(new int[count_]);
    }

    // Visits the unassigned vertices that u constrains, or those that it does not, until one says no.
    template <bool Constrained, class Visit>
    bool all_unassigned(Vertex u, Visit visit) const {
        const Word* constrained = relations_.constrained_by(u);
        for (int i = 0, words = int(unassigned_.size()); i < words; ++i)
            for (Word word = unassigned_[i] & (Constrained ? constrained[i] : ~constrained[i]); word; word &= word - 1)
                if (!visit(i * 64 + std::countr_zero(word))) return false;
        return true;
    }

    int count_common(const Word* a, const Word* b) const {
        int total = 0;
        for (int i = 0; i < width(); ++i) total += std::popcount(a[i] & b[i]);
        return total;
    }

    int intersect(Word* result, const Word* a, const Word* b) const {
        int total = 0;
        for (int i = 0; i < width(); ++i) total += std::popcount(result[i] = a[i] & b[i]);
        return total;
    }

    bool check_forward(Vertex u, Vertex v, bool restorable) {
        // The vertex that refuted u's last value often refutes this one, before anything is copied.
        const Vertex suspect = last_culprit_[u];
        if (test_bit(relations_.constrained_by(u), suspect) && !assigned(suspect) &&
            !count_common(domain(suspect), row(u, v, suspect))) {
            meter.spend(10);
            return fail(suspect);
        }
        const Word* const before = domains_;
        const int* const sizes_before = sizes_;
        set_image(u, v);
        if ((opened_level_[u] = restorable)) enter_level(depth_ + 1);

        Word* const after = domains_;
        int* const sizes = sizes_;
        Moment* const changed_at = changed_at_.data();
        const Moment now = now_;
        const Word* const rows = relations_.rows(v);
        const std::uint16_t* const relation = relations_.from(u);
        const std::size_t words = width();
        int narrowed = 0, copied = 0;
        const auto narrow = [&](Vertex w) {
            const int size = intersect(after + w * words, before + w * words, rows + relation[w] * words);
            changed_at[w] = size == sizes_before[w] ? changed_at[w] : now;
            sizes[w] = size;
            ++narrowed;
            return size || fail(w);
        };
        const auto take_value = [&](Vertex w) {
            const Word word = before[w * words + (v >> 6)];
            const int size = sizes_before[w] - int((word >> (v & 63)) & 1);
            if (restorable) __builtin_memcpy(after + w * words, before + w * words, words * sizeof(Word));
            after[w * words + (v >> 6)] = word & ~bit_of(v);
            sizes[w] = size;
            ++copied;
            return size || fail(w);
        };
        const bool consistent = all_unassigned<true>(u, narrow) && all_unassigned<false>(u, take_value);
        if (!consistent) {
            last_culprit_[u] = culprit;
            unassign(u);
        }
        meter.spend(20 + narrowed * (2 + width() / 2) + copied * (2 + width() / 8));
        return consistent;
    }

    bool revise(Vertex u) {
        ++revision_;
        int steps = 0;
        const bool consistent = all_unassigned<true>(u, [&](Vertex w) {
            const int relation = relations_.from(u)[w];
            Word* __restrict supported = scratch_.data() + std::size_t(relation) * width();
            if (std::exchange(united_at_[relation], revision_) != revision_) {
                std::fill_n(supported, width(), 0);
                for_each_bit(domain(u), width(), [&](Vertex v) {
                    const Word* agreeing = row(u, v, w);
                    for (int i = 0; i < width(); ++i) supported[i] |= agreeing[i];
                });
                steps += sizes_[u] + 4;
            }
            ++steps;
            return resize(w, intersect(domain(w), domain(w), supported));
        });
        meter.spend(10 + steps * (2 + width() / 2));
        return consistent;
    }

    // Unites the domains from the smallest up. Once as many values as vertices are united, they are taken.
    bool find_hall_sets() {
        std::ranges::fill(first_of_size_, no_vertex);
        int remaining = 0;
        for_each_unassigned([&](Vertex u) {
            next_of_size_[u] = std::exchange(first_of_size_[std::min(sizes_[u], count_)], u);
            ++remaining;
        });
        Word *united = scratch_.data(), *untaken = united + width();
        std::fill_n(united, width(), 0);
        std::fill_n(untaken, width(), ~Word{0});
        int vertices = 0;
        bool any_taken = false;
        meter.spend(20 + count_ + 2 * remaining);
        for (Vertex first : first_of_size_)
            for (Vertex u = first; u != no_vertex; u = next_of_size_[u]) {
                meter.spend(4 + width());
                if (any_taken && !resize(u, intersect(domain(u), domain(u), untaken))) return false;
                int values = 0;
                for (int i = 0; i < width(); ++i) values += std::popcount(united[i] |= domain(u)[i]);
                if (values < ++vertices) return fail(u);
                if (values > remaining && !any_taken) return true;
                if (values == vertices) {
                    for (int i = 0; i < width(); ++i) untaken[i] = ~united[i];
                    any_taken = true;
                }
            }
        return true;
    }

    const int count_, width_;
    const Relations relations_;
    std::vector<Level> levels_;
    int depth_ = 0;
    Word* domains_ = nullptr;
    std::vector<int> opened_level_;
    std::vector<Vertex> last_culprit_;
    std::vector<Word> scratch_;
    std::int64_t revision_ = 0;
    std::vector<std::int64_t> united_at_;
    std::vector<Vertex> first_of_size_, next_of_size_;
    std::vector<float> logarithms_;
};

template <int Width, int... Wider>
std::unique_ptr<DomainStore> make_narrowest(const Problem& problem, Meter& meter) {
    if constexpr (sizeof...(Wider) > 0)
        if (problem.domains.words() > Width) return make_narrowest<Wider...>(problem, meter);
    return std::make_unique<DenseStore<Width>>(problem, meter);
}

}  // namespace

std::unique_ptr<DomainStore> make_dense_store(const Problem& problem, Meter& meter) {
    return make_narrowest<1, 2, 3, 4, 6, 8, 12, 0>(problem, meter);
}

bool dense_store_fits(const Problem& problem) {
    constexpr double byte_limit = 400e6;
    const double pattern = problem.pattern.size(), relations = double(Relations::most(problem));
    const double rows = pattern * pattern + relations * problem.target.size();
    return relations <= 0xffff && rows * problem.domains.words() * sizeof(Word) <= byte_limit;
}

}  // namespace ilpiso
