# The linker keeps one copy of each inline function. If that copy came from an AVX object, baseline
# code would call it and crash an older CPU. So every function that such an object exports must
# carry the name of its instruction set, and the object may run no code at start-up.
execute_process(COMMAND "${NM}" --defined-only "${OBJECT}"
  OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)

string(REGEX MATCHALL " [TWi] [^\n]+" exported "${listing}")
if(NOT exported MATCHES "${ISA}5table")
  message(FATAL_ERROR "${OBJECT} does not export the table of ${ISA} kernels.")
endif()

# Clang's handler for noexcept has no vector code.
list(FILTER exported EXCLUDE REGEX "${ISA}|__clang_call_terminate")
if(exported)
  list(JOIN exported "\n" names)
  message(FATAL_ERROR "Baseline code could link to these ${ISA} functions:\n${names}")
endif()

if(listing MATCHES "_GLOBAL__sub_I")
  message(FATAL_ERROR "${OBJECT} has a static initializer, which would run on any CPU.")
endif()
