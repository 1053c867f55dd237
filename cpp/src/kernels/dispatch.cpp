#include <Eigen/Core>
#include <cstdlib>
#include <debiaslp/build_info.hpp>
#include <debiaslp/error.hpp>

#include "kernels/kernels.hpp"
#include "support/checks.hpp"

#if defined(DEBIASLP_X86_KERNELS) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace debiaslp {
namespace detail {
namespace {

/// The tables that the CPU and the operating system can run, slowest first.
std::vector<const Kernels*> runnable_tables() {
  std::vector<const Kernels*> tables{&baseline::table()};
#ifdef DEBIASLP_X86_KERNELS
#ifdef _MSC_VER
  int basic[4];
  int extended[4];
  __cpuid(basic, 1);
  __cpuidex(extended, 7, 0);
  const auto has = [](int word, int bit) { return ((word >> bit) & 1) != 0; };
  const auto saved_registers = has(basic[2], 27) ? _xgetbv(0) : 0;
  const bool has_avx2 = (saved_registers & 0x6) == 0x6 && has(basic[2], 12) && has(extended[1], 5);
  const bool has_avx512 =
      (saved_registers & 0xe6) == 0xe6 && has(extended[1], 16) && has(extended[1], 17);
#else
  // These built-ins also check that the operating system saves the registers.
  __builtin_cpu_init();
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
#endif
  if (has_avx2) tables.push_back(&avx2::table());
  if (has_avx2 && has_avx512) tables.push_back(&avx512::table());
#endif
  return tables;
}

const Kernels& choose_table() {
  const std::vector<const Kernels*> tables = runnable_tables();
  const char* requested = std::getenv("DEBIASLP_ISA");
  if (requested == nullptr || *requested == '\0') return *tables.back();
  std::string names;
  for (const Kernels* table : tables) {
    if (std::string(table->name) == requested) return *table;
    names += text(' ', table->name);
  }
  throw InputError(text("DEBIASLP_ISA is '", requested,
                        "', which this machine cannot run. Unset it, or choose from:", names));
}

}  // namespace

const Kernels& kernels() {
  static const Kernels& table = choose_table();
  return table;
}

}  // namespace detail

BuildInfo build_info() {
  BuildInfo info;
  info.version = DEBIASLP_VERSION;
#ifdef EIGEN_VERSION_STRING
  info.eigen_version = EIGEN_VERSION_STRING;
#else
  info.eigen_version =
      detail::text(EIGEN_WORLD_VERSION, '.', EIGEN_MAJOR_VERSION, '.', EIGEN_MINOR_VERSION);
#endif
  info.instruction_set = detail::kernels().name;
  for (const detail::Kernels* table : detail::runnable_tables()) {
    info.available_instruction_sets.emplace_back(table->name);
  }
  return info;
}

}  // namespace debiaslp
