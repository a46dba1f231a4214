"""What a file is, by its content: gzip is unpacked, and the formats that hold no text table are refused by name."""

import io
import re

from edne.common.text_files import check_size, detect_encoding
from edne.errors import InputError

_GZIP = b"\x1f\x8b"
_NETCDF = "xarray.open_dataset(FILE).to_dataframe()"
_BINARY_FORMATS = {  # by their first bytes, with the Python that loads each
    rb"CDF[\x01\x02\x05]": ("netCDF", _NETCDF),
    rb"\x89HDF\r\n\x1a\n": ("HDF5 or netCDF-4", _NETCDF),
    rb"PAR1\x15": ("Parquet", "pandas.read_parquet(FILE)"),
}
_BARE_COLUMN = re.compile(r"\[\s*\n\s*-?[0-9]")  # JSON's list of numbers, one to a line, can be read as it is
_HEAD = 4096  # bytes
_LONGEST_CELL = 200  # that might pass for the start of JSON


def unpacked(data: bytes, name: str, limit: int) -> bytes:
    if not data.startswith(_GZIP) or len(data) > limit:
        return data
    import gzip
    import zlib

    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    except EOFError:
        raise InputError(f"{name}: a gzip file that is cut short. Fetch or pack it again.") from None
    except (OSError, zlib.error):
        raise InputError(f"{name}: a damaged gzip file. Fetch or pack it again.") from None
    check_size(data, limit, name, "a record when it is unpacked")
    return data


def refuse_other_formats(data: bytes, name: str) -> None:
    for sign, (kind, loading) in _BINARY_FORMATS.items():
        if re.match(sign, data):
            raise _refusal(name, kind, loading)
    if _opens_as_json(data[:_HEAD].decode(detect_encoding(data), "ignore").strip()):
        text = data.decode(detect_encoding(data), "ignore").strip()
        if not re.search(r'[\[\]{}]|":', text.rpartition("\n")[2]):  # a table follows
            return
        if re.search(r"[]}]\s*\n[\[{]", text):
            raise _refusal(name, "JSON Lines", "pandas.read_json(FILE, lines=True)")
        raise _refusal(name, "JSON", "pandas.read_json(FILE)")


def _opens_as_json(head: str) -> bool:
    """Or one value of JSON to a line. A table's first cell may open with a bracket too, as [m3/s] or [0, 5) does."""
    if not head.startswith(("[", "{")) or _BARE_COLUMN.match(head):
        return False
    import json

    try:
        _, end = json.JSONDecoder().raw_decode(head)
    except json.JSONDecodeError as error:  # as it must be, where the head ends
        return error.pos > _LONGEST_CELL
    except RecursionError:
        return False
    return end == len(head) or head[end:].startswith(("\n" + head[0], "\r\n" + head[0]))


def _refusal(name: str, kind: str, loading: str) -> InputError:
    advice = f'Save the data as CSV first, as with Python\'s {loading}.to_csv("data.csv")'
    return InputError(f"{name}: the file is {kind}, which edne does not read. {advice}")
