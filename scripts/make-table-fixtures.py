# Writes the files from pyarrow, pandas, openpyxl and XlsxWriter that the readers are tested on. From the project's root:
#   python scripts/make-table-fixtures.py
from datetime import date, datetime, timezone
from decimal import Decimal

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter


def path(name):
    return f"tests/fixtures/tables/{name}"


# Local midnight in Berlin on 1 January, half past noon there in summer, and then a row group of nulls.
def column(values, kind):
    return pa.array(values + [None, None], kind)


instants = [datetime(2019, 12, 31, 23, tzinfo=timezone.utc), datetime(2020, 7, 1, 10, 30, tzinfo=timezone.utc)]
types = pa.table({
    "area": pa.array(["A", "B", "C", "D"]),
    "text": column(["x", "y"], pa.string()),
    "double": column([1.5, 2.5], pa.float64()),
    "code": column([Decimal("2365"), Decimal("-0.5")], pa.decimal128(38, 20)),
    "long_code": column([Decimal("617700169958293503"), Decimal("617700169958293505")], pa.decimal128(18, 0)),
    "price": column([Decimal("19.99"), Decimal("-0.30")], pa.decimal128(6, 2)),
    "berlin": column(instants, pa.timestamp("us", "Europe/Berlin")),
    "fixed": column(instants, pa.timestamp("ms", "-05:00")),
    "day": column([date(2020, 1, 1), date(1959, 12, 31)], pa.date32()),
})
pq.write_table(types, path("types.parquet"), row_group_size=2)
pq.write_table(types, path("types-v2.parquet"), row_group_size=2, data_page_version="2.0", compression="gzip",
               store_decimal_as_integer=True, use_dictionary=False)
pq.write_table(types.select(["area", "berlin"]), path("no-zone.parquet"), store_schema=False)
rows = range(300)
pages = pa.table({"area": [f"area {row}" for row in rows], "x": [None if row % 7 == 0 else row for row in rows]})
pq.write_table(pages, path("pages.parquet"), data_page_size=200, write_batch_size=7, use_dictionary=False)
ones = pa.repeat(pa.scalar(1, pa.int8()), 2**26)
pq.write_table(pa.table({"area": ones, "w": ones, "y": ones}), path("long-row-group.parquet"), row_group_size=2**26,
               max_rows_per_page=2**26, data_page_size=2**30, write_statistics=False)

frame = pd.DataFrame({"area": ["A", "B", "C"], "x": [1.5, None, 3.0]})
for orient in ["columns", "index", "split", "table", "records", "values"]:
    frame.to_json(path(f"pandas-{orient}.json"), orient=orient)
frame.to_excel(path("pandas.ods"), index=False)

book = openpyxl.Workbook()
for row in [["area", "x", "double", "answer"], ["A", 1, "=B2*2", "yes"], ["B", 2, "=B3*2", "=D2"]]:
    book.active.append(row)
book.save(path("openpyxl-formulas.xlsx"))

with xlsxwriter.Workbook(path("xlsxwriter-formulas.xlsx")) as book:
    sheet = book.add_worksheet()
    sheet.write_row(0, 0, ["area", "x", "double", "given"])
    for row, area in enumerate(["A", "B"], 1):
        sheet.write_row(row, 0, [area, row, f"=B{row + 1}*2"])
        sheet.write_formula(row, 3, f"=B{row + 1}-1", None, row - 1)
