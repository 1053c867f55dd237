// Fails one allocation at a time. The call must throw std::bad_alloc or give the right answer,
// and under AddressSanitizer it must leak nothing.
#include <atomic>
#include <cstdlib>
#include <new>

#include "fixtures.hpp"

namespace {

/// The allocation that takes this from 1 to 0 fails.
std::atomic<std::int64_t> countdown{0};

void* allocate(std::size_t size, std::size_t alignment = alignof(std::max_align_t)) {
  void* memory = nullptr;
  if (--countdown == 0 || posix_memalign(&memory, alignment, size) != 0) throw std::bad_alloc();
  return memory;
}

}  // namespace

void* operator new(std::size_t size) { return allocate(size); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return allocate(size, static_cast<std::size_t>(alignment));
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(size);
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

TEST_CASE("Whichever allocation fails, the caller gets std::bad_alloc", "[threads]") {
  dl::InferOptions options = resamples(6);
  options.method = GENERATE(dl::Method::kRobust, dl::Method::kNormal);
  for (const Study& study : one_study_of_each_kind()) {
    const dl::Fit expected = dl::infer(study.problem, study.data, options);
    int failures = 0;
    for (std::int64_t allocation = 1;; ++allocation) {
      std::optional<dl::Fit> fit;
      countdown = allocation;
      try {
        fit = dl::infer(study.problem, study.data, options);
      } catch (const std::bad_alloc&) {
        ++failures;
      }
      const bool reached = countdown.exchange(0) <= 0;
      if (fit) REQUIRE(same_bits(*fit, expected));
      if (!reached) break;
    }
    CHECK(failures > 20);
  }
}
