#include "filters/cliques.hpp"

#include <limits>

#include "core/scratch_table.hpp"
#include "core/workers.hpp"

namespace ilpiso {
namespace {

// Branch and bound for a clique of a given size, bounded by greedy colouring (Tomita; San Segundo).
class CliqueSearch {
public:
    enum class Answer { found, absent, unknown };

    CliqueSearch(const Graph& graph, Meter& meter) : graph_(graph), meter_(meter), place_of_(graph.size()) {}

    // Looks for `size` mutual neighbours among `members`.
    Answer find(std::vector<Vertex> members, int size, std::int64_t effort) {
        clique_.clear();
        if (size <= 0) return Answer::found;
        if (std::ssize(members) < size) return Answer::absent;
        const std::int64_t deadline = meter_.work() + effort;
        if (std::ssize(members) * std::ssize(members) / 16 > effort) return Answer::unknown;
        load(std::move(members), size);
        return vectorised([&] { return search(size, deadline); });
    }

    std::vector<Vertex> clique() const {
        std::vector<Vertex> vertices;
        for (int place : clique_) vertices.push_back(members_[place]);
        return vertices;
    }

private:
    void load(std::vector<Vertex> members, int size) {
        members_ = std::move(members);
        std::ranges::stable_sort(members_, std::greater(), [&](Vertex v) { return graph_.degree(v); });
        const int count = int(members_.size());
        place_of_.clear();
        for (int place = 0; place < count; ++place) place_of_.set(members_[place], place);
        adjacent_ = BitMatrix(count, count);
        candidates_ = BitMatrix(size + 2, count);
        branches_.resize(size);
        for (int place = 0; place < count; ++place) {
            const Vertex v = members_[place];
            set_bit(candidates_[0], place);
            if (graph_.degree(v) > 16 * count) {
                for (int other = 0; other < count; ++other)
                    if (graph_.find_slot(v, members_[other]) >= 0) set_bit(adjacent_[place], other);
            } else {
                for (Vertex w : graph_.neighbours(v))
                    if (const int other = place_of_.get(w); other != ScratchTable::absent)
                        set_bit(adjacent_[place], other);
            }
            meter_.spend(30 + 2 * std::min(graph_.degree(v), 16 * count));
        }
    }

    // Every clique of the missing size has a vertex outside the first missing - 1 colours. Lists those.
    void colour(int depth, int size) {
        const int words = adjacent_.words();
        Word *uncoloured = candidates_[size], *open = candidates_[size + 1];
        std::copy_n(candidates_[depth], words, uncoloured);
        int left = count_bits(uncoloured, words);
        meter_.spend(20 + left * (4 + words));
        branches_[depth].clear();
        for (int colours = 1; left > 0; ++colours) {
            std::copy_n(uncoloured, words, open);
            for (int i = 0; i < words; ++i)
                for (; open[i]; --left) {
                    const int place = i * 64 + std::countr_zero(open[i]);
                    clear_bit(uncoloured, place);
                    clear_bit(open, place);
                    for (int j = i; j < words; ++j) open[j] &= ~adjacent_[place][j];
                    if (colours >= size - depth) branches_[depth].push_back(place);
                }
        }
    }

    Answer search(int size, std::int64_t deadline) {
        for (colour(0, size); meter_.work() <= deadline;) {
            const int depth = int(clique_.size());
            if (branches_[depth].empty()) {
                if (depth == 0) return Answer::absent;
                clique_.pop_back();
                continue;
            }
            const int place = branches_[depth].back();
            branches_[depth].pop_back();
            clique_.push_back(place);
            if (depth + 1 == size) return Answer::found;
            clear_bit(candidates_[depth], place);
            for (int i = 0; i < adjacent_.words(); ++i)
                candidates_[depth + 1][i] = candidates_[depth][i] & adjacent_[place][i];
            colour(depth + 1, size);
        }
        return Answer::unknown;
    }

