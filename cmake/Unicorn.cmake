# Finds Unicorn, and decides whether there can be a fast engine.
#
# That engine replaces some of Unicorn's own functions. So Unicorn's static library and isa/unicorn
# are linked into one object file first, with --wrap, and Unicorn's symbols are then made private to
# that file. Nothing in a later link, or in the system on which the program runs, can undo this, and
# a user's program may link a Unicorn of its own.
pkg_check_modules(unicorn REQUIRED IMPORTED_TARGET unicorn>=2.0.1)
find_library(SRSIM_UNICORN_ARCHIVE libunicorn.a HINTS ${unicorn_LIBRARY_DIRS} ${unicorn_LIBDIR})

set(SRSIM_FAST_ENGINE_OBSTACLE "")
if(unicorn_VERSION VERSION_GREATER_EQUAL 2.2)
  set(SRSIM_FAST_ENGINE_OBSTACLE
      "srsim was built with Unicorn ${unicorn_VERSION}, and it knows only 2.0.1 to 2.1")
elseif(NOT SRSIM_UNICORN_ARCHIVE)
  set(SRSIM_FAST_ENGINE_OBSTACLE "srsim was built without Unicorn's static library, libunicorn.a")
elseif(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|aarch64|arm64)$"
       OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8 OR NOT CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  set(SRSIM_FAST_ENGINE_OBSTACLE "it needs an ELF system on x86-64 or arm64")
endif()

if(SRSIM_FAST_ENGINE_OBSTACLE AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$"
   AND unicorn_VERSION VERSION_LESS 2.1.2)
  # may_link() in wrappers.cpp has the cause and the cure.
  message(FATAL_ERROR "On arm64, Unicorn before 2.1.2 crashes unless the fast engine is built, and "
                      "it cannot be, as ${SRSIM_FAST_ENGINE_OBSTACLE}. Use a later Unicorn.")
elseif(SRSIM_FAST_ENGINE_OBSTACLE)
  message(WARNING "There will be no fast engine, as ${SRSIM_FAST_ENGINE_OBSTACLE}.")
  set(SRSIM_UNICORN_EXCLUDE "/unicorn/fast/[^/]*$")
else()
  set(SRSIM_UNICORN_EXCLUDE "/no_fast_engine\\.cpp$")
endif()
# For the installed package, and for the tests.
set(SRSIM_FAST_ENGINE_OBSTACLE "${SRSIM_FAST_ENGINE_OBSTACLE}" CACHE INTERNAL "")

# Puts the object library `folder` into `library`, with Unicorn.
function(srsim_link_unicorn library folder)
  target_include_directories(${folder} SYSTEM PRIVATE ${unicorn_INCLUDE_DIRS})
  if(SRSIM_FAST_ENGINE_OBSTACLE)
    target_compile_definitions(${folder} PRIVATE
      "SRSIM_FAST_ENGINE_OBSTACLE=\"${SRSIM_FAST_ENGINE_OBSTACLE}\"")
    target_sources(${library} PRIVATE $<TARGET_OBJECTS:${folder}>)
    target_link_libraries(${library} PRIVATE PkgConfig::unicorn)
    return()
  endif()
  target_compile_options(${folder} PRIVATE -fno-lto)
  set(script ${PROJECT_SOURCE_DIR}/cmake/EmbedUnicorn.cmake)
  set(object ${CMAKE_CURRENT_BINARY_DIR}/with_unicorn.o)
  add_custom_command(OUTPUT ${object}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${object} "-DOBJECTS=$<JOIN:$<TARGET_OBJECTS:${folder}>,|>"
            -DARCHIVE=${SRSIM_UNICORN_ARCHIVE} -DLINKER=${CMAKE_LINKER} -DNM=${CMAKE_NM}
            -DOBJCOPY=${CMAKE_OBJCOPY} -P ${script}
    DEPENDS ${folder} $<TARGET_OBJECTS:${folder}> ${SRSIM_UNICORN_ARCHIVE} ${script}
    COMMENT "Linking Unicorn into the engine" VERBATIM)
  target_sources(${library} PRIVATE ${object})
  target_link_libraries(${library} PRIVATE Threads::Threads m)
  # A newer assembler, such as conda-forge's, marks `push f@GOTPCREL(%rip)` as one to relax, and GNU
  # ld 2.40 then turns it into a call.
  target_link_options(${library} INTERFACE LINKER:--no-relax)
endfunction()
