"""Writing a file so that a failure leaves the old one whole."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from relax.errors import InputError

FilePath = str | os.PathLike[str]


def check_target(path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or is an input."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{target}: cannot write it: it is a folder")
    if not target.resolve().parent.is_dir():
        raise InputError(f"{target}: cannot write it: the folder {target.parent} does not exist")
    if target.exists() and any(os.path.exists(p) and target.samefile(p) for p in inputs):
        raise InputError(f"{target}: this is the input; choose another name for the output")


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes ``path`` if all goes well."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            yield Path(path)  # a pipe or a device is written to, not replaced
            return
        target = Path(path).resolve()
        scratch = target.with_name(f".{os.urandom(6).hex()}.part{target.suffix}")
        try:
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror or error}") from None


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")
