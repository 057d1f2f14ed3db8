"""Writing a file so that a failure leaves the old one whole."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from relax.errors import InputError
from relax.text import printable

FilePath = str | os.PathLike[str]


def check_target(path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or is an input."""
    target = Path(path)
    if path == "-":
        raise InputError('--out needs the name of a file; "-" is not standard output here')
    try:
        if target.is_dir():
            raise _cannot_write(path, "it is a folder")
        if not target.resolve().parent.is_dir():
            raise _cannot_write(path, f"the folder {printable(str(target.parent))} does not exist")
        if target.exists() and any(os.path.exists(p) and target.samefile(p) for p in inputs):
            raise InputError(
                f"{printable(str(path))}: this is the input; choose another name for the output"
            )
        if not os.access(target if target.exists() else target.resolve().parent, os.W_OK):
            raise _cannot_write(path, "permission denied")
    except (OSError, RuntimeError) as error:  # RuntimeError: a loop of links
        raise _cannot_write(path, getattr(error, "strerror", None) or str(error)) from None


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes ``path`` if all goes well."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            yield Path(path)  # a pipe or a device is written to, not replaced
            return
        target = Path(os.path.realpath(path))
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
        raise _cannot_write(path, error.strerror or str(error)) from None


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")


def _cannot_write(path: FilePath, cause: str) -> InputError:
    return InputError(f"{printable(str(path))}: cannot write it: {cause}")
