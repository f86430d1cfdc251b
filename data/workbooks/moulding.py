"""Writes ../moulding-tuesday.xlsx, which has one more order. Needs openpyxl; run it in this folder."""

from datetime import datetime

import openpyxl  # type: ignore

TUESDAY, WEDNESDAY = datetime(2026, 3, 24), datetime(2026, 3, 25)

book = openpyxl.load_workbook("../moulding.xlsx")
rush = ["PO-RUSH", "Customer A", "A103-1", "W-103", "natural", 4000, TUESDAY, WEDNESDAY, 1]
book["Orders"].append(rush)
book.save("../moulding-tuesday.xlsx")
