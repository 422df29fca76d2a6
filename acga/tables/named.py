"""Tables that were put together from something other than lines and columns."""

from collections.abc import Mapping
from dataclasses import dataclass

from acga.tables.cells import Row, Table


@dataclass(frozen=True, kw_only=True)
class NamedTable(Table):
    """Messages call its rows and columns what the file calls them."""

    row_names: Mapping[int, str]  # by row number
    column_names: Mapping[int, str]  # by position

    def name_row(self, row: Row) -> str:
        if self.is_transposed:
            return self.column_names.get(row.number - 1, "the table")
        return self.row_names.get(row.number, "the table")

    def name_column(self, position: int) -> str:
        if self.is_transposed:
            return self.row_names.get(position + 1, "the table")
        return self.column_names.get(position, "the table")
