#include "proofs/trail.hpp"

namespace ilpiso::proofs {

Trail::Trail(const Problem& problem)
    : values_(problem.target.size()),
      domains_(problem.domains),
      placings_(problem.pattern.size(), never),
      removals_(cell(problem.pattern.size(), 0), never),
      narrowings_(problem.pattern.size()) {
    for (Vertex u = 0; u < problem.pattern.size(); ++u) sizes_.push_back(count_bits(domains_[u], words()));
}

Time Trail::loss(Vertex u, Vertex v) const {
    if (test_bit(domains_[u], v)) return never;
    if (removals_[cell(u, v)] != never) return removals_[cell(u, v)];
    auto last = narrowings_[u].rbegin();
    while (!test_bit(saved_.data() + last->saved, v)) ++last;
    return last->time;
}

void Trail::place(const Event& event) {
    placings_[event.u] = now();
    events_.push_back(event);
}

void Trail::remove(const Event& event) {
    clear_bit(domains_[event.u], event.v);
    --sizes_[event.u];
    removals_[cell(event.u, event.v)] = now();
    events_.push_back(event);
}

bool Trail::narrow(Vertex u, const Word* mask, bool keeps_mask, Time source) {
    Word* domain = domains_[u];
    const Word flip = keeps_mask ? 0 : ~Word{0};
    Word lost = 0;
    for (int k = 0; k < words(); ++k) lost |= domain[k] & ~(mask[k] ^ flip);
    if (!lost) return false;
    narrowings_[u].push_back({now(), saved_.size(), sizes_[u]});
    saved_.insert(saved_.end(), domain, domain + words());
    sizes_[u] = 0;
    for (int k = 0; k < words(); ++k)
        if (domain[k] &= mask[k] ^ flip) sizes_[u] += std::popcount(domain[k]);
    events_.push_back({Event::narrowed, u, no_vertex, source});
    return true;
}

void Trail::undo(Time since) {
    for (; now() > since; events_.pop_back()) {
        const Event& event = events_.back();
        if (event.kind == Event::chosen || event.kind == Event::forced) {
            placings_[event.u] = never;
        } else if (event.kind == Event::narrowed) {
            const Narrowing last = narrowings_[event.u].back();
            narrowings_[event.u].pop_back();
            std::copy_n(saved_.data() + last.saved, words(), domains_[event.u]);
            saved_.resize(last.saved);
            sizes_[event.u] = last.size;
        } else {
            set_bit(domains_[event.u], event.v);
            ++sizes_[event.u];
            removals_[cell(event.u, event.v)] = never;
        }
    }
}

}  // namespace ilpiso::proofs
