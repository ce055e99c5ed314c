#include "srsim/cli/results/json.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "srsim/base/error.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

constexpr int kOneLine = -1;

const std::vector<Json>& no_children() {
  static const std::vector<Json> kNone;
  return kNone;
}

}  // namespace

Json::Json(const std::vector<std::string>& texts)
    : type_(Type::kArray), children_(texts.begin(), texts.end()) {}

Json::Json(double number)
    : type_(std::isfinite(number) ? Type::kNumber : Type::kString), text_(format_exact(number)) {
  if (text_ == "-0") {
    text_ += ".0";  // or it would be read as the integer 0
  }
}

Json& Json::push(Json value) {
  children_.push_back(std::move(value));
  return *this;
}

Json& Json::set(std::string_view key, Json value) {
  value.key_ = key;
  return push(std::move(value));
}

void Json::write(std::string& out, int depth) const {
  if (type_ != Type::kArray && type_ != Type::kObject) {
    out += type_ == Type::kString ? json_string(text_) : is_null() ? "null" : text_;
    return;
  }
  const auto new_line = [&](int level) {
    if (depth != kOneLine) {
      out.append("\n").append(2 * static_cast<std::size_t>(level), ' ');
    }
  };
  out += type_ == Type::kArray ? '[' : '{';
  for (const Json& child : children_) {
    out += &child == children_.data() ? "" : ",";
    new_line(depth + 1);
    if (type_ == Type::kObject) {
      out.append(json_string(child.key_)).append(depth == kOneLine ? ":" : ": ");
    }
    child.write(out, depth == kOneLine ? kOneLine : depth + 1);
  }
  if (!children_.empty()) {
    new_line(depth);
  }
  out += type_ == Type::kArray ? ']' : '}';
}

std::string Json::line() const {
  std::string out;
  write(out, kOneLine);
  return out + "\n";
}

std::string Json::pretty() const {
  std::string out;
  write(out, 0);
  return out + "\n";
}

void Json::reject(std::string_view expected) const {
  throw Error(place_,
              (key_.empty() ? "a value" : "'" + key_ + "'") + " is not " + std::string(expected));
}

const Json* Json::find(std::string_view key) const {
  const auto found = std::ranges::find(members(), key, &Json::key_);
  return found == children_.end() || found->is_null() ? nullptr : &*found;
}

const Json& Json::operator[](std::string_view key) const {
  const Json* member = find(key);
  if (member == nullptr) {
    throw Error(place_, "'" + std::string(key) + "' is missing" +
                            (key_.empty() ? "" : " from '" + key_ + "'"));
  }
  return *member;
}

const std::vector<Json>& Json::elements() const {
  if (type_ != Type::kArray) {
    reject("a list");
  }
  return children_;
}

const std::vector<Json>& Json::members() const {
  if (type_ != Type::kObject) {
    reject("an object");
  }
  return children_;
}

const std::string& Json::text() const {
  if (type_ != Type::kString) {
    reject("a string");
  }
  return text_;
}

std::vector<std::string> Json::texts() const {
  std::vector<std::string> result(elements().size());
  std::ranges::transform(children_, result.begin(), &Json::text);
  return result;
}

std::uint64_t Json::count() const {
  std::uint64_t value = 0;
  const char* end = text_.data() + text_.size();
  const auto parsed = std::from_chars(text_.data(), end, value);
  if (type_ != Type::kNumber || parsed.ec != std::errc() || parsed.ptr != end) {
    reject("a whole number");
  }
  return value;
}

double Json::real() const {
  const std::optional<double> value = parse_real(text_);
  if (!value || (type_ != Type::kNumber && std::isfinite(*value))) {
    reject("a number");
  }
  return *value;
}

std::string Json::text_or_empty(std::string_view key) const {
  const Json* member = find(key);
  return member != nullptr ? member->text() : "";
}

std::vector<std::string> Json::texts_or_empty(std::string_view key) const {
  const Json* member = find(key);
  return member != nullptr ? member->texts() : std::vector<std::string>();
}

std::optional<std::uint64_t> Json::optional_count(std::string_view key) const {
  const Json* member = find(key);
  return member != nullptr ? std::optional(member->count()) : std::nullopt;
}

const std::vector<Json>& Json::elements_or_empty(std::string_view key) const {
  const Json* member = find(key);
  return member != nullptr ? member->elements() : no_children();
}

const std::vector<Json>& Json::members_or_empty(std::string_view key) const {
  const Json* member = find(key);
  return member != nullptr ? member->members() : no_children();
}

}  // namespace srsim::cli
