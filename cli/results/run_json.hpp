#pragma once

#include <string>
#include <string_view>

#include "srsim/cli/json/parsed_json.hpp"
#include "srsim/cli/results/record.hpp"

// A run in JSON, both ways. docs/formats.md describes it.

namespace srsim::cli {

/// The start of every stored object: its schema and its kind.
Json stored_object(std::string_view kind);
/// Throws Error if `json` is not srsim's, or has a newer schema.
std::string stored_kind(const ParsedJson& json);

/// What happened in a run, without what reproduces it.
void add_outcome(Json& json, const RunResult& result);
RunResult read_outcome(const ParsedJson& json);

/// What reproduces a run.
void add_setup(Json& json, const RunRecord& record);
void read_setup(const ParsedJson& json, RunRecord& record);

Json to_json(const RunRecord& record);
/// The same as text: indented, or on one line.
std::string run_document(const RunRecord& record);
std::string run_line(const RunRecord& record);
RunRecord read_run(const ParsedJson& json);

}  // namespace srsim::cli
