#include <utility>
#include <vector>

#include "srsim/base/error.hpp"
#include "srsim/cli/json/tree.hpp"

namespace srsim::cli {
namespace {

/// Receives the events of the library's parser. Json::parse() would take time quadratic in an
/// object's size, and overflow the stack as it copies a deeply nested member.
class TreeBuilder {
 public:
  explicit TreeBuilder(const std::string& place) : place_(place) {}

  Json take_result() { return std::move(open_.front().values.front()); }

  bool null() { return add(nullptr); }
  bool boolean(bool value) { return add(value); }
  bool number_integer(std::int64_t value) { return add(value); }
  bool number_unsigned(std::uint64_t value) { return add(value); }
  bool number_float(double value, const std::string& /*text*/) { return add(value); }
  bool string(const std::string& value) { return add(value); }
  static bool binary(const Json::binary_t& /*bytes*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(); }
  bool start_array(std::size_t /*size*/) { return open(); }
  bool end_array() { return add(close().values); }

  bool key(const std::string& name) {
    open_.back().keys.push_back(name);
    return true;
  }

  bool end_object() {
    Container object = close();
    Json::object_t members;
    members.reserve(object.keys.size());
    for (std::size_t i = 0; i < object.keys.size(); ++i) {
      members.emplace_back(std::move(object.keys[i]), std::move(object.values[i]));
    }
    return add(std::move(members));
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const std::exception& error) {
    const std::string text = error.what();
    const std::size_t start = text.find("] ") + 2;
    std::string cause = text.substr(start, text.find("; last read") - start);
    // A place such as "file:12" has the line already, and the parser saw only that one.
    constexpr std::string_view kFirstLine = "line 1, ";
    const std::size_t before_digits = place_.find_last_not_of("0123456789");
    if (const std::size_t at = cause.find(kFirstLine); at != std::string::npos &&
                                                       before_digits != std::string::npos &&
                                                       place_[before_digits] == ':') {
      cause.erase(at, kFirstLine.size());
    }
    throw Error(place_, "not valid JSON: " + cause);
  }

 private:
  static constexpr std::size_t kMaxDepth = 64;

  struct Container {
    std::vector<std::string> keys;
    Json::array_t values;
  };

  bool add(Json value) {
    open_.back().values.push_back(std::move(value));
    return true;
  }

  bool open() {
    if (open_.size() > kMaxDepth) {
      throw Error(place_, "its JSON is nested more than " + std::to_string(kMaxDepth) + " deep");
    }
    open_.emplace_back();
    return true;
  }

  Container close() {
    Container container = std::move(open_.back());
    open_.pop_back();
    return container;
  }

  const std::string& place_;
  std::vector<Container> open_{1};  // the first holds the result
};

}  // namespace

Json parse_json(std::string_view text, const std::string& place) {
  TreeBuilder builder(place);
  Json::sax_parse(text, &builder);
  return builder.take_result();
}

}  // namespace srsim::cli
