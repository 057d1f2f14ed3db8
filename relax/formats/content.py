"""A file's bytes, and the text that they hold."""

from relax.errors import InputError
from relax.files import FilePath


def read_bytes(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None


def decode(content: bytes) -> str:
    return content.decode("utf-8-sig", "replace")
