"""Writing the bundled tables small."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd


def write_table(
    file: Path, table: pd.DataFrame, in_order: Collection[str] = (), rows_in_a_group: int | None = None
) -> None:
    """The columns that are `in_order` are kept as differences. A reader can skip whole groups of rows."""
    whole = table.select_dtypes(["int32", "int64"]).columns
    encodings = dict.fromkeys(whole, "BYTE_STREAM_SPLIT")
    encodings |= {column: "DELTA_BINARY_PACKED" if column in whole else "DELTA_BYTE_ARRAY" for column in in_order}
    table.astype(dict.fromkeys(whole, "int32")).to_parquet(
        file,
        index=False,
        compression="zstd",
        compression_level=19,
        use_dictionary=False,
        column_encoding=encodings,
        row_group_size=rows_in_a_group,
    )
    print(f"{file.name}: {len(table):,} rows, {file.stat().st_size / 1e6:.1f} MB")
