"""Whole runs, and calls of single functions."""

import json
import operator
import os
import threading
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._arguments import (Argument, CallArguments, Option, Word, as_in_guest, bytes_in, options_of,
                         word_of, words_of)
from ._trace import structured
from .errors import ArgumentError, Error, Fault, LimitReached, SimulationWarning, Stopped
from .results import Call, Result

# The rest of a run's keys mean nothing for one call.
_KEYS_OF_A_CALL = ("exit", "fault", "backtrace", "instructions", "cycles", "rounding")


class Machine:
    """A program on a map, whose functions can be called.

    `program` is a file or a bundled workload's name. `args` are the guest's, and `input` is its
    standard input. `options` are those of `srsim run`, with `_` for `-`, such as
    `set={"rounder.adder_bits": 8}`, `region=["fir"]` or `max_cycles=10**6`.
    Threads that share a machine take turns.
    """

    def __init__(self, program: str | os.PathLike[str], *, map: str | os.PathLike[str] = "default",
                 seed: int | None = None, args: Iterable[Word] | Mapping[str, Word] = (),
                 input: str | bytes = b"", trace: bool = False, **options: Option) -> None:
        if isinstance(args, (str, bytes)):
            raise ArgumentError("args: give a list of words, not one text")
        if not isinstance(trace, (bool, np.bool_)):
            raise ArgumentError("trace: it is True or False")
        self._traces = bool(trace)
        self._turn = threading.Lock()
        self._ending: tuple[Result, str] | None = None
        self._native = _native.Machine(
            word_of(os.fspath(program)), options_of({"map": map, "seed": seed, **options}),
            words_of(args), input.encode() if isinstance(input, str) else input, self._traces)

    def call(self, function: str, *arguments: Argument, signature: str = "") -> Call:
        """Calls a function of the guest's. The first call runs the start-up code as far as `main`.

        Arrays are copied in, and what the function changes is copied back. A `signature` such as
        "float (const int16_t*, int)" takes the place of the ELF's debug information.
        """
        passed = CallArguments(function, arguments)
        with self._turn:
            text, report, value, own_instructions, own_cycles = self._native.call(
                function, passed.values, signature)
            passed.copy_back()
            result = _unless_stopped(self._result(_outcome_of_call(text), report), report)
        return Call(value, result.cycles, result.instructions, own_cycles, own_instructions,
                    result.rounding, result.output, result.error_output)

    def place(self, array: NDArray[Any]) -> int:
        """Copies an array into the guest's RAM for good, and returns its address."""
        data = bytes_in(as_in_guest(np.asarray(array), "it"))
        with self._turn:
            self._start(depth=4)
            address = self._native.allocate(data.size)
            self._native.transfer(address, data, True)
        return address

    def address(self, name: str) -> int:
        """Of a variable or a function, as a pointer to it."""
        return self._native.symbol(name)[0]

    def read(self, where: str | int, dtype: DTypeLike, count: int | None = None) -> NDArray[Any]:
        """`count` elements from a variable or an address: by default all of the variable, or 1."""
        size = np.dtype(dtype).itemsize
        if count is None:
            count = max(self._native.symbol(where)[1] // size, 1) if isinstance(where, str) else 1
        array = as_in_guest(np.zeros(count, dtype), "it")
        self._transfer(where, array, is_write=False)
        return array

    def write(self, where: str | int, array: NDArray[Any] | np.generic) -> None:
        """Copies an array or a NumPy scalar to a variable or an address."""
        if not isinstance(array, (np.ndarray, np.generic)):
            raise ArgumentError("write: give an array, or a scalar with a size such as np.int16(1)")
        self._transfer(where, as_in_guest(np.asarray(array), "it"), is_write=True)

    def run(self) -> Result:
        """Runs the program from where it stands to its end."""
        return self._end(to_the_end=True)

    def finish(self) -> Result:
        """Ends the run where it stands. The result covers the start-up code and every call."""
        return self._end(to_the_end=False)

    def _end(self, to_the_end: bool) -> Result:
        with self._turn:
            if self._ending is None:
                text, report = self._native.run(to_the_end)
                trace = structured(self._native.take_trace()) if self._traces else None
                self._ending = self._result(json.loads(text), report, trace, depth=4), report
            return _unless_stopped(*self._ending)

    def _start(self, depth: int) -> None:
        text, report, *_ = self._native.start()
        if report:
            _unless_stopped(self._result(_outcome_of_call(text), report, depth=depth), report)

    def _transfer(self, where: str | int, array: NDArray[Any], is_write: bool) -> None:
        if isinstance(where, str):
            address, size = self._native.symbol(where)
            if 0 < size < array.nbytes:
                raise Error(f"{where}: it has {size} bytes, not {array.nbytes}")
        elif not 0 <= (address := operator.index(where)) < 1 << 32:
            raise Error(f"{address:#x}: an address has 32 bits")
        with self._turn:
            self._start(depth=5)
            self._native.transfer(address, bytes_in(array), is_write)

    def _result(self, outcome: dict[str, Any], report: str, trace: NDArray[np.void] | None = None,
                depth: int = 3) -> Result:
        """Gives the warnings, at the user's line."""
        output, error_output, doubts = self._native.take_output()
        result = Result(outcome, output, error_output, trace)
        if result.code != 0 and not report:
            first_words = "".join(f": {line}" for line in error_output.splitlines()[:1])
            doubts.append(f"the program exited with status {result.code}{first_words}")
        for doubt in doubts:
            warnings.warn(doubt, SimulationWarning, stacklevel=depth)
        return result


def _unless_stopped(result: Result, report: str) -> Result:
    if report:
        reason = result.exit["reason"]
        kind = {"fault": Fault, "limit": LimitReached}.get(reason, Stopped)
        raise kind(report.removeprefix(f"srsim: {reason}: ").rstrip(), result)
    return result


def _outcome_of_call(text: str) -> dict[str, Any]:
    return {key: value for key, value in json.loads(text).items() if key in _KEYS_OF_A_CALL}


def run(program: str | os.PathLike[str], *, map: str | os.PathLike[str] = "default",
        seed: int | None = None, args: Iterable[Word] | Mapping[str, Word] = (),
        input: str | bytes = b"", trace: bool = False, **options: Option) -> Result:
    """Runs a program from reset to its end. The parameters are those of Machine."""
    machine = Machine(program, map=map, seed=seed, args=args, input=input, trace=trace, **options)
    return machine._end(to_the_end=True)
