// Searchers that share one tree, each on a thread of its own.
#pragma once

#include "search/searcher.hpp"

namespace ilpiso {

class Team {
public:
    using Chore = std::function<void(Meter&)>;

    // The team keeps its own problem, so the caller's may be filtered meanwhile. `statistics` and `witness` are
    // brought up to date whenever a run ends, even by an exception.
    Team(Problem problem, const SearchOptions& options, Task task, Symmetries symmetries, Meter& meter,
         Statistics& statistics, std::optional<Mapping>& witness);

    // Goes on until the search is over, and returns true, or until a thread has done `budget` more work.
    bool run(std::int64_t budget);

    // Likewise, but one thread does the chore instead, and the run ends with it. Ending the search cancels it.
    bool run_beside(const Chore& chore);

    // Once the search is over: the count or, when deciding, 1 or 0.
    Count count() const;

private:
    // Aligned, since threads that write to one cache line slow each other.
    struct alignas(128) Member {
        explicit Member(Meter own) : meter(std::move(own)) {}

        Meter meter;
        Statistics statistics;
        std::unique_ptr<Searcher> searcher;
        bool has_job = false;
        Count count;
        std::optional<Mapping> mapping;
    };

    bool run_members(const std::function<bool(Member&)>& work);
    bool search(Member* member, std::int64_t budget);
    bool take_job(Member& member);
    void report();

    const Problem problem_;
    const SearchOptions& options_;
    const Task task_;
    const Symmetries symmetries_;
    Meter& meter_;
    Statistics& statistics_;
    std::optional<Mapping>& witness_;
    JobBoard board_;
    std::atomic<bool> cancelled_ = false;
    std::vector<Member> members_;
    std::atomic<Member*> deserted_ =
        nullptr;  // Left in mid-job for a chore. The first thread to fall idle goes on with it.
};

}  // namespace ilpiso