    const Graph& graph_;
    Meter& meter_;
    ScratchTable place_of_;
    std::vector<Vertex> members_;
    BitMatrix adjacent_{0, 0}, candidates_{0, 0};
    std::vector<std::vector<int>> branches_;
    std::vector<int> clique_;
};

using enum CliqueSearch::Answer;

std::vector<Vertex> around(const Graph& graph, Vertex v) {
    return {graph.neighbours(v).begin(), graph.neighbours(v).end()};
}

// For each vertex, the size of a clique that holds it.
std::vector<int> clique_sizes(const Graph& graph, Meter& meter, std::int64_t effort) {
    CliqueSearch search(graph, meter);
    std::vector<int> sizes(graph.size(), 1);
    for (Vertex v = 0; v < graph.size(); ++v) {
        const std::int64_t deadline = meter.work() + effort / graph.size();
        while (search.find(around(graph, v), sizes[v], deadline - meter.work()) == found) {
            ++sizes[v];
            for (Vertex w : search.clique()) sizes[w] = std::max(sizes[w], sizes[v]);
        }
    }
    return sizes;
}

}  // namespace

void filter_by_cliques(Problem& problem, Meter& meter, std::int64_t effort) {
    constexpr int smallest_useful = 4;  // The count of 2-paths already sees triangles.
    const std::vector<int> needed = clique_sizes(problem.pattern, meter, effort / 2);
    CliqueSearch search(problem.target, meter);
    std::vector<int> reached(problem.target.size(), smallest_useful - 1);
    std::vector<int> too_large(problem.target.size(), std::numeric_limits<int>::max());
    std::vector<std::int64_t> effort_left(problem.target.size(), effort / std::max(problem.target.size(), 1));
    const auto may_hold = [&](Vertex v, int size) {
        if (size > reached[v] && size < too_large[v] && effort_left[v] > 0) {
            const std::int64_t start = meter.work();
            const auto answer = search.find(around(problem.target, v), size - 1, 4 * effort_left[v]);
            effort_left[v] -= meter.work() - start;
            if (answer == absent) too_large[v] = size;
            if (answer == found) {
                reached[v] = size;
                for (Vertex w : search.clique()) reached[w] = std::max(reached[w], size);
            }
        }
        return size < too_large[v];
    };
    problem.filter(
        meter, [&](Vertex u) { return needed[u]; }, [&](Vertex u, Vertex v) { return may_hold(v, needed[u]); });
}

bool asks_for_a_clique(const Problem& problem) {
    const Graph& pattern = problem.pattern;
    if (pattern.size() == 0 || !pattern.plain() || problem.target.directed()) return false;
    for (Vertex u = 0; u < pattern.size(); ++u)
        if (pattern.degree(u) != pattern.size() - 1 ||
            !std::equal(problem.domains[0], problem.domains[0] + problem.domains.words(), problem.domains[u]))
            return false;
    return true;
}

// Takes the vertices by increasing degree, and looks among the later neighbours of each.
std::optional<std::vector<Vertex>> find_clique_mapping(const Problem& problem, Meter& meter, int threads) {
    const Graph& target = problem.target;
    std::vector<Vertex> order;
    for_each_bit(problem.domains[0], problem.domains.words(), [&](Vertex v) { order.push_back(v); });
    std::ranges::stable_sort(order, {}, [&](Vertex v) { return target.degree(v); });
    std::vector<int> place_of(target.size(), -1);
    for (int place = 0; place < std::ssize(order); ++place) place_of[order[place]] = place;

    std::atomic<int> next_place = 0;
    std::atomic<bool> cancelled = false, claimed = false;
    std::optional<std::vector<Vertex>> images;
    const auto look = [&](Meter& own) {
        CliqueSearch search(target, own);
        for (int place; (place = next_place++) < std::ssize(order);) {
            std::vector<Vertex> members = around(target, order[place]);
            own.spend(30 + std::ssize(members));
            std::erase_if(members, [&](Vertex w) { return place_of[w] < place; });
            if (search.find(std::move(members), problem.pattern.size() - 1, endless_work) != found) continue;
            if (!claimed.exchange(true)) images.emplace(search.clique()).push_back(order[place]);
            return true;
        }
        return false;
    };
    if (threads == 1) {
        look(meter);
    } else {
        const Meter of_workers = meter.for_worker(cancelled);
        run_workers(threads, meter, cancelled, [&](int) {
            Meter own = of_workers;
            return look(own);
        });
    }
    return images;
}

}  // namespace ilpiso
