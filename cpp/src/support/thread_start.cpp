#include "support/thread_start.hpp"

#include <exception>
#include <memory>
#include <new>
#include <utility>

#ifdef __GLIBC__
#include <sys/mman.h>
#endif

namespace debiaslp::detail {
namespace {

#ifdef __GLIBC__
// malloc asks the system for at most 1 MB to serve a small request, and a new thread makes two.
constexpr std::size_t kRoomToStart = std::size_t{2} << 20;

/// Mapped, because a new thread's malloc does not reuse what another thread's has freed.
auto reserve_room() {
  void* room =
      mmap(nullptr, kRoomToStart, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) throw std::bad_alloc();
  const auto release = [](void* mapped) { munmap(mapped, kRoomToStart); };
  return std::unique_ptr<void, decltype(release)>(room, release);
}
#else
std::unique_ptr<char> reserve_room() { return nullptr; }
#endif

}  // namespace

void prepare_to_throw() { static_cast<void>(std::current_exception()); }

std::thread start_thread(std::function<void()> work) {
  return std::thread([work = std::move(work), room = reserve_room()]() mutable {
    room.reset();
    prepare_to_throw();
    work();
  });
}

}  // namespace debiaslp::detail
