"""Selection of the part of an xarray Dataset that forms one table.

The variables of a Dataset may have different dimensions. A table of all of them would repeat each value once for every
combination of the dimensions that it lacks, so only the dimensions of the variable being read are kept.
"""

from typing import Any

from edne.common.text_files import join_first, printable
from edne.errors import InputError, Option
from edne.tabular.column_roles import looks_like_observations
from edne.tabular.parsing.cells import normalise_name
from edne.tabular.sources.array_values import column_cells
from edne.tabular.table import SAMPLE_ROWS

_BOUNDS_SUFFIXES = ("_bnds", "_bounds")
_MAX_VARIABLES_LISTED = 30


def is_dataset(data: object) -> bool:
    """Return True for an xarray Dataset."""
    return hasattr(data, "data_vars")


def select_variable(dataset: Any, name: str, wanted: str | int | None) -> tuple[Any, Any]:
    """Return the Dataset without the dimensions that the wanted variable lacks, and that variable.

    `name` is what messages call the Dataset. Raise InputError if no variable can be chosen, or it has no dimensions.
    """
    columns = [key for key in dataset.variables if key not in dataset.dims]
    key = _find_variable(dataset, columns, wanted)
    if key is None:
        key = _default_variable(dataset, name)
    variable = dataset[key]
    if not variable.dims:
        raise InputError(f'{name}: "{printable(str(key))}" is a single value. Choose a variable that has a dimension.')
    selected = dataset.drop_dims([dimension for dimension in dataset.dims if dimension not in variable.dims])
    if wanted is not None and normalise_name(str(wanted)) != normalise_name(str(key)):
        # `wanted` may be a position, so an empty column takes the place of each variable that was dropped.
        kept = {column: selected.variables.get(column, "") for column in columns}
        if any(column not in selected.variables for column in columns):
            indexes = {dimension: selected.variables[dimension] for dimension in selected.indexes}
            selected = type(dataset)(kept, indexes)
    return selected, variable


def _find_variable(dataset: Any, columns: list[Any], wanted: str | int | None) -> Any:
    """Return the key of the variable with this name or position, as `DataTable.find_column` would, or else None."""
    if wanted is None:
        return None
    text = str(wanted)
    by_position = [key for position, key in enumerate(columns, 1) if str(position) == text.strip()]
    by_name = [key for key in dataset.variables if str(key) == text]
    by_name += [key for key in dataset.variables if normalise_name(str(key)) == normalise_name(text)]
    matches = by_name + by_position if isinstance(wanted, str) else by_position + by_name
    return matches[0] if matches else None


def _default_variable(dataset: Any, name: str) -> Any:
    """Return the key of a variable whose dimensions include those of every variable that could hold observations."""
    bounds = _bounds_variables(dataset)
    arrays = [key for key, variable in dataset.data_vars.items() if variable.dims and key not in bounds]
    if not arrays:
        raise InputError(f"{name}: the Dataset has no data variable with a dimension, so there is nothing to read.")
    candidates = [key for key in arrays if _could_be_observations(dataset[key])] or arrays
    widest = max(candidates, key=lambda key: dataset[key].ndim)
    if all(set(dataset[key].dims) <= set(dataset[widest].dims) for key in candidates):
        return widest
    listed = join_first([f'"{printable(str(key))}"' for key in candidates], _MAX_VARIABLES_LISTED)
    raise InputError(
        f"{name}: more than one variable could hold the observations: {listed}. Choose one with ",
        Option("--column"),
        ".",
    )


def _bounds_variables(dataset: Any) -> set[Any]:
    """Return the keys of the variables, such as "time_bnds", that hold the edges of a coordinate's intervals."""
    keys = {key for key in dataset.data_vars if str(key).endswith(_BOUNDS_SUFFIXES)}
    for coordinate in dataset.coords.values():
        keys.update(str(coordinate.attrs[key]) for key in ("bounds", "climatology") if key in coordinate.attrs)
    return keys


def _could_be_observations(variable: Any) -> bool:
    """Return True if a variable's values are numbers, and are not dates, a counter or a constant."""
    values = variable.values[variable.notnull().values]
    if variable.dtype.kind in "iuf" and len(values) > SAMPLE_ROWS:
        values = values[[*range(SAMPLE_ROWS), values.argmax()]]  # A long record may start with a run of zeros.
    return looks_like_observations(str(variable.name), [str(cell) for cell in column_cells(values[: SAMPLE_ROWS + 1])])
