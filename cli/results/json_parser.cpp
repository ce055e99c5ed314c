#include <nlohmann/json.hpp>

#include "srsim/base/error.hpp"
#include "srsim/cli/results/json.hpp"

namespace srsim::cli {

/// Receives the events of nlohmann::json's parser.
class Json::Builder {
 public:
  explicit Builder(const std::string& place) : place_(place) {}

  Json take_result() { return std::move(open_.front().children_.front()); }

  bool null() { return add({}); }
  bool boolean(bool value) { return add(value); }
  bool number_integer(std::int64_t value) { return add(value); }
  bool number_unsigned(std::uint64_t value) { return add(value); }
  bool number_float(double value, const std::string& /*text*/) { return add(value); }
  bool string(const std::string& value) { return add(value); }
  static bool binary(const nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(object()); }
  bool start_array(std::size_t /*size*/) { return open(array()); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool key(const std::string& name) {
    key_ = name;
    return true;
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

  bool add(Json value) {
    value.place_ = place_;
    open_.back().set(std::exchange(key_, {}), std::move(value));
    return true;
  }

  bool open(Json container) {
    if (open_.size() > kMaxDepth) {
      throw Error(place_, "its JSON is nested more than " + std::to_string(kMaxDepth) + " deep");
    }
    container.key_ = std::exchange(key_, {});
    open_.push_back(std::move(container));
    return true;
  }

  bool close() {
    Json container = std::move(open_.back());
    open_.pop_back();
    key_ = container.key_;
    return add(std::move(container));
  }

  const std::string& place_;
  std::string key_;
  std::vector<Json> open_{1};  // the first holds the result
};

Json Json::parse(std::string_view text, const std::string& place) {
  Builder builder(place);
  nlohmann::json::sax_parse(text, &builder);
  return builder.take_result();
}

}  // namespace srsim::cli
