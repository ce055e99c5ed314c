# Cross-builds for arm64 with Debian's g++-aarch64-linux-gnu. CMAKE_SYSROOT, given on the command
# line, is a folder with the libraries' arm64 packages unpacked in it; .ci/systems makes one.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
# CMake finds ld, objcopy and the other tools by this prefix.
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
# QEMU 7.2 grows with each address that was ever mapped, and every engine maps a large code buffer.
# -R makes it use addresses again; without that a shard of the tests takes more than 10 GB.
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -R 16G -L ${CMAKE_SYSROOT})

set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
set(ENV{PKG_CONFIG_SYSROOT_DIR} ${CMAKE_SYSROOT})
set(ENV{PKG_CONFIG_LIBDIR}
    ${CMAKE_SYSROOT}/usr/lib/aarch64-linux-gnu/pkgconfig:${CMAKE_SYSROOT}/usr/share/pkgconfig)
