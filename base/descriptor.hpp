#pragma once

#include <cstddef>
#include <optional>
#include <utility>

namespace srsim {

/// Owns a file descriptor, or none. What fails here leaves its cause in errno.
class Descriptor {
 public:
  /// A negative number stands for none, as system calls return it.
  explicit Descriptor(int number = -1) : number_(number) {}
  /// As open(2), and never inherited by another program.
  static Descriptor open(const char* path, int flags, unsigned mode = 0666);

  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { close(); }

  explicit operator bool() const { return number_ >= 0; }
  int get() const { return number_; }

  /// Returns how many bytes it read, which is fewer than `size` only at the end of the file.
  std::optional<std::size_t> read(void* bytes, std::size_t size) const;
  /// False if the system reports an error, which may be that of an earlier write.
  bool close();

 private:
  int number_;
};

}  // namespace srsim
