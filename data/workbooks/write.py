"""Writes this folder's workbooks. Needs openpyxl, XlsxWriter and xlwt; run it in this folder."""

from datetime import datetime

import openpyxl  # type: ignore
import xlsxwriter  # type: ignore
import xlwt  # type: ignore

FORMULAS: list[list[object]] = [["job", "p", "due"], ["a", 4, "=B2-4"], ["b", 2, "=B3*3"]]
FORMATS: list[list[tuple[object, str]]] = [
    [("release", "General"), ("duration", "General")],
    [(datetime(2026, 3, 2, 8), "yyyy-mm-dd hh:mm"), (1.5, "0.0 h")],
    [(datetime(2026, 3, 3, 8), "yyyy-mm-dd hh:mm"), (20, '0 "min"')],
]


def with_openpyxl() -> None:
    book = openpyxl.Workbook()
    for row in FORMULAS:
        book.active.append(row)
    book.save("openpyxl-formulas.xlsx")
    book = openpyxl.Workbook()
    for r, cells in enumerate(FORMATS, 1):
        for c, (value, code) in enumerate(cells, 1):
            book.active.cell(r, c, value).number_format = code
    book.save("formats.xlsx")


def with_xlsxwriter(name: str, values: list[int]) -> None:
    with xlsxwriter.Workbook(name) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(FORMULAS):
            sheet.write_row(r, 0, row)
        for r, value in enumerate(values, 1):
            sheet.write_formula(r, 2, FORMULAS[r][2], None, value)


def with_xlwt() -> None:
    book = xlwt.Workbook()
    sheet = book.add_sheet("Jobs")
    for r, row in enumerate(FORMULAS):
        for c, value in enumerate(row):
            sheet.write(r, c, xlwt.Formula(str(value)[1:]) if str(value)[0] == "=" else value)
    book.save("xlwt-formulas.xls")
    book = xlwt.Workbook()
    sheet = book.add_sheet("Jobs")
    for r, cells in enumerate(FORMATS):
        for c, (value, code) in enumerate(cells):
            sheet.write(r, c, value, xlwt.easyxf(num_format_str=code))
    book.save("formats.xls")


with_openpyxl()
with_xlsxwriter("xlsxwriter-formulas.xlsx", [])
with_xlsxwriter("xlsxwriter-values.xlsx", [0, 6])
with_xlwt()
