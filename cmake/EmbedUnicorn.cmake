# Links OBJECTS (joined by |) and what they need of ARCHIVE into OUTPUT. Unicorn.cmake says why.
string(REPLACE "|" ";" objects "${OBJECTS}")

# The names of the global symbols that `file` defines.
function(defined_symbols result)
  execute_process(COMMAND ${NM} --defined-only --extern-only --format=just-symbols ${ARGN}
                  OUTPUT_VARIABLE names ERROR_QUIET COMMAND_ERROR_IS_FATAL ANY)
  set(${result} "${names}" PARENT_SCOPE)
endfunction()
defined_symbols(ours ${objects})
defined_symbols(unicorns ${ARCHIVE})

string(REGEX MATCHALL "__wrap_[A-Za-z0-9_]+" wrappers "${ours}")
list(TRANSFORM wrappers REPLACE "^__wrap_" "--wrap=")

# Unicorn's front door refers to each processor that it has. Giving the others' entry points some
# other address keeps their 17 MB out.
set(others "(x86|arm64|aarch64|m68k|mips|ppc|riscv|s390|sparc|tricore)[a-z0-9_]*")
string(REGEX MATCHALL
       "\n(${others}_(uc_init|context_reg_read|context_reg_write)|(uc_init|reg_read|reg_write)_${others})"
       entry_points "${unicorns}")
list(TRANSFORM entry_points REPLACE "^\n(.*)" "--defsym=\\1=uc_version")

execute_process(COMMAND ${LINKER} -r ${wrappers} ${entry_points} ${objects} ${ARCHIVE}
                        -o ${OUTPUT}.whole COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "__wrap_[A-Za-z0-9_]+\n" wrapper_lines "${ours}")
file(WRITE ${OUTPUT}.private ${wrapper_lines} "${unicorns}")
execute_process(COMMAND ${OBJCOPY} --localize-symbols=${OUTPUT}.private ${OUTPUT}.whole ${OUTPUT}
                COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE ${OUTPUT}.whole ${OUTPUT}.private)
