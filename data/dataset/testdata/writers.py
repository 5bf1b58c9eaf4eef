"""Saves tables as pandas, polars, pyarrow and DuckDB do, into the folder that is its argument.

It prints, by file, the cells that each column must read as. They are spelt here from the
values that went in. Other columns may be in a file, and must do no harm.
"""

import datetime as dt
import decimal
import json
import os
import random
import sys
import uuid
from typing import Any

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq

os.chdir(sys.argv[1])
want: dict[str, dict[str, list[str]]] = {}
D = decimal.Decimal
moment = dt.datetime(2024, 3, 31, 1, 30, 0, 250000)
span = dt.timedelta(days=2, minutes=1, seconds=30, milliseconds=500)
key = uuid.UUID("00112233-4455-6677-8899-aabbccddeeff")
long_id = 1234567890123456789
pair = pa.struct([("x", pa.float64()), ("tags", pa.list_(pa.string()))])

# Each column: its type, a value, and that value's cell.
kinds: dict[str, tuple[Any, Any, str]] = {
    "text": (pa.string(), 'a, "é"', 'a, "é"'),
    "formula": (pa.large_string(), "'=1", "'=1"),
    "view": (pa.string_view(), "longer than twelve bytes", "longer than twelve bytes"),
    "coded": (pa.dictionary(pa.int8(), pa.string()), "007", "007"),
    "i8": (pa.int8(), -128, "-128"),
    "u32": (pa.uint32(), 2**32 - 1, "4294967295"),
    "u64": (pa.uint64(), 2**64 - 1, "18446744073709551615"),
    "half": (pa.float16(), 2.0**-15, "0.000030517578125"),
    "single": (pa.float32(), 0.1, "0.1"),
    "double": (pa.float64(), 1e15 + 1, "1000000000000001"),
    "flag": (pa.bool_(), True, "true"),
    "d32": (pa.decimal32(6, 3), D("-0.050"), "-0.05"),
    "d64": (pa.decimal64(18, 2), D("1200.00"), "1200"),
    "d128": (pa.decimal128(38, 0), D(-long_id), str(-long_id)),
    "d256": (pa.decimal256(60, 0), D(10**50 + 1), str(10**50 + 1)),
    "bytes": (pa.binary(), b"\x00\xff\n", "00ff0a"),
    "bytes_view": (pa.binary_view(), b"\x01" * 13, "01" * 13),
    "mac": (pa.binary(6), bytes(range(6)), "000102030405"),
    "uuid": (pa.uuid(), key.bytes, str(key)),
    "day": (pa.date32(), moment.date(), "2024-03-31"),
    "day64": (pa.date64(), moment.date(), "2024-03-31"),
    "clock": (pa.timestamp("ns"), moment, "2024-03-31T01:30:00.25"),
    "early": (pa.timestamp("ms"), dt.datetime(1969, 12, 31, 23, 59, 59, 500000), "1969-12-31T23:59:59.5"),
    "zoned": (pa.timestamp("s", "Asia/Taipei"), moment.replace(microsecond=0), "2024-03-31T01:30:00Z"),
    "time_s": (pa.time32("s"), dt.time(8, 5), "08:05:00"),
    "time_ns": (pa.time64("ns"), moment.time(), "01:30:00.25"),
    "span_s": (pa.duration("s"), dt.timedelta(minutes=-2), "-120s"),
    "span_ns": (pa.duration("ns"), span, "172890.5s"),
    "nothing": (pa.null(), None, ""),
    "labels": (pa.large_list(pa.string()), ["a", None, 'b"'], '["a",null,"b\\""]'),
    "line": (pa.list_(pa.list_(pa.float64(), 2)), [[1.5, 2], [3, 4]], "[[1.5,2],[3,4]]"),
    "stays": (pa.list_(pa.duration("ms")), [span], '["172890.5s"]'),
    "pair": (pair, {"x": 0.5, "tags": []}, '{"x":0.5,"tags":[]}'),
    "map": (pa.map_(pa.string(), pa.int32()), [("k", 1)], '[{"key":"k","value":1}]'),
}
present = [True, False, True, True, False]
table = pa.table({n: pa.array([v if p else None for p in present], t) for n, (t, v, _) in kinds.items()})
table = table.append_column("row", pa.array(range(5)))
cells = {name: [cell if p else "" for p in present] for name, (_, _, cell) in kinds.items()}


