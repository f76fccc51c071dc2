// Subtrees that threads hand to one another.
#pragma once

#include <condition_variable>
#include <optional>

#include "search/nogoods.hpp"

namespace ilpiso {

// The whole tree if empty. Otherwise, the branches to take at each depth from the root down.
struct Job {
    struct Step {
        Vertex vertex;
        std::vector<Vertex> values;
        bool forced;
    };

    std::vector<Step> steps;
    std::vector<Assignment> excluded;  // Already refuted under these steps.
};

class JobBoard {
public:
    explicit JobBoard(int workers) : workers_(workers), waiting_jobs_(1) {}

    // Whether a worker has nothing to do.
    bool wants_job() const { return wanted_.load(std::memory_order_relaxed); }

    void post(Job job) {
        const std::scoped_lock lock(mutex_);
        waiting_jobs_.push_back(std::move(job));
        update_wanted();
        changed_.notify_one();
    }

    // Waits for a job. Gives nothing once every worker is waiting, or the board is closed.
    std::optional<Job> take() {
        std::unique_lock lock(mutex_);
        if (++idle_ == workers_ && waiting_jobs_.empty()) close_locked();
        update_wanted();
        changed_.wait(lock, [&] { return closed_ || !waiting_jobs_.empty(); });
        if (closed_) return std::nullopt;
        Job job = std::move(waiting_jobs_.back());
        waiting_jobs_.pop_back();
        --idle_;
        update_wanted();
        return job;
    }

    void close() {
        const std::scoped_lock lock(mutex_);
        close_locked();
    }

    const std::atomic<bool>& closed() const { return closed_; }

private:
    void update_wanted() { wanted_ = idle_ > std::ssize(waiting_jobs_); }

    void close_locked() {
        closed_ = true;
        changed_.notify_all();
    }

    const int workers_;
    int idle_ = 0;
    std::vector<Job> waiting_jobs_;
    std::atomic<bool> wanted_ = false, closed_ = false;
    std::mutex mutex_;
    std::condition_variable changed_;
};

}  // namespace ilpiso
