// The limits of the process, which OCaml's library cannot set.
#include <caml/misc.h>
#include <caml/mlvalues.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

// The runtime aborts where memory runs out during a collection.
static void undecided(char* message, va_list arguments) {
  fputs("Could not decide: ", stderr);
  vfprintf(stderr, message, arguments);
  fputs(".\n", stderr);
  _exit(2);
}

// Comes as near to `bytes` as the hard limit allows. True if that is above the limit before.
static int set_limit(int resource, rlim_t bytes) {
  struct rlimit limit;
  if (getrlimit(resource, &limit)) return 0;
  const rlim_t before = limit.rlim_cur;
  limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
  return !setrlimit(resource, &limit) && !getrlimit(resource, &limit) && limit.rlim_cur > before;
}

value cpmpsat_limit_memory(value bytes) {
  caml_fatal_error_hook = undecided;
  set_limit(RLIMIT_DATA, Long_val(bytes));
  return Val_unit;
}

value cpmpsat_raise_stack(value bytes) {
  return Val_bool(set_limit(RLIMIT_STACK, Long_val(bytes)));
}