def expect(name: str, columns: dict[str, list[str]], *without: str) -> str:
    want[name] = {column: values for column, values in columns.items() if column not in without}
    return name


for codec in ["none", "snappy", "gzip", "brotli", "zstd", "lz4"]:
    for pages in ["1.0", "2.0"]:
        name = expect(f"pa-{codec}-{pages}.parquet", cells)
        pq.write_table(table, name, compression=codec, data_page_version=pages, row_group_size=2)
pq.write_table(table, expect("pa-int96.parquet", cells), use_deprecated_int96_timestamps=True)
pq.write_table(table, expect("pa-ints.parquet", cells), store_decimal_as_integer=True, write_page_checksum=True)
pq.write_table(table, expect("pa-bare.parquet", cells, "span_s", "span_ns", "stays"), store_schema=False)
pq.write_table(table.slice(0, 0), expect("pa-empty.parquet", {name: [] for name in cells}))

# A type of the future: the mark of a UUID, which is member 14 of Parquet's logical types, becomes member 63.
pq.write_table(table.select(["uuid", "text", "row"]), "future.parquet", store_schema=False)
with open(expect("future.parquet", {"text": cells["text"]}), "r+b") as file:
    data = file.read()
    assert data.count(b"uuid\x6c\xec") == 1
    size = int.from_bytes(data[-8:-4], "little") + 1
    file.seek(0)
    file.write(data[:-8].replace(b"uuid\x6c\xec", b"uuid\x6c\x0c\x7e") + size.to_bytes(4, "little") + b"PAR1")

# Types that only Arrow's own formats have.
more = table.append_column("gap", pa.array([(0, 2, 90 * 10**9)] * 4 + [(1, 0, 0)], pa.month_day_nano_interval()))
more = more.append_column("runs", pa.RunEndEncodedArray.from_arrays([2, 5], ["a", "b"]))
more = more.append_column("list_view", pa.array([[1]] * 5, pa.list_view(pa.int8())))
more = more.append_column("union", pa.UnionArray.from_sparse(pa.array([0] * 5, pa.int8()), [pa.array(range(5))]))
more_cells = cells | {"gap": ["172890s"] * 4 + ["1 months 0s"], "runs": list("aabbb"), "list_view": ["[1]"] * 5}
for codec in ["uncompressed", "lz4", "zstd"]:
    pa.feather.write_feather(more, expect(f"pa-{codec}.feather", more_cells), compression=codec, chunksize=2)
with pa.ipc.new_stream(expect("pa.arrows", more_cells), more.schema) as stream:
    stream.write_table(more, max_chunksize=3)
pa.ipc.new_file(expect("pa-empty.arrow", {name: [] for name in more_cells}), more.schema).close()

# Every encoding, over many pages with nulls.
random.seed(1)
numbers = [None if random.random() < 0.1 else random.randrange(-(2**20), 2**20) for _ in range(3000)]
plain = ["" if n is None else str(n) for n in numbers]
encodings = {
    "PLAIN": ["int32", "int64", "float", "double", "string", "bool"],
    "DELTA_BINARY_PACKED": ["int32", "int64"],
    "BYTE_STREAM_SPLIT": ["int32", "int64", "float", "double"],
    "DELTA_BYTE_ARRAY": ["string"],
    "DELTA_LENGTH_BYTE_ARRAY": ["string"],
    "RLE": ["bool"],
}
signs = [None if n is None else n > 0 for n in numbers]
for encoding, types in encodings.items():
    long = pa.table({t: pa.array(signs if t == "bool" else numbers).cast(t) for t in types})
    long_cells = {t: ["" if s is None else str(s).lower() for s in signs] if t == "bool" else plain for t in types}
    for pages in ["1.0", "2.0"]:
        pq.write_table(
            long.append_column("row", pa.array(range(3000))),
            expect(f"{encoding}-{pages}.parquet", long_cells),
            use_dictionary=False,
            column_encoding=dict.fromkeys(types, encoding),
            data_page_version=pages,
            data_page_size=500,
            write_batch_size=101,
            row_group_size=1700,
        )
