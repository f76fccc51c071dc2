// Runs one computation on several threads.
#pragma once

#include "core/stop.hpp"

namespace ilpiso {

// Calls `work(0)` to `work(count - 1)`, each on a thread of its own, and waits for all. A call that settles the
// question returns true. That, or an exception, sets `cancelled`, which the workers' meters should watch.
// Returns whether the question was settled, or else throws the first exception.
bool run_workers(int count, Meter& meter, std::atomic<bool>& cancelled, const std::function<bool(int)>& work);

}  // namespace ilpiso
