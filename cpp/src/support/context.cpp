#include "support/context.hpp"

#include <algorithm>
#include <condition_variable>
#include <debiaslp/error.hpp>
#include <exception>
#include <mutex>
#include <vector>

#include "support/checks.hpp"
#include "support/cores.hpp"
#include "support/thread_start.hpp"

namespace debiaslp::detail {
namespace {

constexpr double kPollSeconds = 0.05;

}  // namespace

Context::Context(const Control& control, Unit unit)
    : control_(control), unit_(unit), next_poll_(kPollSeconds) {
  prepare_to_throw();
  if (control.workers < 0) {
    throw InputError(text("workers is ", control.workers, ". Pass a positive number of threads."));
  }
  if (!(control.timeout >= 0.0)) {
    throw InputError(text("timeout is ", control.timeout, ". Pass a positive number of seconds."));
  }
  const int available = control.workers == 1 ? 1 : cores::available();
  max_workers_ = control.workers == 0 ? available : std::min(control.workers, available);
  cores::occupy();
}

Context::~Context() { cores::release(); }

void Context::check() {
  const double elapsed = std::chrono::duration<double>(Clock::now() - start_).count();
  if (std::this_thread::get_id() == caller_ && elapsed >= next_poll_ && !cancelled_) {
    next_poll_ = elapsed + kPollSeconds;
    report_progress();
    if (control_.cancelled && control_.cancelled()) cancelled_ = true;
  }
  if (cancelled_) throw CancelledError("The call was cancelled.");
  if (elapsed >= control_.timeout) {
    throw TimeoutError("timeout ran out. Allow more time, or ask for fewer replicates.");
  }
}

void Context::advance(Unit unit, int total) {
  if (unit != unit_) return;
  total_ = total;
  ++done_;
}

void Context::report_progress() {
  const int done = done_;
  if (!control_.progress || done == reported_) return;
  reported_ = done;
  try {
    control_.progress(done, total_);
  } catch (...) {
    cancelled_ = true;
    throw;
  }
}

/// The caller works too, and takes on helpers whenever a core is free.
class Context::Loop {
 public:
  Loop(Context& context, int count, const std::function<void(int, int)>& task)
      : context_(context),
        task_(task),
        count_(count),
        failed_index_(count),
        helpers_(std::min(context.max_workers_, count)),
        running_(helpers_.size(), 0) {}

  // The helpers are still at work only if the calling thread is being ended.
  ~Loop() {
    next_ = count_;
    for (std::thread& helper : helpers_) {
      if (helper.joinable()) helper.join();
    }
  }
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;

  void run() {
    do {
      recruit();
    } while (run_next(0));
    wait();
    if (error_) std::rethrow_exception(error_);
  }

 private:
  bool run_next(int worker) {
    const int index = next_++;
    if (index >= count_) return false;
    try {
      task_(index, worker);
    } catch (...) {
      rethrow_if_thread_is_ending();
      fail(index);
    }
    return true;
  }

  void fail(int index) {
    next_ = count_;
    const std::scoped_lock lock(mutex_);
    // A cancellation is only the echo of the error that caused it.
    if (context_.cancelled_ && std::this_thread::get_id() == context_.caller_ && !caller_failed_) {
      caller_failed_ = true;
      index = -1;
    }
    if (!error_ || index < failed_index_) {
      failed_index_ = index;
      error_ = std::current_exception();
    }
  }

  void recruit() {
    const std::scoped_lock lock(mutex_);
    for (std::size_t worker = 1; worker < helpers_.size() && next_ + 1 < count_; ++worker) {
      if (running_[worker]) continue;
      if (!cores::try_occupy()) return;
      if (helpers_[worker].joinable()) helpers_[worker].join();
      try {
        helpers_[worker] = start_thread([this, worker] { help(static_cast<int>(worker)); });
        running_[worker] = 1;
      } catch (const std::exception&) {
        cores::release();  // No thread to be had: the caller does the work.
        return;
      }
    }
  }

  void help(int worker) {
    bool released = false;
    while (!released && run_next(worker)) released = cores::release_if_oversubscribed();
    if (!released) cores::release();
    const std::scoped_lock lock(mutex_);
    running_[worker] = 0;
    finished_.notify_one();
  }

  void wait() {
    const auto idle = [this] { return std::count(running_.begin(), running_.end(), 1) == 0; };
    std::unique_lock<std::mutex> lock(mutex_);
    while (!finished_.wait_for(lock, std::chrono::milliseconds(20), idle)) {
      lock.unlock();
      try {
        context_.check();
      } catch (...) {
        rethrow_if_thread_is_ending();
        fail(count_);
      }
      lock.lock();
    }
  }

  Context& context_;
  const std::function<void(int, int)>& task_;
  const int count_;
  std::atomic<int> next_{0};
  std::mutex mutex_;
  std::condition_variable finished_;
  std::exception_ptr error_;
  int failed_index_;
  bool caller_failed_ = false;
  std::vector<std::thread> helpers_;
  std::vector<char> running_;
};

void Context::run_parallel(int count, const std::function<void(int, int)>& task) {
  in_parallel_ = true;
  try {
    Loop(*this, count, task).run();
  } catch (...) {
    in_parallel_ = false;
    throw;
  }
  in_parallel_ = false;
}

}  // namespace debiaslp::detail