lists = [list(range(i % 7)) for i in range(3000)]
lists_cells = {"list": [json.dumps(v, separators=(",", ":")) for v in lists]}
pq.write_table(pa.table({"list": lists}), expect("lists.parquet", lists_cells), data_page_size=500, row_group_size=999)

lacking = ("d256", "uuid", "day64", "map")
frame = pl.DataFrame(table.drop_columns(lacking))
frame = frame.with_columns(wide=pl.lit(-(2**100), pl.Int128), enum=pl.lit("b", pl.Enum(["a", "b"])))
polars_cells = cells | {"wide": [str(-(2**100))] * 5, "enum": ["b"] * 5}
for packing in ("uncompressed", "lz4", "zstd"):
    frame.write_parquet(expect(f"pl-{packing}.parquet", polars_cells, *lacking), compression=packing)
    frame.write_ipc(expect(f"pl-{packing}.arrow", polars_cells, *lacking), compression=packing)
    frame.write_ipc_stream(expect(f"pl-{packing}.arrows", polars_cells, *lacking), compression=packing)

visits = pd.DataFrame({"id": [3, 5, 7], "ap": pd.Categorical(["a/b", "007", None]), "stay": [span] * 3})
visits["hour"] = pd.period_range("2024-03-31 01:00", periods=3, freq="h")
visits["bin"] = pd.interval_range(0, 3)
visit_cells = {"id": ["3", "5", "7"], "ap": ["a/b", "007", ""], "stay": ["172890.5s"] * 3}
hours = {"hour": [f"2024-03-31T0{h}:00:00" for h in (1, 2, 3)]}
ranged = visits.drop(columns="id").set_axis(pd.RangeIndex(3, 9, 2, name="id"))
for name, saved in {"pd": visits, "pd-index": visits.set_index(["id", "ap"]), "pd-range": ranged}.items():
    saved.to_parquet(expect(f"{name}.parquet", visit_cells | hours))
    pa.feather.write_feather(saved, expect(f"{name}.feather", visit_cells | hours))

simple = pa.table({"id": [3, 5, 7], "ap": ["007", "a/b é", None], "stay": [span] * 3, "part": [1, 2, 3]})
part_cells = visit_cells | {"ap": ["007", "a/b é", ""]}
pq.write_to_dataset(simple, expect("pa-hive", part_cells), partition_cols=["part", "ap"])
pl.DataFrame(simple).write_parquet(expect("pl-hive", part_cells), partition_by=["part", "ap"])
duckdb.sql(f"copy simple to '{expect('duck-hive', part_cells)}' (format parquet, partition_by (part, ap))")

duck = {
    "id": (f"{long_id}::decimal(19, 0)", str(long_id)),
    "uuid": (f"'{key}'::uuid", str(key)),
    "gap": ("timestamp '2024-03-31 01:00' - timestamp '2024-03-28 23:58:30'", "176490s"),
    "months": ("interval 2 months", "2 months 0s"),
    "time": ("time '24:00:00'", "24:00:00"),
    "zoned": ("timestamptz '2024-03-31 01:30:00+02'", "2024-03-30T23:30:00Z"),
    "clock": ("timestamp_s '2024-03-31 01:30:00'", "2024-03-31T01:30:00"),
    "enum": ("'b'::enum('a', 'b')", "b"),
    "json": ("'[1]'::json", "[1]"),
    "point": ("'POINT (1 2)'::geometry", "0101000000000000000000f03f0000000000000040"),
    "notes": ("'a' || chr(10) || 'b' || chr(0)", "a\nb␀"),
    "double": ("i / 8", ""),
}
select = ", ".join(f'{value} as "{name}"' for name, (value, _) in duck.items())
select += ", 1::hugeint h, '101'::bit b, union_value(n := 2) u, {'a': [i]}::variant v, timetz '01:00:00+02' t"
duck_cells = {name: [cell] * 300 for name, (_, cell) in duck.items()} | {"double": [f"{i / 8:g}" for i in range(300)]}
for version in ["v1", "v2"]:
    for codec in ["snappy", "lz4", "brotli"]:
        name = expect(f"duck-{version}-{codec}.parquet", duck_cells)
        options = f"parquet_version {version}, compression {codec}"
        duckdb.sql(f"copy (select {select} from range(300) r(i)) to '{name}' ({options})")

json.dump(want, sys.stdout)
