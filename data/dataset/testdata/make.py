"""Writes the files of this folder with pyarrow: one table in each form that a notebook saves."""

import datetime as dt
import decimal

import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet

moment = dt.datetime(2024, 3, 31, 1, 30, 0, 250000)
table = pa.table(
    {
        "user": pa.array(["007", None, "é", "007"]).dictionary_encode(),
        "large": pa.array(["a", "", None, "d"], pa.large_string()),
        "small": pa.array([-1, 2, None, 4], pa.int8()),
        "hash": pa.array([2**64 - 1, 0, 1, None], pa.uint64()),
        "single": pa.array([0.5, None, -2, 1e6], pa.float32()),
        "money": pa.array([decimal.Decimal("1.25"), None, 0, -3], pa.decimal128(6, 2)),
        "flag": [True, False, None, True],
        "zoned": pa.array([moment, None, moment, moment], pa.timestamp("us", "Asia/Taipei")),
        "clock": pa.array([moment, moment, None, moment], pa.timestamp("ns")),
        "day": [moment.date(), None, moment.date(), moment.date()],
        "stay": pa.array([90_500, 0, None, 1], pa.duration("ms")),
        "path": [[1, 2], [], None, [3]],
        "nothing": pa.nulls(4),
    }
)
pa.parquet.write_table(table, "notebook.parquet", row_group_size=3)
pa.feather.write_feather(table, "notebook.arrow", compression="lz4", chunksize=3)
with pa.ipc.new_stream("notebook.arrows", table.schema) as stream:
    stream.write_table(table, max_chunksize=3)
