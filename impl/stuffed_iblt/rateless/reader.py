"""The receiver's walk through a stream: parse, subtract its own symbols, and try to solve."""

import zlib

from sketch_spec import DecodeError
from stuffed_iblt.compact.layout import CHECKSUM
from stuffed_iblt.compact.placement import FINGERPRINT_PRIME
from stuffed_iblt.rateless import engine, stream
from stuffed_iblt.rateless.arrays import Batch, difference
from stuffed_iblt.rateless.code import SUMS
from stuffed_iblt.rateless.ladders import FIRST_CELL, cells_in, frame_of
from stuffed_iblt.rateless.solver import Solver
from stuffed_iblt.rateless.source import Source
from stuffed_iblt.rateless.stream import GROUP, StreamError


class Reader:
    """It is shown the whole stream so far, each time that there is more."""

    def __init__(self, own: Source) -> None:
        self.own, self.code = own, own.code
        self.answer: Batch | None = None
        self._solver: Solver | None = None
        self._at, self._wanted = 0, 1
        self._checksum = stream.first_checksum(self.code)
        self._checksum_is_due = False
        self._found_before_frame = 0

    def advance(self, data: bytearray) -> None:
        """Every step either takes some bytes, or says how many it waits for."""
        while self.answer is None and len(data) >= self._wanted:
            if self._solver is None:
                self._read_header(data)
            elif self._checksum_is_due:
                self._read_checksum(data, self._solver)
            elif len(self._solver.sums) < SUMS:
                self._read_sums(data, self._solver)
            else:
                self._read_cells(data, self._solver)

    def _take(self, data: bytearray, unit: int, most: int) -> bytes:
        """As many whole units as have arrived, up to `most`."""
        units = min((len(data) - self._at) // unit, most)
        taken = bytes(data[self._at : self._at + unit * units])
        self._at += len(taken)
        self._wanted = self._at + (1 if units == most else unit)
        return taken

    def _take_symbols(self, data: bytearray, unit: int, most: int) -> bytes:
        taken = self._take(data, unit, most)
        self._checksum = zlib.crc32(taken, self._checksum)
        self._checksum_is_due = len(taken) == unit * most
        return taken

    def _read_header(self, data: bytearray) -> None:
        stream.require_known_format(bytes(data[: stream.HEADER_BYTES]))
        if header := self._take(data, stream.HEADER_BYTES, 1):
            fingerprint = stream.read_header(self.code, header) - self.own.fingerprint()
            self._checksum = zlib.crc32(header[: stream.HEADER.size], self._checksum)
            self._solver = Solver(self.code, fingerprint % FINGERPRINT_PRIME)
        else:
            self._wanted = len(data) + 1

    def _read_sums(self, data: bytearray, solver: Solver) -> None:
        code, known = self.code, len(solver.sums)
        if taken := self._take_symbols(data, stream.sum_bytes(code), SUMS - known):
            theirs = stream.unpack_sums(code, taken)
            ours = self.own.sums(known + len(theirs))[known:]
            solver.take_sums(difference(theirs, ours, code.prime, code.width))
            self.answer = solver.answer()

    def _read_cells(self, data: bytearray, solver: Solver) -> None:
        code, start = self.code, solver.next_cell
        numbers = cells_in(frame := frame_of(start))
        step = stream.step_in(frame)
        unit = step // GROUP * stream.group_bytes(code, frame)
        if taken := self._take_symbols(data, unit, (numbers.stop - start) // step):
            theirs, first = engine.unpack_cells(code, frame, taken), start - numbers.start
            solver.take_cells(theirs, self.own.frame(frame)[first : first + len(theirs)])
            self.answer = solver.answer()

    def _read_checksum(self, data: bytearray, solver: Solver) -> None:
        if not (taken := self._take(data, CHECKSUM.size, 1)):
            return
        if taken != CHECKSUM.pack(self._checksum):
            raise StreamError(
                f"the stream is damaged before byte {self._at:,}: a checksum does not match"
            )
        self._checksum_is_due = False
        if (end := solver.next_cell) > FIRST_CELL:
            # In so empty a frame, nearly every key that is left has had a cell to itself.
            peeled = solver.found - self._found_before_frame
            if not peeled and solver.occupied(range(end // 2, end)) < 1 / 8:
                raise DecodeError(
                    "the stream will never decode: some counts in the difference seem to exceed "
                    f"limit={self.code.limit}. Try a larger limit"
                )
            self._found_before_frame = solver.found
