// Time limits, Ctrl-C and a deterministic measure of effort.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <utility>

namespace ilpiso {

constexpr std::int64_t endless_work = std::int64_t{1} << 62;

struct Stopped : std::exception {
    const char* what() const noexcept override { return "the time limit came first"; }
};

// Long computations call `spend`, which throws Stopped once time is up. Each thread has its own meter.
// Work is counted in rough nanoseconds but never read from a clock, so choices made from it repeat.
class Meter {
public:
    // `poll` is called about every 20 ms, and may throw to end the computation. `seconds` may be infinite.
    explicit Meter(double seconds, std::function<void()> poll = {}) : seconds_(seconds), poll_(std::move(poll)) {}

    // A meter with the same deadline for another thread, which also stops once `cancelled` is set.
    Meter for_worker(const std::atomic<bool>& cancelled) const {
        Meter copy(seconds_ - elapsed());
        copy.cancelled_ = &cancelled;
        return copy;
    }

    std::int64_t work() const { return work_; }

    void spend(std::int64_t amount) {
        work_ += amount;
        if (work_ >= next_check_) [[unlikely]]
            check();
    }

    // Forgets the work since `work()` had that value.
    void rewind(std::int64_t earlier) { next_check_ = work_ = earlier; }

    [[gnu::noinline]] void check() {
        next_check_ = work_ + 100'000;
        const double now = elapsed();
        if (now >= seconds_ || (cancelled_ && cancelled_->load(std::memory_order_relaxed))) throw Stopped();
        if (poll_ && now >= next_poll_) {
            next_poll_ = now + 0.02;
            poll_();
        }
    }

private:
    using Clock = std::chrono::steady_clock;

    double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

    Clock::time_point start_ = Clock::now();
    double seconds_;
    double next_poll_ = 0.02;
    std::function<void()> poll_;
    const std::atomic<bool>* cancelled_ = nullptr;
    std::int64_t work_ = 0;
    std::int64_t next_check_ = 0;
};

}  // namespace ilpiso
