#include "isomorphism/partition.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace ilpiso::isomorphism {

Partition::Partition(Graphs graphs, Meter& meter) : graphs_(graphs), meter_(meter) {
    const int order = graphs[0]->size();
    for (Side& side : sides_) {
        side.vertices.resize(order);
        std::iota(side.vertices.begin(), side.vertices.end(), 0);
        side.position = side.vertices;
        side.cell.assign(order, 0);
        side.mark_of.assign(order, -1);
    }
    cells_.push_back({0, order, 0, false});
    enqueue(0);
}

void Partition::mark(int side, int vertex, std::uint64_t key) {
    Side& own = sides_[side];
    if (own.mark_of[vertex] < 0) {
        own.mark_of[vertex] = static_cast<int>(own.marks.size());
        own.marks.push_back({own.cell[vertex], 0, vertex});
    }
    own.marks[own.mark_of[vertex]].key += key;
}

bool Partition::refine() {
    bool alike = split_marked();
    for (std::size_t next = 0; next < queue_.size(); ++next) {
        cells_[queue_[next]].queued = false;
        if (!alike || cells_.size() == sides_[0].vertices.size()) continue;
        mark_neighbours(cells_[queue_[next]]);
        alike = split_marked();
    }
    queue_.clear();
    return alike;
}

std::span<const int> Partition::cell_of(int vertex, int side) const {
    const Cell& cell = cells_[sides_[0].cell[vertex]];
    return std::span(sides_[side].vertices).subspan(cell.start, cell.size);
}

void Partition::merge_back_to(std::size_t count) {
    for (; cells_.size() > count; cells_.pop_back()) {
        const Cell& cell = cells_.back();
        for (Side& side : sides_)
            for (int at = cell.start; at < cell.start + cell.size; ++at) side.cell[side.vertices[at]] = cell.parent;
        cells_[cell.parent].size += cell.size;
    }
}

void Partition::mark_neighbours(const Cell& splitter) {
    for (int side : {0, 1}) {
        const Graph& graph = *graphs_[side];
        for (int at = splitter.start; at < splitter.start + splitter.size; ++at) {
            const int vertex = sides_[side].vertices[at];
            meter_.spend(20 + 30 * std::int64_t{graph.degree(vertex)});
            for (Slot slot : graph.slots(vertex)) {
                const Link link = graph.link(slot);
                mark(side, graph.neighbour(slot), scatter(link.out, link.in));
            }
        }
    }
}

bool Partition::split_marked() {
    for (Side& side : sides_) {
        for (const Mark& entry : side.marks) side.mark_of[entry.vertex] = -1;
        std::ranges::sort(side.marks, {}, [](const Mark& entry) { return std::tie(entry.cell, entry.key); });
    }
    const std::vector<Mark>& marks = sides_[0].marks;
    const bool alike = std::ranges::equal(marks, sides_[1].marks, &Mark::ties);
    for (std::size_t first = 0, last = 0; alike && first < marks.size(); first = last) {
        while (last < marks.size() && marks[last].cell == marks[first].cell) ++last;
        split_cell(first, last);
    }
    for (Side& side : sides_) side.marks.clear();
    return alike;
}

// The cell keeps its unmarked vertices or, if it has none, those of the last key.
void Partition::split_cell(std::size_t first_mark, std::size_t last_mark) {
    const std::vector<Mark>& marks = sides_[0].marks;
    const int cell = marks[first_mark].cell, first_new = static_cast<int>(cells_.size());
    for (std::size_t first = first_mark, last = first; first < last_mark; first = last) {
        while (last < last_mark && marks[last].ties(marks[first])) ++last;
        if (static_cast<int>(last - first) < cells_[cell].size) carve(cell, first, last);
    }
    // Neighbours in one part follow from those in the whole and in the other parts (Hopcroft).
    int spared = cell;
    const int end = static_cast<int>(cells_.size());
    for (int part = first_new; part < end && !cells_[cell].queued; ++part)
        if (cells_[part].size > cells_[spared].size) spared = part;
    if (spared != cell) enqueue(cell);
    for (int part = first_new; part < end; ++part)
        if (part != spared) enqueue(part);
}

// Moves the marked vertices to the end of `cell`, where they become a new cell.
void Partition::carve(int cell, std::size_t first_mark, std::size_t last_mark) {
    const int size = static_cast<int>(last_mark - first_mark);
    cells_[cell].size -= size;
    const int start = cells_[cell].start + cells_[cell].size;
    for (Side& side : sides_) {
        for (int i = 0; i < size; ++i) {
            const int vertex = side.marks[first_mark + i].vertex, displaced = side.vertices[start + i];
            std::swap(side.vertices[side.position[vertex]], side.vertices[start + i]);
            std::swap(side.position[vertex], side.position[displaced]);
            side.cell[vertex] = static_cast<int>(cells_.size());
        }
    }
    cells_.push_back({start, size, cell, false});
}

void Partition::enqueue(int cell) {
    cells_[cell].queued = true;
    queue_.push_back(cell);
}

}  // namespace ilpiso::isomorphism
