#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "isa/elf/quiet_host.hpp"
#include "srsim/isa/semihosting/semihost.hpp"
#include "support/paths.hpp"

namespace srsim::test {

/// Makes semihosting calls as a guest does, with no processor.
class SemihostedGuest : public testing::Test, public SemihostClient {
 protected:
  static constexpr std::uint32_t kFailed = ~0U;
  static constexpr std::uint32_t kUnmapped = 0x30000000;

  SemihostedGuest() { std::filesystem::create_directory(root); }

  void output(Stream stream, std::string_view text) override {
    (stream == Stream::kOut ? out : err) += text;
  }
  std::size_t input(std::span<char> buffer) override {
    const std::size_t count = typed.copy(buffer.data(), buffer.size());
    typed.erase(0, count);
    return count;
  }
  void warn(std::string_view text) override { warnings += std::string(text) + '\n'; }

  /// These two put data in the guest's memory, and return its address.
  std::uint32_t text(const std::string& bytes) { return put(bytes.c_str(), bytes.size() + 1); }
  std::uint32_t block(const std::vector<std::uint32_t>& words) {
    return put(words.data(), 4 * words.size());
  }
  std::string bytes_at(std::uint32_t address, std::size_t size) const {
    std::string bytes(size, '\0');
    EXPECT_TRUE(bus.read_memory(address, {reinterpret_cast<std::uint8_t*>(bytes.data()), size}));
    return bytes;
  }

  SemihostReply call_with(std::uint32_t operation, std::uint32_t parameter) {
    if (!semihost_) {
      semihost_ = std::make_unique<Semihost>(settings, bus, *this);
    }
    return semihost_->call(operation, parameter, cycle);
  }
  std::uint32_t call(std::uint32_t operation, const std::vector<std::uint32_t>& words = {}) {
    return call_with(operation, block(words)).r0;
  }
  std::uint32_t open(const std::string& name, std::uint32_t mode) {
    return call(0x01, {text(name), mode, static_cast<std::uint32_t>(name.size())});
  }
  int error_number() { return static_cast<int>(call(0x13)); }

  std::filesystem::path outside = scratch_dir();
  std::filesystem::path root = outside / "root";
  SemihostSettings settings{{"app"}, root, {}};
  QuietHost host;
  Bus bus{load_map("spinnaker2-pe"), 1, host};
  std::uint64_t cycle = 0;
  std::string out, err, typed, warnings;

 private:
  std::uint32_t put(const void* data, std::size_t size) {
    const std::uint32_t address = free_;
    bus.write_memory(address, {static_cast<const std::uint8_t*>(data), size});
    free_ = (free_ + static_cast<std::uint32_t>(size)) % 0x10000;
    return address;
  }

  std::unique_ptr<Semihost> semihost_;
  std::uint32_t free_ = 0x100;
};

}  // namespace srsim::test
