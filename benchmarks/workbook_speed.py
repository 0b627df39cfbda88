"""CPU time to read a made-up live workbook, beside openpyxl loading its values and its formulas."""

import tempfile
import time
from pathlib import Path

import openpyxl
import xlsxwriter

from tieout.extract.reading import read_filing


def write(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet, money = book.add_worksheet(), book.add_format({"num_format": 42})
        sheet.write_row(0, 0, ["Line", "Item", *(f"Zone {zone}" for zone in "ABCDEFGH"), "Total"])
        for row in range(1, rows + 1):
            amounts = [row * 7.1 + zone for zone in range(8)]
            sheet.write_row(row, 0, [row, f"Item {row}"])
            sheet.write_row(row, 2, amounts, money)
            sheet.write_formula(row, 10, f"=SUM(C{row + 1}:J{row + 1})", money, sum(amounts))


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsx")
        write(path, 5)
        read_filing(path)
        for rows in (500, 5000):
            write(path, rows)
            start = time.process_time()
            figures = len(read_filing(path).cells)
            middle = time.process_time()
            for values in (True, False):
                openpyxl.load_workbook(path, data_only=values)
            ours, theirs = middle - start, time.process_time() - middle
            print(f"{figures:,} figures: {ours:.2f} s, {ours / theirs:.1f} times openpyxl's bare load")


if __name__ == "__main__":
    main()
