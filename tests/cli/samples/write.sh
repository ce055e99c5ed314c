#!/bin/sh
# The commands that made the samples beside this file, in a folder that held probe.elf. The tests
# run them again elsewhere, to check that today's files still have all that these have.
set -e
srsim run probe.elf --seed 1 --region leaf --json run.json
srsim run probe.elf --json fault.json -- fault_at=0 || test $? = 126
for format in txt csv jsonl vcd; do
  srsim run probe.elf --trace "trace.$format" --trace-device rounder -- loops=2
done
srsim compare probe.elf --seed 1 --region leaf --baseline run.json --max-regression 1% \
  --json comparison.json --csv comparison.csv
srsim sweep probe.elf --seeds 2 --vary-arg scale=1,10 \
  --json sweep.json --jsonl sweep.jsonl --csv sweep.csv
