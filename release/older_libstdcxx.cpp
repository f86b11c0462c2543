// Three functions that the headers of GCC 11 and later call, and that an older libstdc++ lacks.
// With them linked in, a wheel built on Debian 12 also loads on older systems.
#include <exception>
#include <new>

// The copy constructor and the destructor of exception_ptr, as libstdc++ has always exported them.
// exports.map keeps the module's own inline versions, which call the functions below, from
// taking their place.
extern "C" void library_copy(void* to, const void* from) noexcept;
extern "C" void library_destroy(void* pointer) noexcept;
asm(".symver library_copy,_ZNSt15__exception_ptr13exception_ptrC1ERKS0_@CXXABI_1.3.3");
asm(".symver library_destroy,_ZNSt15__exception_ptr13exception_ptrD1Ev@CXXABI_1.3.3");

namespace std {

void __throw_bad_array_new_length() { throw bad_array_new_length(); }

// A copy that is never destroyed holds the new reference.
void exception_ptr::_M_addref() noexcept {
  alignas(exception_ptr) char copy[sizeof(exception_ptr)];
  library_copy(copy, this);
}

void exception_ptr::_M_release() noexcept { library_destroy(this); }

}  // namespace std
