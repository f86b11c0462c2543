cmake_minimum_required(VERSION 3.18)
project(cpmpsat LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
option(CPMPSAT_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(CPMPSAT_PORTABLE "Link so that an older libstdc++ will do (GCC 11 or later, Linux)" OFF)
set(CPMPSAT_VERIFIED_PROGRAM "" CACHE FILEPATH "A built cpmpsat-verified, to go into the wheel")
set(CPMPSAT_VERIFIED_NOTICES "" CACHE FILEPATH "The notices of the libraries in that program")
set(CPMPSAT_VERIFIED_KIT "" CACHE FILEPATH "The archive with which that program is relinked")

# The stable ABI is used where the build asks for it with wheel.py-api, as release/build.py does.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
if(SKBUILD_SABI_COMPONENT)
  set(abi STABLE_ABI)
endif()
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

if(CPMPSAT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g -O1)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# Each PACKAGE/native/NAME.cpp becomes the module PACKAGE._NAME. It sees only its own package's
# headers, so the checker links no code of the search or the trimmer.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" cpmpsat/*/native/*.cpp)
foreach(source ${sources})
  string(REGEX MATCH "^(.*)/native/(.*)[.]cpp$" _ ${source})
  set(package ${CMAKE_MATCH_1})
  set(name _${CMAKE_MATCH_2})
  nanobind_add_module(${name} ${abi} NOMINSIZE NB_DOMAIN cpmpsat${name} ${source})
  target_include_directories(${name} PRIVATE ${package}/native)
  target_compile_options(${name} PRIVATE -Wall -Wextra)
  target_link_libraries(${name} PRIVATE Threads::Threads)
  if(CPMPSAT_PORTABLE)
    target_sources(${name} PRIVATE release/older_libstdcxx.cpp)
    target_link_options(${name} PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/release/exports.map")
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION ${package})
endforeach()

if(CPMPSAT_VERIFIED_PROGRAM)
  install(PROGRAMS "${CPMPSAT_VERIFIED_PROGRAM}" DESTINATION "${SKBUILD_SCRIPTS_DIR}")
  install(FILES ${CPMPSAT_VERIFIED_NOTICES} ${CPMPSAT_VERIFIED_KIT}
          DESTINATION "${SKBUILD_METADATA_DIR}/licenses")
endif()
