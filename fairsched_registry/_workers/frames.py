"""Messages on a pipe: a length, then that many bytes."""

from typing import IO


def write_frame(pipe: IO[bytes], payload: bytes) -> None:
    unsent = memoryview(len(payload).to_bytes(8, "little") + payload)
    while unsent:
        unsent = unsent[pipe.write(unsent) :]


def read_frame(pipe: IO[bytes]) -> bytes | None:
    """None once the other side has gone."""
    header = _read_exactly(pipe, 8)
    return header and _read_exactly(pipe, int.from_bytes(header, "little"))


def _read_exactly(pipe: IO[bytes], size: int) -> bytes | None:
    # The pipes are unbuffered: a buffer's lock, held by a blocked reader, would outlive a fork.
    parts = []
    while size:
        if not (part := pipe.read(min(size, 1 << 20))):
            return None
        parts.append(part)
        size -= len(part)
    return b"".join(parts)
