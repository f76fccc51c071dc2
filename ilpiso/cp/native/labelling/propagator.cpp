#include "labelling/propagator.hpp"

#include <optional>

namespace ilpiso::labelling {
namespace {

class LabellingPropagator final : public Propagator {
public:
    LabellingPropagator(DomainStore& store, const Settings& settings)
        : Propagator(store), labelling_(problem_, settings, store.meter) {}

    bool propagate(Moment) override {
        State state = read_state();
        do {
            // The labels depend on the state alone, so those of the last call may still serve.
            if (state != labelled_) {
                labelled_.reset();
                labelling_.compute(state.alive, state.images);
                labelled_ = std::move(state);
            }
            if (!remove_incompatible()) return false;
            state = read_state();
        } while (state != labelled_);
        return true;
    }

private:
    struct State {
        std::vector<char> alive;
        std::vector<Vertex> images;
        bool operator==(const State&) const = default;
    };

    const std::vector<Vertex>& domain(Vertex vertex) {
        values_.clear();
        store_.append_values(vertex, values_);
        store_.meter.spend(10 + 3 * std::ssize(values_));
        return values_;
    }

    State read_state() {
        State state{std::vector<char>(problem_.target.size()), {}};
        for (Vertex vertex = 0; vertex < problem_.pattern.size(); ++vertex) {
            const auto& values = domain(vertex);
            for (Vertex value : values) state.alive[value] = true;
            state.images.push_back(values.size() == 1 ? values[0] : no_vertex);
        }
        return state;
    }

    bool remove_incompatible() {
        for (Vertex vertex = 0; vertex < problem_.pattern.size(); ++vertex)
            for (Vertex value : domain(vertex))
                if (!labelling_.compatible(vertex, value) && !store_.remove(vertex, value)) return false;
        return true;
    }

    Labelling labelling_;
    std::optional<State> labelled_;
    std::vector<Vertex> values_;
};

}  // namespace

PropagatorFactory propagator_factory(Settings settings) {
    return [settings = std::move(settings)](DomainStore& store) {
        return std::make_unique<LabellingPropagator>(store, settings);
    };
}

}  // namespace ilpiso::labelling
