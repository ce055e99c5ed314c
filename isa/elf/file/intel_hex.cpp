#include "srsim/isa/elf/file/intel_hex.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <numeric>
#include <span>

#include "srsim/base/error.hpp"
#include "srsim/memmap/read/text.hpp"

namespace srsim::elf {
namespace {

/// The lines of a text that hold more than blanks or a comment.
class HexLines {
 public:
  explicit HexLines(std::string_view text) : rest_(text) {}

  /// Empty at the end.
  std::string_view next() {
    constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
    constexpr std::string_view kPadding(" \t\0\x1A", 4);  // old tools end a file with Ctrl-Z
    while (!rest_.empty()) {
      ++number_;
      std::string_view line = rest_.substr(0, rest_.find_first_of("\r\n"));
      rest_.remove_prefix(line.size());
      rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : rest_.empty() ? 0 : 1);
      line.remove_prefix(line.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0);
      line = line.substr(0, std::min(line.find_first_of(";#"), line.find("//")));
      line = line.substr(0, line.find_last_not_of(kPadding) + 1);
      if (!line.empty()) {
        return line.substr(line.find_first_not_of(kPadding));
      }
    }
    return {};
  }
  std::size_t number() const { return number_; }

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
};

class HexReader {
 public:
  HexReader(std::string_view text, const std::string& name) : lines_(text), name_(name) {}

  HexImage read() {
    do {
      decode(lines_.next());
    } while (take_record());
    if (!lines_.next().empty()) {
      fail(
          "there is more after the end-of-file record; if two files were joined, give each by "
          "itself");
    }
    if (pieces_.empty()) {
      throw Error(name_, "the Intel HEX file has nothing to load: no record holds data");
    }
    return {join_pieces(), start_address_};
  }

 private:
  enum Type { kData, kEndOfFile, kSegmentBase, kSegmentStart, kLinearBase, kLinearStart };
  /// A record is its data's length, an offset, its type, the data, and a checksum.
  static constexpr std::size_t kTypeAt = 3;
  static constexpr std::size_t kDataAt = 4;
  static constexpr std::size_t kOverhead = 5;

  [[noreturn]] void fail(const std::string& cause) const {
    throw Error(fmt::format("{}:{}", name_, lines_.number()), cause);
  }

  void decode(std::string_view line) {
    if (line.empty()) {
      fail("the Intel HEX file is truncated: it has no end-of-file record");
    }
    if (line[0] != ':') {
      fail(maps::in_quotes(line) + " is no Intel HEX record, as it does not begin with ':'");
    }
    record_.clear();
    for (std::size_t at = 1; at < line.size(); at += 2) {
      const std::string_view digits = line.substr(at, 2);
      const char* const end = digits.data() + digits.size();
      if (std::from_chars(digits.data(), end, record_.emplace_back(), 16).ptr != end) {
        fail(maps::in_quotes(digits) + " in this record is not a hexadecimal byte");
      }
    }
    const std::size_t digits = 2 * (kOverhead + (record_.empty() ? 0 : record_[0]));
    if (line.size() - 1 != digits) {
      fail(fmt::format("the record is {}: it has {} digits, and its length asks for {}",
                       line.size() - 1 < digits ? "truncated" : "too long", line.size() - 1,
                       digits));
    }
    const unsigned checksum = -std::accumulate(record_.begin(), record_.end() - 1, 0U) & 0xFF;
    if (checksum != record_.back()) {
      fail(fmt::format("the record is damaged: its checksum is {:02X}, and its bytes give {:02X}",
                       record_.back(), checksum));
    }
  }

  std::uint32_t big_endian(std::size_t at, std::size_t size) const {
    std::uint32_t value = 0;
    for (const std::uint8_t byte : std::span(record_).subspan(at, size)) {
      value = value << 8 | byte;
    }
    return value;
  }

  std::uint32_t data_as_number(std::size_t size) const {
    if (record_[0] != size) {
      fail(fmt::format("a record of type {:02X} holds {} bytes, and this one has {}",
                       record_[kTypeAt], size, record_[0]));
    }
    return big_endian(kDataAt, size);
  }

