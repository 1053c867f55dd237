#include "support/cores.hpp"

#include <algorithm>
#include <atomic>
#include <thread>

#if defined(__unix__) || defined(__APPLE__)
#include <pthread.h>
#include <sched.h>
#endif

namespace debiaslp::detail::cores {
namespace {

std::atomic<int> busy{0};

#if defined(__unix__) || defined(__APPLE__)
// The parent's busy threads do not exist in a forked child.
[[maybe_unused]] const int kForkHandler = pthread_atfork(nullptr, nullptr, [] { busy = 0; });
#endif

}  // namespace

int available() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return std::max(1, CPU_COUNT(&allowed));
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

void occupy() { ++busy; }

void release() { --busy; }

bool try_occupy() {
  int now = busy;
  const int limit = available();
  while (now < limit) {
    if (busy.compare_exchange_weak(now, now + 1)) return true;
  }
  return false;
}

bool release_if_oversubscribed() {
  int now = busy;
  return now > available() && busy.compare_exchange_strong(now, now - 1);
}

}  // namespace debiaslp::detail::cores
