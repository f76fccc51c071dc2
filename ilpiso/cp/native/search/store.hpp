// The domains during search: narrowed on the way down, restored on the way up.
#pragma once

#include <memory>
#include <vector>

#include "core/problem.hpp"

namespace ilpiso {

// Tells when a domain last shrank. Later moments are larger.
using Moment = std::int64_t;
constexpr Moment at_root = 0;

// Every method that narrows returns false once it finds that no mapping is left; `culprit` then
// names a pattern vertex that took part in the failure.
class DomainStore {
public:
    DomainStore(const Problem& solved, Meter& effort)
        : problem(solved),
          meter(effort),
          images_(solved.pattern.size(), no_vertex),
          unassigned_(words_for(solved.pattern.size())),
          changed_at_(solved.pattern.size(), now_) {
        for (Vertex u = 0; u < solved.pattern.size(); ++u) set_bit(unassigned_.data(), u);
    }
    virtual ~DomainStore() = default;

    const Problem& problem;
    Meter& meter;
    Vertex culprit = no_vertex;

    Vertex image(Vertex u) const { return images_[u]; }
    bool assigned(Vertex u) const { return images_[u] != no_vertex; }
    const std::vector<Vertex>& images() const { return images_; }

    template <class Visit>
    void for_each_unassigned(Visit visit) const {
        for_each_bit(unassigned_.data(), int(unassigned_.size()), visit);
    }

    // An upper bound on the size of an unassigned vertex's domain. The dense store's is exact.
    int size(Vertex u) const { return sizes_[u]; }
    bool contains(Vertex u, Vertex v) const { return assigned(u) ? image(u) == v : holds(u, v); }

    // Appends the domain, exactly and in increasing order.
    void append_values(Vertex u, std::vector<Vertex>& values) const {
        assigned(u) ? values.push_back(image(u)) : list(u, values);
    }

    bool remove(Vertex u, Vertex v) { return assigned(u) ? image(u) != v || fail(u) : !holds(u, v) || erase(u, v); }

    // Being assigned is a change. Losing only a value that another vertex took need not be.
    bool changed_since(Vertex u, Moment moment) const { return changed_at_[u] > moment; }
    bool any_changed_since(Moment moment) const { return last_change_ > moment; }
    Moment mark() { return now_++; }

    // Gives u the value v of its domain and checks forward: the other domains then hold only values
    // that agree with it. Success is undone by `unassign`; failure undoes itself. Unless `restorable`,
    // undoing may leave the domains wrong, which serves a caller who will undo its own parent next.
    virtual bool assign(Vertex u, Vertex v, bool restorable) = 0;
    virtual void unassign(Vertex u) = 0;

    // `restore` undoes every removal since the matching `save`.
    virtual void save() = 0;
    virtual void restore() = 0;

    // Keeps, for each unassigned neighbour of the unassigned u, the values that some value of u supports.
    virtual bool revise_neighbours(Vertex u) = 0;

    // A cheap and partial all-different: looks for Hall sets among the smallest domains.
    virtual bool count_values() { return true; }

    // The logarithm of the product of the domain sizes after assigning v to u, up to a constant.
    virtual float promise(Vertex u, Vertex v) = 0;

    bool fail(Vertex u) {
        culprit = u;
        return false;
    }

protected:
    virtual bool holds(Vertex u, Vertex v) const = 0;
    virtual void list(Vertex u, std::vector<Vertex>& values) const = 0;
    virtual bool erase(Vertex u, Vertex v) = 0;

    void set_image(Vertex u, Vertex v) {
        images_[u] = v;
        unassigned_[u >> 6] ^= bit_of(u);
        note_change(u);
    }

    void note_change(Vertex u) { last_change_ = changed_at_[u] = now_; }

    Moment now_ = 1, last_change_ = 1;
    int* sizes_ = nullptr;
    std::vector<Vertex> images_;
    std::vector<Word> unassigned_;
    std::vector<Moment> changed_at_;
};

// Bitsets copied at each level, and a bit matrix of the target for each kind of pattern pair.
std::unique_ptr<DomainStore> make_dense_store(const Problem& problem, Meter& meter);
bool dense_store_fits(const Problem& problem);

// Sorted lists cut from the target's neighbour lists. Nothing in it is quadratic in the target.
std::unique_ptr<DomainStore> make_sparse_store(const Problem& problem, Meter& meter);

}  // namespace ilpiso
