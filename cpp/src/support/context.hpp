#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <debiaslp/control.hpp>
#include <exception>
#include <functional>
#include <thread>

namespace debiaslp::detail {

/// For the start of a catch (...) that does not rethrow. pthread_exit and pthread_cancel unwind
/// the stack with an exception that is not C++'s own, and abort the process if it is swallowed.
inline void rethrow_if_thread_is_ending() {
  if (!std::current_exception()) throw;
}

/// One public call in progress: its deadline, its cancellation and its share of the cores.
///
/// Threads live for one parallel loop, so none is lost in a fork. A process-wide count of busy
/// threads keeps concurrent calls from starting more than there are cores.
class Context {
 public:
  /// What progress is counted in.
  enum class Unit : std::uint8_t { kReplicate, kDataset };

  /// `control` must outlive the context.
  explicit Context(const Control& control, Unit unit = Unit::kReplicate);
  ~Context();
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  /// Throws if the call must stop. Long loops call it often, from any thread.
  void check();

  /// Counts one of `total` as done. The calling thread reports it at its next check.
  void advance(Unit unit, int total);
  void report_progress();

  int max_workers() const { return max_workers_; }

  /// Runs task(index, worker) for every index, with worker < max_workers(). Inside another
  /// parallel loop it runs serially. After a failure no task starts, and the error of the lowest
  /// index is rethrown.
  template <class Task>
  void parallel_for(int count, const Task& task) {
    if (count > 1 && max_workers_ > 1 && !in_parallel_) {
      run_parallel(count, std::cref(task));
    } else {
      for (int index = 0; index < count; ++index) task(index, 0);
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  class Loop;

  void run_parallel(int count, const std::function<void(int, int)>& task);

  const Control& control_;
  const Unit unit_;
  const std::thread::id caller_ = std::this_thread::get_id();
  const Clock::time_point start_ = Clock::now();
  double next_poll_;
  int max_workers_;
  int reported_ = 0;
  bool in_parallel_ = false;
  std::atomic<bool> cancelled_{false};
  std::atomic<int> done_{0};
  std::atomic<int> total_{0};
};

}  // namespace debiaslp::detail
