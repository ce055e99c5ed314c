#include "srsim/cli/results/run_json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "srsim/base/error.hpp"
#include "srsim/cli/results/map_json.hpp"

namespace srsim::cli {
namespace {

std::uint32_t word_or_zero(const Json& json, std::string_view key) {
  return static_cast<std::uint32_t>(json.optional_count(key).value_or(0));
}

Json fault_json(const FaultReport& fault) {
  Json registers = Json::object();
  for (std::size_t i = 0; i < fault.registers.size(); ++i) {
    registers.set(kRegisterNames[i], fault.registers[i]);
  }
  Json backtrace = Json::array();
  for (const StackFrame& frame : fault.backtrace) {
    backtrace.push(Json::object()
                       .set("pc", frame.pc)
                       .set("function", frame.function)
                       .set("file", frame.file)
                       .set("line", frame.line));
  }
  return Json::object()
      .set("cause", fault.cause)
      .set("address", fault.address)
      .set("hint", fault.hint)
      .set("registers", registers.set("xpsr", fault.xpsr))
      .set("backtrace", backtrace);
}

FaultReport read_fault(const Json& json) {
  FaultReport fault;
  fault.cause = json["cause"].text();
  fault.address = json.optional_count("address");
  fault.hint = json.text_or_empty("hint");
  for (std::size_t i = 0; i < fault.registers.size(); ++i) {
    fault.registers[i] = word_or_zero(json["registers"], kRegisterNames[i]);
  }
  fault.xpsr = word_or_zero(json["registers"], "xpsr");
  for (const Json& frame : json["backtrace"].elements()) {
    fault.backtrace.push_back({word_or_zero(frame, "pc"), frame.text_or_empty("function"),
                               frame.text_or_empty("file"), word_or_zero(frame, "line")});
  }
  return fault;
}

Json region_json(const RegionTotals& region) {
  return Json::object()
      .set("calls", region.calls)
      .set("instructions", region.instructions)
      .set("cycles", region.cycles)
      .set("min_cycles", region.min_cycles)
      .set("mean_cycles", region.mean_cycles)
      .set("max_cycles", region.max_cycles);
}

RegionTotals read_region(const Json& json) {
  RegionTotals region{json["calls"].count(), json["instructions"].count(), json["cycles"].count()};
  const Json* mean = json.find("mean_cycles");
  region.mean_cycles = mean != nullptr
                           ? mean->real()
                           : static_cast<double>(region.cycles) /
                                 static_cast<double>(std::max<std::uint64_t>(region.calls, 1));
  region.min_cycles = json.optional_count("min_cycles").value_or(0);
  region.max_cycles = json.optional_count("max_cycles").value_or(0);
  return region;
}

void read_exit(const Json& json, RunResult& result) {
  const auto reason = std::ranges::find(kExitReasons, json["reason"].text());
  if (reason == kExitReasons.end()) {
    json["reason"].reject("exit, limit, fault or interrupted");
  }
  result.reason = static_cast<ExitReason>(reason - kExitReasons.begin());
  const double code = json["code"].real();
  if (!(code >= INT32_MIN && code <= INT32_MAX)) {
    json["code"].reject("an exit status");
  }
  result.code = static_cast<int>(code);
  result.message = json.text_or_empty("message");
}

}  // namespace

Json stored_object(std::string_view kind) {
  return Json::object().set("schema", kSchema).set("kind", kind);
}

std::string stored_kind(const Json& json) {
  const Json* schema = json.type() == Json::Type::kObject ? json.find("schema") : nullptr;
  if (schema == nullptr || schema->type() != Json::Type::kNumber ||
      (json.find("kind") == nullptr && json.find("exit") == nullptr)) {
    throw Error(json.place(),
                "not a result of srsim; those come from 'run --json', 'compare --json' and "
                "'sweep --jsonl'");
  }
  if (schema->real() != kSchema) {
    throw Error(json.place(),
                fmt::format("its schema is {}, and this srsim reads schema {}{}", schema->real(),
                            kSchema, schema->real() > kSchema ? "; a newer srsim wrote it" : ""));
  }
  return json.find("kind") != nullptr ? json["kind"].text() : "run";
}

void add_outcome(Json& json, const RunResult& result) {
  Json exit = Json::object();
  exit.set("reason", reason_name(result.reason));
  exit.set("code", result.code);
  if (!result.message.empty()) {
    exit.set("message", result.message);
  }
  json.set("exit", exit);
  if (result.fault) {
    json.set("fault", fault_json(*result.fault));
  }
  Json regions = Json::object();
  for (const auto& [name, region] : result.regions) {
    regions.set(name, region_json(region));
  }
  Json devices = Json::object();
  for (const auto& [name, device] : result.devices) {
    devices.set(name, Json::object()
                          .set("reads", device.reads)
                          .set("writes", device.writes)
                          .set("stall_cycles", device.stall_cycles));
  }
  Json metrics = Json::object();
  for (const auto& [name, value] : result.metrics) {
    metrics.set(name, value);
  }
  json.set("instructions", result.instructions)
      .set("cycles", result.cycles)
      .set("sleep_cycles", result.sleep_cycles)
      .set("seconds", simulated_seconds(result))
      .set("stack_bytes", result.stack_bytes)
      .set("process_stack_bytes", result.process_stack_bytes)
      .set("regions", std::move(regions))
      .set("devices", std::move(devices))
      .set("metrics", std::move(metrics))
      .set("warnings", result.warnings)
      .set("timing", result.provenance.timing);
}

RunResult read_outcome(const Json& json) {
  RunResult result;
  read_exit(json["exit"], result);
  if (const Json* fault = json.find("fault")) {
    result.fault = read_fault(*fault);
  }
  result.instructions = json["instructions"].count();
  result.cycles = json["cycles"].count();
  result.sleep_cycles = json.optional_count("sleep_cycles").value_or(0);
  result.stack_bytes = word_or_zero(json, "stack_bytes");
  result.process_stack_bytes = word_or_zero(json, "process_stack_bytes");
  for (const Json& region : json.members_or_empty("regions")) {
    result.regions[region.key()] = read_region(region);
  }
  for (const Json& device : json.members_or_empty("devices")) {
    result.devices[device.key()] = {device["reads"].count(), device["writes"].count(),
                                    device.optional_count("stall_cycles").value_or(0)};
  }
  for (const Json& metric : json.members_or_empty("metrics")) {
    result.metrics.emplace_back(metric.key(), metric.real());
  }
  result.warnings = json.texts_or_empty("warnings");
  result.provenance.timing = json.text_or_empty("timing");
  return result;
}

void add_setup(Json& json, const RunRecord& record) {
  const Provenance& origin = record.result.provenance;
  json.set("label", record.label)
      .set("version", origin.version)
      .set("elf", origin.elf)
      .set("elf_sha256", origin.elf_sha256)
      .set("arguments", origin.arguments)
      .set("seed", origin.seed)
      .set("region_symbols", record.region_symbols)
      .set("max_instructions", record.max_instructions)
      .set("map", to_json(origin.map));
}

void read_setup(const Json& json, RunRecord& record) {
  Provenance& origin = record.result.provenance;
  record.label = json.text_or_empty("label");
  origin.version = json.text_or_empty("version");
  origin.elf = json.text_or_empty("elf");
  origin.elf_sha256 = json.text_or_empty("elf_sha256");
  origin.arguments = json.texts_or_empty("arguments");
  origin.seed = json.optional_count("seed");
  record.region_symbols = json.texts_or_empty("region_symbols");
  record.max_instructions = json.optional_count("max_instructions");
  if (const Json* map = json.find("map")) {
    origin.map = read_map(*map);
  }
  if (record.label.empty()) {
    record.label = std::filesystem::path(json.place()).filename();
  }
}

Json to_json(const Facts& facts) {
  Json json = Json::object();
  for (const auto& [name, value] : facts) {
    json.set(name, value);
  }
  return json;
}

Json to_json(const RunRecord& record) {
  Json json = stored_object("run");
  add_outcome(json, record.result);
  json.set("engine", record.result.provenance.engine);
  add_setup(json, record);
  return json;
}

RunRecord read_run(const Json& json) {
  RunRecord record{.result = read_outcome(json)};
  record.result.provenance.engine = json.text_or_empty("engine");
  read_setup(json, record);
  return record;
}

}  // namespace srsim::cli
