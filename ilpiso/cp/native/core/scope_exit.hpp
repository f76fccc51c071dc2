// Calls a function on leaving a scope, whether by returning or by an exception.
#pragma once

#include <utility>

namespace ilpiso {

template <class Function>
class ScopeExit {
public:
    explicit ScopeExit(Function function) : function_(std::move(function)) {}
    ScopeExit(const ScopeExit&) = delete;
    ~ScopeExit() { function_(); }

private:
    Function function_;
};

}  // namespace ilpiso
