#include "search/restarts.hpp"

#include "core/luby.hpp"

namespace ilpiso {
namespace {

constexpr std::size_t nogood_memory = 1 << 24;  // In assignments.
constexpr std::int64_t runs_to_double_unit = 50;

}  // namespace

// A list would repeat mappings if it restarted without all its nogoods.
Restarts::Restarts(DomainStore& store, const SearchOptions& options, Task task)
    : store_(store),
      options_(options),
      must_not_repeat_(task == Task::list),
      enabled_(task != Task::count && options.restarts && !options.value_classes &&
               (options.nogoods || !must_not_repeat_)) {}

void Restarts::reset() {
    nogoods.clear();
    runs_ = 0;
    begin_run();
}

bool Restarts::run_is_short() const { return luby(runs_ + 1) == 1; }

// Luby's sequence finds mappings early. Its unit grows, so that long refutations are seldom cut short.
void Restarts::begin_run() {
    const Problem& problem = store_.problem;
    const std::int64_t unit = options_.restart_work * (200 + problem.pattern.size() + problem.target.size() / 10);
    run_length_ = unit * luby(runs_ + 1) * (runs_to_double_unit + runs_) / runs_to_double_unit;
    prolong();
}

Restarts::Lesson Restarts::end_run(std::span<const Choice> choices) {
    Lesson lesson;
    std::vector<Assignment> decisions;
    const auto forbid = [&](Assignment last) {
        if (decisions.empty())
            lesson.impossible.push_back(last);
        else if (must_not_repeat_ || (options_.nogoods && nogoods.size() < nogood_memory))
            nogoods.add(decisions, last);
    };
    double branch_share = 1;
    for (const Choice& choice : choices) {
        branch_share /= double(choice.values.size());
        lesson.refuted_share += branch_share * double(choice.next - (choice.value != no_vertex));
        for (Vertex tried : std::span(choice.values).first(choice.next))
            if (tried != choice.value) forbid({choice.vertex, tried});
        std::ranges::for_each(choice.refuted, forbid);
        if (!choice.forced) decisions.push_back({choice.vertex, choice.value});
    }
    if (must_not_repeat_ && nogoods.size() >= nogood_memory) enabled_ = false;
    ++runs_;
    begin_run();
    return lesson;
}

}  // namespace ilpiso
