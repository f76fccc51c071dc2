#include "proofs/explainer.hpp"

namespace ilpiso::proofs {

Explainer::Explainer(const Problem& problem, Trail& trail, HallSets& sets, Draft& draft, std::vector<double>& uses,
                     Meter& meter)
    : problem_(problem),
      trail_(trail),
      sets_(sets),
      draft_(draft),
      rows_(problem, draft),
      uses_(uses),
      meter_(meter),
      places_(problem.target.size(), -1) {}

// Each vertex needs a value, and (3) gives each value to one. Vertices that have lost the rest make up the sum.
// `add_row` adds a row that says "at least one of these values" of a vertex, and gives the values.
void Explainer::add_hall_set(const HallSet& set, Sum& sum, auto add_row) {
    std::vector<Vertices> rivals(set.values.size());
    for (int place = 0; place < std::ssize(set.values); ++place) places_[set.values[place]] = place;
    Vertices values;
    for (Vertex u : set.vertices) {
        add_row(u, values);
        meter_.spend(100 + 20 * std::ssize(values));
        std::erase_if(values, [&](Vertex v) { return places_[v] >= 0 && (rivals[places_[v]].push_back(u), true); });
        add_losses(u, values, sum);
        uses_[u] += 1.0 / double(set.vertices.size());
    }
    for (Vertex v : set.values) {
        Vertices& own = rivals[std::exchange(places_[v], -1)];
        std::sort(own.begin(), own.end());
        sum.premises.push_back({rows_.injectivity(own, v), 1});
    }
}

// Explanations chain too deeply for recursion. So a sum that lacks lines lists them, and is made again after them.
Sum Explainer::failure(HallSet set) {
    for (;;) {
        Sum sum;
        add_hall_set(set, sum, [&](Vertex u, Vertices& values) { add_cover(u, never, sum, values); });
        if (missing_.empty()) return sum;
        while (!missing_.empty())
            trail_[missing_.back()].line == no_line ? derive(missing_.back()) : missing_.pop_back();
    }
}

Event Explainer::refutation(Time choice, Sum failure) {
    const Event& chosen = trail_[choice];
    const Constraint removal = is_zero(rows_.x(chosen.u, chosen.v));
    Event event{Event::refuted, chosen.u, chosen.v};
    const bool has_own_bit = chosen.levels != bit_of_level(deepest_level);
    event.levels = failure.levels() & ~(has_own_bit ? chosen.levels : 0);
    if (has_own_bit && !(failure.inherited & chosen.levels)) {
        // Without its k uses of the choice the sum is k·x ≤ k - 1, which rounds to x ≤ 0.
        const auto times = std::erase_if(failure.premises, [&](const Term& term) { return term.index == chosen.line; });
        event.line = draft_.combine(removal, std::move(failure.premises), times);
    } else {
        const Line contradicted = draft_.combine(contradiction, std::move(failure.premises));
        if (chosen.line == no_line) derive(choice);
        event.line = draft_.conclude(removal, contradicted, chosen.line);
    }
    return event;
}

void Explainer::derive(Time time) {
    Event& event = trail_[time];
    const int x = rows_.x(event.u, event.v);
    if (event.kind == Event::chosen) return void(event.line = draft_.assume(is_one(x)));
    const std::size_t waiting = missing_.size();
    Sum sum;
    int divisor = -1;
    if (event.kind == Event::forced) {
        Vertices values;
        add_cover(event.u, time, sum, values);
        std::erase(values, event.v);
        add_losses(event.u, values, sum);
    } else {
        // The rows (9) of a Hall set S, and (3) on its values, add up to |S|·x ≤ |S| - 1.
        const HallSet* at_the_start = sets_.around(event.u, event.v, 0);
        const HallSet set = *(at_the_start ? at_the_start : sets_.around(event.u, event.v, time));
        add_hall_set(set, sum, [&](Vertex u2, Vertices& values) {
            const Slot link = problem_.pattern.find_slot(event.u, u2);
            sum.premises.push_back({rows_.neighbourhood(event.u, event.v, link, values), 1});
        });
        divisor = int(set.vertices.size());
    }
    if (missing_.size() > waiting) return;
    event.levels = sum.levels();
    event.line = draft_.combine(divisor < 0 ? is_one(x) : is_zero(x), std::move(sum.premises), divisor);
}

void Explainer::add_line(Time time, int factor, Sum& sum) {
    const Event& event = trail_[time];
    if (event.line == no_line && event.kind == Event::chosen) derive(time);
    if (event.line == no_line) return missing_.push_back(time);
    sum.premises.push_back({event.line, factor});
    (event.kind == Event::chosen ? sum.assumed : sum.inherited) |= event.levels;
}

// Adds -Σ_{v ∈ values} x[u,v] ≤ -1: row (9) from the placed neighbour that leaves fewest values, or else (2).
void Explainer::add_cover(Vertex u, Time time, Sum& sum, Vertices& values) {
    Time best = never;
    for (const Trail::Narrowing& narrowing : trail_.narrowings(u)) {
        const Time source = trail_[narrowing.time].source;
        if (narrowing.time > time || problem_.pattern.find_slot(trail_[source].u, u) < 0) continue;
        if (best == never || problem_.target.degree(trail_[source].v) < problem_.target.degree(trail_[best].v))
            best = source;
    }
    if (best == never) return sum.premises.push_back({rows_.assignment(u, values), -1});
    const Event& placed = trail_[best];
    const Slot link = problem_.pattern.find_slot(placed.u, u);
    sum.premises.push_back({rows_.neighbourhood(placed.u, placed.v, link, values), 1});
    add_line(best, -1, sum);
}

// Adds Σ_{v ∈ values} x[u,v] ≤ 0, for values that u has lost.
void Explainer::add_losses(Vertex u, Vertices& values, Sum& sum) {
    std::vector<std::pair<Time, Vertex>> narrowed;
    for (Vertex v : values) {
        const Time loss = trail_.loss(u, v);
        const Event& event = trail_[loss];
        if (event.kind == Event::narrowed) {
            narrowed.emplace_back(event.source, v);
        } else if (event.kind == Event::taken) {
            const Vertex holder = trail_[event.source].u;
            sum.premises.push_back({rows_.injectivity({std::min(u, holder), std::max(u, holder)}, v), 1});
            add_line(event.source, -1, sum);
        } else {
            add_line(loss, 1, sum);
        }
    }
    std::sort(narrowed.begin(), narrowed.end());
    for (auto next = narrowed.begin(); next != narrowed.end();) {
        const Time source = next->first;
        for (values.clear(); next != narrowed.end() && next->first == source; ++next) values.push_back(next->second);
        const Event& placed = trail_[source];
        if (placed.u == u) {
            values.push_back(placed.v);
            sum.premises.push_back({rows_.at_most_one_image(u, values), 1});
        } else {
            rows_.add_exclusion(placed.u, placed.v, u, values, sum.premises);
        }
        add_line(source, -1, sum);
    }
}

}  // namespace ilpiso::proofs
