#include "srsim/base/descriptor.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace srsim {

Descriptor Descriptor::open(const char* path, int flags, unsigned mode) {
  return Descriptor(::open(path, flags | O_CLOEXEC, mode));
}

std::optional<std::size_t> Descriptor::read(void* bytes, std::size_t size) const {
  std::size_t done = 0;
  while (done < size) {
    const ssize_t count = ::read(number_, static_cast<char*>(bytes) + done, size - done);
    if (count < 0) {
      return std::nullopt;  // also after a signal, so that Ctrl-C ends a wait for a pipe
    }
    if (count == 0) {
      break;
    }
    done += static_cast<std::size_t>(count);
  }
  return done;
}

bool Descriptor::close() { return number_ < 0 || ::close(std::exchange(number_, -1)) == 0; }

}  // namespace srsim
