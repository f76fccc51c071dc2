#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "bindings/bindings.hpp"

using namespace ilpiso;
using namespace ilpiso::bindings;

NB_MODULE(_native, module) {
    module.doc() = "The C++ core of ilpiso.cp.";

    const nb::object time_limit_error = nb::module_::import_("ilpiso.support.errors").attr("TimeLimitError");
    nb::register_exception_translator(
        [](const std::exception_ptr& thrown, void* error_type) {
            try {
                std::rethrow_exception(thrown);
            } catch (const Stopped& stopped) {
                PyErr_SetString(static_cast<PyObject*>(error_type), stopped.what());
            }
        },
        time_limit_error.inc_ref().ptr());

    nb::class_<Graph>(module, "Graph")
        .def(
            "__init__",
            [](Graph* self, const InputArray<Slot>& offsets, const InputArray<Vertex>& heads, bool directed,
               const InputArray<Label>& vertex_labels, const InputArray<Label>& arc_labels,
               const std::vector<VertexPair>& apart) {
                const nb::gil_scoped_release no_gil;
                new (self) Graph(as_span(offsets), as_span(heads), directed, as_span(vertex_labels),
                                 as_span(arc_labels), apart);
            },
            "offsets"_a, "heads"_a, "directed"_a, "vertex_labels"_a, "arc_labels"_a, "apart"_a);

    nb::class_<Fits>(module, "Fits")
        .def(nb::init<>())
        .def(
            "__init__",
            [](Fits* self, const InputArray<Label>& wanted, const InputArray<Label>& found) {
                new (self) Fits(as_span(wanted), as_span(found));
            },
            "wanted"_a, "found"_a);

    nb::class_<Instance>(module, "Instance")
        .def(
            "__init__",
            [](Instance* self, const Graph& pattern, const Graph& target, bool induced, Pins pins, Fits vertices,
               Fits arcs) {
                new (self) Instance{pattern, target, induced, std::move(pins), {std::move(vertices), std::move(arcs)}};
            },
            "pattern"_a, "target"_a, "induced"_a, "pins"_a, "vertex_fits"_a, "arc_fits"_a, nb::keep_alive<1, 2>(),
            nb::keep_alive<1, 3>());

    bind_cones(module);
    bind_costs(module);
    bind_filters(module);
    bind_isomorphism(module);
    bind_labelling(module);
    bind_listing(module);
    bind_proofs(module);
    bind_search(module);
    bind_tuned(module);
    bind_vipr(module);
}
