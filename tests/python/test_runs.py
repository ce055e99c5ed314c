import csv
import shutil
import subprocess

import numpy as np
import pytest
import srsim
from conftest import BUILD, SOURCE, command_json


def test_a_result_has_all_that_the_commands_has_and_the_fast_engine():
    result = srsim.run("harmonic", args={"terms": 1000, "impl": "accel"}, map="spinnaker2-pe",
                       seed=3, set={"rounder.adder_bits": 8, "rounder.carry_in": True},
                       region=["main"], max_time="1s", allow_plugins=False)
    expected = command_json("harmonic", "--map", "spinnaker2-pe", "--seed", "3", "--set",
                            "rounder.adder_bits=8", "--set", "rounder.carry_in=true", "--region",
                            "main", "--max-time", "1s", "--", "terms=1000", "impl=accel")
    assert expected.pop("elf").endswith("harmonic.elf")
    assert {key: getattr(result, key) for key in expected} == expected
    assert result.engine == "fast"
    assert f"raw={result.metrics['raw']}\n" in result.output


@pytest.mark.filterwarnings("ignore::srsim.SimulationWarning")
@pytest.mark.parametrize("workload, flags", [
    (["harmonic", "terms=50", "impl=accel"], []),
    (["harmonic", "terms=50", "impl=soft"], ["--trace-device", "rounder"]),
    (["ops", "count=4"], ["--trace-cycles", "0:200000"])])
def test_a_trace_is_the_commands_csv(tmp_path, workload, flags):
    name, *args = workload
    command_json(name, "--trace", tmp_path / "trace.csv", *flags, "--", *args)
    with open(tmp_path / "trace.csv") as file:
        header, *rows = csv.reader(file)
    options = {flags[0][2:].replace("-", "_"): flags[1]} if flags else {}
    trace = srsim.run(name, args=args, trace=True, **options).trace
    assert trace.dtype.names == tuple(header)
    assert len(trace) == len(rows)
    for row, texts in zip(trace.tolist(), rows):
        for value, text in zip(row, texts):
            number = float if isinstance(value, float) else int
            assert value == (text if isinstance(value, str) else number(text or 0))


def test_a_traces_columns_suit_numpy():
    trace = srsim.run("harmonic", args=["terms=1000", "impl=accel"], trace=True).trace
    started = trace[trace["direction"] != ""]
    assert len(started) >= 999 and (started["access"] == "write").all()
    assert trace["cycle"].dtype == started["argument"].dtype == np.int64
    np.testing.assert_array_equal(started["direction"] == "up",
                                  started["residual"] + started["random"] >= 2**32)


def test_a_fault_is_an_exception_that_keeps_the_trace(elf):
    with pytest.raises(srsim.Fault, match="0x60000000") as info:
        srsim.run(elf, args=["fault"], trace=True)
    assert info.value.result.code == 126
    assert info.value.result.trace[["register", "value"]].tolist()[-1] == ("CONFIG", 2)


def test_a_limit_is_an_exception_and_a_status_a_warning(elf):
    with pytest.raises(srsim.LimitReached, match="limit of 100000 cycles"):
        srsim.run(elf, args=["spin"], max_cycles=100_000)
    with pytest.warns(srsim.SimulationWarning, match="exited with status 65") as seen:
        assert srsim.run(elf, args=["input"], input="A").code == 65
    assert seen[0].filename == __file__


@pytest.mark.parametrize("program, options, words", [
    ("harmonik", {}, "did you mean 'harmonic'"), ("caf\udce9.elf", {}, r"(?i)caf\\xe9.elf"),
    ("harmonic", {"map": "stm32"}, "stm32f4"), ("harmonic", {"seed": -1}, "seed"),
    ("harmonic", {"max_cycle": 5}, "did you mean 'max_cycles'"),
    ("harmonic", {"allow_plugins": "no"}, "True or False"),
    ("harmonic", {"engine": True}, "one value"), ("harmonic", {"args": "terms=1"}, "a list"),
    ("harmonic", {"trace": "a.csv"}, "True or False"), ("harmonic\0", {}, "null"),
    ("harmonic", {"trace_dma": True}, "it must be True")])
def test_bad_input_is_an_error_with_its_cause(program, options, words):
    with pytest.raises(srsim.Error, match=words):
        srsim.run(program, **options)


def test_a_plugin_is_found_beside_the_program(tmp_path):
    shutil.copy(BUILD / "tests/cli/sum.elf", tmp_path)
    shutil.copy(BUILD / "tests/plugins/sum.so", tmp_path / "libsum.so")
    result = srsim.run(tmp_path / "sum.elf", map=SOURCE / "docs/plugin-example/sum.yaml",
                       allow_plugins=True)
    assert result.devices["sum"]["writes"] == 4


def test_a_program_linked_for_another_map_is_told_so(elf):
    with pytest.warns(srsim.SimulationWarning, match="not linked for this map"):
        with pytest.raises(srsim.Fault, match="not writable"):
            srsim.run(elf, map="stm32f4")


@pytest.mark.parametrize("method, arguments", [("place", [[1]]), ("read", ["total", np.int32])])
def test_a_start_that_fails_warns_at_the_users_line(elf, method, arguments):
    with pytest.warns(srsim.SimulationWarning) as seen, pytest.raises(srsim.Fault):
        getattr(srsim.Machine(elf, map="stm32f4"), method)(*arguments)
    assert {warning.filename for warning in seen} == {__file__}


def test_the_example_runs_on_a_board_once_it_is_linked_for_it(tmp_path):
    subprocess.run([BUILD / "srsim", "map", "stm32f4", "--quiet", "--ld-memory",
                    tmp_path / "f4.ld"], check=True)
    runtime = SOURCE / "workloads/runtime"
    subprocess.run(["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-O2", "-g", "-nostartfiles",
                    "-T", tmp_path / "f4.ld", "-T", runtime / "sections.ld", *runtime.glob("*.c"),
                    "-I", SOURCE / "workloads/include",
                    SOURCE / "python/example/filter.c", "-o", tmp_path / "filter.elf"], check=True)
    machine = srsim.Machine(tmp_path / "filter.elf", map="stm32f4", seed=1)
    samples = np.arange(-3000, 3000, 77, dtype=np.int16)
    out = np.zeros_like(samples)
    machine.call("fir", out, samples, len(samples))
    sums = np.convolve(samples.astype(np.int32), machine.read("taps", np.int16))[:len(samples)]
    assert np.abs(out - sums / 2**15).max() < 1