  /// False for the last.
  bool take_record() {
    switch (record_[kTypeAt]) {
      case kData:
        take_data();
        return true;
      case kEndOfFile:
        data_as_number(0);
        return false;
      case kSegmentBase:
        base_ = data_as_number(2) << 4;
        wraps_ = true;
        return true;
      case kLinearBase:
        base_ = data_as_number(2) << 16;
        wraps_ = false;
        return true;
      case kSegmentStart:
        start_address_ = (data_as_number(4) >> 16 << 4) + (data_as_number(4) & 0xFFFF);
        return true;
      case kLinearStart:
        start_address_ = data_as_number(4);
        return true;
      default:
        fail(fmt::format("Intel HEX has no record of type {:02X}", record_[kTypeAt]));
    }
  }

  void take_data() {
    const std::uint32_t offset = big_endian(1, 2);
    const auto data = std::span(record_).subspan(kDataAt, record_[0]);
    const std::uint64_t room =
        wraps_ ? 0x10000 - offset : (std::uint64_t{1} << 32) - base_ - offset;
    const auto before_wrap = static_cast<std::size_t>(std::min<std::uint64_t>(data.size(), room));
    store(base_ + offset, data.first(before_wrap));
    store(wraps_ ? base_ : 0, data.subspan(before_wrap));
  }

  void store(std::uint32_t address, std::span<const std::uint8_t> data) {
    if (data.empty()) {
      return;
    }
    const auto after = pieces_.upper_bound(address);
    auto* const before = after != pieces_.begin() ? &*std::prev(after) : nullptr;
    const bool starts_in_another =
        before != nullptr && address - before->first < before->second.size();
    if (starts_in_another || (after != pieces_.end() && after->first - address < data.size())) {
      fail(fmt::format("this record overlaps an earlier one at {:#010x}",
                       starts_in_another ? address : after->first));
    }
    const bool follows = before != nullptr && address - before->first == before->second.size();
    std::vector<std::uint8_t>& piece = follows ? before->second : pieces_[address];
    piece.insert(piece.end(), data.begin(), data.end());
    if (pieces_.size() > kMaxHexSegments) {
      fail(fmt::format("the file is past the limit of {} separate pieces", kMaxHexSegments));
    }
  }

  /// Records need not be in order, so one piece may have come to end where the next begins.
  std::vector<Segment> join_pieces() const {
    std::vector<Segment> segments;
    for (const auto& [address, bytes] : pieces_) {
      if (segments.empty() ||
          address - segments.back().load_address != segments.back().memory_size) {
        segments.push_back({address, address, 0, false, true, {}});
      }
      Segment& segment = segments.back();
      segment.bytes.insert(segment.bytes.end(), bytes.begin(), bytes.end());
      segment.memory_size = static_cast<std::uint32_t>(segment.bytes.size());
    }
    return segments;
  }

  HexLines lines_;
  const std::string& name_;
  std::vector<std::uint8_t> record_;
  std::uint32_t base_ = 0;
  /// After a segment's base, an offset wraps round at 64 KiB.
  bool wraps_ = false;
  std::map<std::uint32_t, std::vector<std::uint8_t>> pieces_;
  std::optional<std::uint32_t> start_address_;
};

}  // namespace

bool starts_as_intel_hex(std::string_view bytes) {
  constexpr std::size_t kLookedAt = 4096;
  constexpr std::size_t kLeastDigits = 8;
  const std::string_view line = HexLines(bytes.substr(0, kLookedAt)).next();
  return line.size() > kLeastDigits && line[0] == ':' &&
         line.find_first_not_of("0123456789ABCDEFabcdef", 1) > kLeastDigits;
}

HexImage read_intel_hex(std::string_view bytes, const std::string& name) {
  // PowerShell writes UTF-16. Zeros alone do not show that: some tools pad a file with them.
  const bool is_wide = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  return is_wide ? HexReader(maps::without_wide_encoding(bytes, name), name).read()
                 : HexReader(bytes, name).read();
}

}  // namespace srsim::elf
