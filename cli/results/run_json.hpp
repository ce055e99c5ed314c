#pragma once

#include <string>
#include <string_view>

#include "srsim/cli/results/json.hpp"
#include "srsim/cli/results/record.hpp"

// A run in JSON, both ways. docs/formats.md describes it.

namespace srsim::cli {

/// The start of every stored object: its schema and its kind.
Json stored_object(std::string_view kind);
/// Throws Error if `json` is not srsim's, or has a newer schema.
std::string stored_kind(const Json& json);

/// What happened in a run, without what reproduces it.
void add_outcome(Json& json, const RunResult& result);
RunResult read_outcome(const Json& json);

/// What reproduces a run.
void add_setup(Json& json, const RunRecord& record);
void read_setup(const Json& json, RunRecord& record);

Json to_json(const Facts& facts);
Json to_json(const RunRecord& record);
RunRecord read_run(const Json& json);

}  // namespace srsim::cli
