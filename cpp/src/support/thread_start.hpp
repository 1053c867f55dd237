#pragma once

#include <functional>
#include <thread>

// In a library that was loaded at run time, glibc allocates a thread's exception state at its first
// throw, and aborts the process if it cannot. That throw may be the one for running out of memory.
namespace debiaslp::detail {

/// Allocates the calling thread's exception state now, before its work can use up the memory.
void prepare_to_throw();

/// A thread that is prepared to throw. Throws std::exception if there is no room for one.
std::thread start_thread(std::function<void()> work);

}  // namespace debiaslp::detail
