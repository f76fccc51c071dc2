#include "proofs/hall_sets.hpp"

namespace ilpiso::proofs {
namespace {

constexpr int none = AugmentingPaths::none;

// Matches `root`, or else lists the left vertices that its alternating paths reach.
bool match(AugmentingPaths& paths, int root, std::vector<int>& images, std::vector<int>& holders,
           std::vector<int>& reached, auto find_right) {
    reached.clear();
    return paths.augment(
        root, int(images.size()),
        [&](int left) { return find_right(left, [&](int right) { return holders[right] == none; }); },
        [&](int left, auto meet) {
            reached.push_back(left);
            find_right(left, [&](int right) { return meet(holders[right]), false; });
        },
        [&](int left, int right) { return holders[right] = left, std::exchange(images[left], right); });
}

}  // namespace

HallSets::HallSets(const Problem& problem, const Trail& trail, Meter& meter)
    : problem_(problem),
      trail_(trail),
      meter_(meter),
      images_(problem.pattern.size(), none),
      holders_(problem.target.size(), none) {}

const HallSet* HallSets::among_all() {
    const auto find_value = [&](Vertex u, auto is_wanted) {
        meter_.spend(trail_.words() + std::min(trail_.size(u), 64));
        for (int k = 0; k < trail_.words(); ++k)
            for (Word word = trail_.domain(u)[k]; word; word &= word - 1)
                if (const Vertex v = 64 * k + std::countr_zero(word); is_wanted(v)) return v;
        return none;
    };
    std::vector<Vertex> unmatched;
    for (Vertex u = 0; u < std::ssize(images_); ++u) {
        const bool is_open = trail_.placing(u) == never;
        if (images_[u] != none && !(is_open && test_bit(trail_.domain(u), images_[u])))
            holders_[std::exchange(images_[u], none)] = none;
        if (is_open && images_[u] == none) unmatched.push_back(u);
    }
    meter_.spend(3 * std::ssize(images_));
    std::sort(unmatched.begin(), unmatched.end(),
              [&](Vertex a, Vertex b) { return std::pair(trail_.size(a), a) < std::pair(trail_.size(b), b); });
    for (Vertex u : unmatched) {
        if (match(paths_, u, images_, holders_, reached_, find_value)) continue;
        found_.vertices = reached_, found_.values.clear();
        for (Vertex rival : reached_)
            if (rival != u) found_.values.push_back(images_[rival]);
        return &found_;
    }
    return nullptr;
}

const HallSet* HallSets::around(Vertex u, Vertex v, Time time) {
    const auto vertices = problem_.pattern.neighbours(u), values = problem_.target.neighbours(v);
    const Slot first_link = problem_.pattern.first_slot(u), first_image = problem_.target.first_slot(v);
    const bool is_past = time < trail_.now();
    std::int64_t work = 10;
    const auto find_value = [&](int left, auto is_wanted) {
        const Vertex u2 = vertices[left];
        const Word* domain = is_past ? problem_.domains[u2] : trail_.domain(u2);
        for (int right = 0; right < std::ssize(values); ++right, work += 2)
            if (test_bit(domain, values[right]) && problem_.fits(first_link + left, first_image + right) &&
                (!is_past || trail_.loss(u2, values[right]) >= time) && is_wanted(right))
                return right;
        return none;
    };
    local_images_.assign(vertices.size(), none), local_holders_.assign(values.size(), none);
    int left = 0;
    while (left < std::ssize(vertices) && match(paths_, left, local_images_, local_holders_, reached_, find_value))
        ++left;
    meter_.spend(work);
    if (left == std::ssize(vertices)) return nullptr;
    found_.vertices.clear(), found_.values.clear();
    for (int rival : reached_) {
        found_.vertices.push_back(vertices[rival]);
        if (rival != left) found_.values.push_back(values[local_images_[rival]]);
    }
    return &found_;
}

}  // namespace ilpiso::proofs
