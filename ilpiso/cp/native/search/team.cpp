#include "search/team.hpp"

#include "core/scope_exit.hpp"
#include "core/workers.hpp"

namespace ilpiso {

Team::Team(Problem problem, const SearchOptions& options, Task task, Symmetries symmetries, Meter& meter,
           Statistics& statistics, std::optional<Mapping>& witness)
    : problem_(std::move(problem)),
      options_(options),
      task_(task),
      symmetries_(symmetries),
      meter_(meter),
      statistics_(statistics),
      witness_(witness),
      board_(options.spare_jobs) {
    for (int i = 0; i < options.threads; ++i) members_.emplace_back(meter.for_worker(cancelled_));
    board_.post({});
}

bool Team::run(std::int64_t budget) {
    return run_members([&](Member& member) { return search(&member, budget); });
}

bool Team::run_beside(const Chore& chore) {
    Member& spared = *std::ranges::min_element(members_, {}, &Member::has_job);
    Meter meter = spared.meter;
    deserted_ = spared.has_job ? &spared : nullptr;
    const ScopeExit returning([&] { deserted_ = nullptr; });
    return run_members([&](Member& member) {
        if (&member != &spared) return search(&member, endless_work);
        chore(meter);
        return false;
    });
}

// The first member to leave, for whatever reason, pauses the others.
bool Team::run_members(const std::function<bool(Member&)>& work) {
    board_.set_paused(false);
    const ScopeExit reporting([&] { report(); });
    return run_workers(options_.threads, meter_, cancelled_, [&](int index) {
        const ScopeExit pausing([&] { board_.set_paused(true); });
        return work(members_[index]);
    });
}

bool Team::search(Member* member, std::int64_t budget) {
    constexpr std::int64_t work_between_looks = 50'000;
    const std::int64_t deadline = member->meter.work() + budget;
    while (!board_.paused() && member->meter.work() <= deadline) {
        if (!member->has_job) {
            if (Member* const adopted = deserted_.exchange(nullptr))
                member = adopted;
            else if (!take_job(*member))
                break;
        }
        const Searcher::Pause pause = member->searcher->run(work_between_looks);
        if (pause == Searcher::Pause::mapping) {
            member->mapping = member->searcher->images();
            return true;
        }
        if (pause == Searcher::Pause::exhausted) {
            member->count += member->searcher->count();
            member->has_job = false;
            if (board_.finish()) return true;
        }
    }
    return false;
}

bool Team::take_job(Member& member) {
    std::optional<Job> job = board_.take();
    if (!job) return false;
    if (!member.searcher)
        member.searcher = std::make_unique<Searcher>(problem_, options_, task_, symmetries_, member.meter,
                                                     member.statistics, &board_);
    member.searcher->start(std::move(*job));
    return member.has_job = true;
}

void Team::report() {
    for (Member& member : members_) {
        statistics_ += std::exchange(member.statistics, {});
        if (!witness_ && member.searcher) witness_ = member.mapping ? member.mapping : member.searcher->witness();
    }
}

Count Team::count() const {
    if (task_ == Task::decide) return witness_.has_value();
    Count total;
    for (const Member& member : members_) total += member.count;
    return total;
}

}  // namespace ilpiso
