#include "core/workers.hpp"

#include <future>
#include <vector>

namespace ilpiso {

bool run_workers(int count, Meter& meter, std::atomic<bool>& cancelled, const std::function<bool(int)>& work) {
    std::atomic<bool> settled = false;
    std::exception_ptr failure;
    const auto run = [&](int index) {
        try {
            if (work(index)) settled = cancelled = true;
        } catch (...) {
            if (!cancelled.exchange(true)) failure = std::current_exception();
        }
    };

    // The calling thread only waits, so that it stays free to answer Ctrl-C.
    std::vector<std::future<void>> workers;
    workers.reserve(count);
    try {
        for (int index = 0; index < count; ++index) workers.push_back(std::async(std::launch::async, run, index));
        for (const auto& worker : workers)
            while (worker.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) meter.check();
    } catch (...) {
        cancelled = true;
        workers.clear();
        throw;
    }
    if (!settled && failure) std::rethrow_exception(failure);
    return settled;
}

}  // namespace ilpiso
