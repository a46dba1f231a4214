"""Recognition of file formats by their content: gzip is decompressed, and unsupported formats are rejected by name."""

import io
import re

from edne.common.text_files import check_size, detect_encoding
from edne.errors import InputError

_GZIP_SIGNATURE = b"\x1f\x8b"
_NETCDF_LOADER = "xarray.open_dataset(FILE).to_dataframe()"
# Each key matches the first bytes of a format. The value is its name, and the Python code that loads it.
_BINARY_FORMATS = {
    rb"CDF[\x01\x02\x05]": ("netCDF", _NETCDF_LOADER),
    rb"\x89HDF\r\n\x1a\n": ("HDF5 or netCDF-4", _NETCDF_LOADER),
    rb"PAR1\x15": ("Parquet", "pandas.read_parquet(FILE)"),
}
_JSON_NUMBER_PER_LINE = re.compile(r"\[\s*\n\s*-?[0-9]")  # Such a list can be read as a single column.
_JSON_HEAD_BYTES = 4096  # how much of a file is parsed to decide whether it starts as JSON
_MAX_JSON_LIKE_CELL = 200  # A table's first cell is assumed to resemble JSON for at most this many characters.


def decompress_if_gzip(data: bytes, file_name: str, limit: int) -> bytes:
    """Decompress gzip data, and return any other data unchanged.

    Raise InputError if the data are damaged, or expand to more than `limit` bytes. Data that already exceed the limit
    are returned unchanged, for the caller to reject.
    """
    if not data.startswith(_GZIP_SIGNATURE) or len(data) > limit:
        return data
    import gzip
    import zlib

    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    except EOFError:
        raise InputError(f"{file_name}: the gzip file is truncated. Download or compress it again.") from None
    except (OSError, zlib.error):
        raise InputError(f"{file_name}: the gzip file is damaged. Download or compress it again.") from None
    check_size(data, limit, file_name, "a decompressed data file")
    return data


def reject_unsupported_formats(data: bytes, file_name: str) -> None:
    """Raise InputError, with advice on converting to CSV, if the data are netCDF, HDF5, Parquet, JSON or JSON Lines."""
    for signature, (format_name, loader) in _BINARY_FORMATS.items():
        if re.match(signature, data):
            raise _unsupported_format_error(file_name, format_name, loader)
    encoding = detect_encoding(data)
    head = data[:_JSON_HEAD_BYTES].decode(encoding, "ignore").strip()
    if not _starts_as_json(head):
        return
    text = data.decode(encoding, "ignore").strip()
    last_line = text.rpartition("\n")[2]
    if not re.search(r'[\[\]{}]|":', last_line):  # The JSON is only a preamble, and a table follows it.
        return
    if re.search(r"[]}]\s*\n[\[{]", text):
        raise _unsupported_format_error(file_name, "JSON Lines", "pandas.read_json(FILE, lines=True)")
    raise _unsupported_format_error(file_name, "JSON", "pandas.read_json(FILE)")


def _starts_as_json(head: str) -> bool:
    """Return True if the start of a file is JSON or JSON Lines, other than a list with one number per line.

    An opening bracket is not enough, because a table's first cell may start with one, as in [m3/s] or [0, 5).
    """
    if not head.startswith(("[", "{")) or _JSON_NUMBER_PER_LINE.match(head):
        return False
    import json

    try:
        _, end = json.JSONDecoder().raw_decode(head)
    except json.JSONDecodeError as error:
        # Valid JSON fails too if it is longer than the head, so what matters is how far the parser got.
        return error.pos > _MAX_JSON_LIKE_CELL
    except RecursionError:
        return False
    bracket = head[0]
    is_json_lines = head[end:].startswith(("\n" + bracket, "\r\n" + bracket))
    return end == len(head) or is_json_lines


def _unsupported_format_error(file_name: str, format_name: str, loader: str) -> InputError:
    """Return the error for a format that edne does not read. `loader` is Python code that loads it as a DataFrame."""
    advice = f'Convert it to CSV first, for example with Python\'s {loader}.to_csv("data.csv")'
    return InputError(f"{file_name}: the file is {format_name}, which edne does not read. {advice}")
