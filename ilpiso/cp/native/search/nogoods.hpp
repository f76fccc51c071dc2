// Sets of assignments that a restart must not try again, each watched on two of its members.
#pragma once

#include "search/store.hpp"

namespace ilpiso {

struct Assignment {
    Vertex vertex, value;
    bool operator==(const Assignment&) const = default;
};

class Nogoods {
public:
    // Forbids `decisions` together with `last`. There is at least one decision, and none of them holds now.
    void add(std::span<const Assignment> decisions, Assignment last) {
        if (watchers_.empty()) watchers_.resize(bucket_count);
        const std::size_t start = members_.size();
        members_.push_back(last);
        members_.insert(members_.end(), decisions.rbegin(), decisions.rend());
        for (std::size_t i : {start, start + 1})
            bucket(members_[i]).push_back({start, int(decisions.size()) + 1, members_[i]});
    }

    std::size_t size() const { return members_.size(); }

    void clear() {
        if (members_.empty()) return;
        for (Assignment member : members_) bucket(member).clear();
        members_.clear();
    }

    // Follows up an assignment just made.
    bool propagate(DomainStore& store, Assignment made) { return members_.empty() || visit_watchers(store, made); }

private:
    static constexpr std::size_t bucket_count = 1 << 14;

    struct Watcher {
        std::size_t start;
        int length;
        Assignment watched;
    };

    std::vector<Watcher>& bucket(Assignment assignment) {
        return watchers_[(std::size_t(assignment.vertex) * 2531 + assignment.value) % bucket_count];
    }

    bool visit_watchers(DomainStore& store, Assignment made) {
        std::vector<Watcher>& watchers = bucket(made);
        store.meter.spend(5 * std::ssize(watchers));
        for (std::size_t i = 0; i < watchers.size();) {
            const Watcher watcher = watchers[i++];
            if (watcher.watched != made) continue;
            const std::span members(members_.data() + watcher.start, watcher.length);
            if (members[0] == made) std::swap(members[0], members[1]);
            const auto open = std::ranges::find_if(
                members.subspan(2), [&](Assignment member) { return store.image(member.vertex) != member.value; });
            if (open == members.end()) {
                if (!store.remove(members[0].vertex, members[0].value)) return false;
                continue;
            }
            std::swap(members[1], *open);
            watchers[--i] = watchers.back();
            watchers.pop_back();
            bucket(members[1]).push_back({watcher.start, watcher.length, members[1]});
        }
        return true;
    }

    std::vector<Assignment> members_;
    std::vector<std::vector<Watcher>> watchers_;
};

}  // namespace ilpiso
