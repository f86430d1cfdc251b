"""Writes ../plant.xlsx, a made-up paint shop. Needs openpyxl; run it in this folder."""

from datetime import datetime

import openpyxl  # type: ignore


def march(day: int, hour: int) -> datetime:
    """A moment of the week that starts on Monday, 2 March 2026."""
    return datetime(2026, 3, day, hour)


MONDAY = march(2, 6)
# Name, family, hours on each machine, release, due date, weight.
ORDERS: list[list[object]] = [
    ["doors", "white", 5, 4, None, MONDAY, march(2, 14), 3],
    ["frames", "white", 6, 5, 7, MONDAY, march(2, 16), 1],
    ["hoods", "red", 4, 3.5, None, MONDAY, march(2, 14), 2],
    ["rims", "black", None, 6, 7, MONDAY, march(2, 18), 5],
    ["rails", "black", 8, None, 9, MONDAY, march(3, 12), 1],
    ["panels", "white", 9, 7.5, 10, MONDAY, march(3, 12), 2],
    ["tanks", "red", 7, 6, 8, MONDAY, march(3, 10), 3],
    ["lids", "red", 3, 2.5, 3, march(2, 12), march(2, 20), 1],
    ["guards", "black", 5, 4, 6, march(3, 6), march(3, 12), 2],
    ["shelves", "white", 6, 5, None, march(3, 6), march(3, 18), 1],
    ["ladders", "red", None, 7, 8, march(3, 6), march(3, 22), 2],
    ["gates", "black", 10, 8, 11, march(3, 6), march(3, 20), 3],
]
# Deadline, allowed machines, fixed machine, fixed start.
RULES: dict[object, list[object]] = {
    "doors": [None, None, "Booth A", MONDAY],
    "rims": [march(2, 22)],
    "tanks": [march(3, 18), "Booth A, Dip line"],
}
MACHINES = ["Booth A", "Booth B", "Dip line"]
HEADERS: list[object] = [
    *["Order", "Family", *(f"Time on {machine} (h)" for machine in MACHINES)],
    *["Release", "Due", "Weight", "Deadline", "Allowed machines", "Fixed machine", "Fixed start"],
]
SHEETS: dict[str, list[list[object]]] = {
    "Orders": [HEADERS, *(order + RULES.get(order[0], []) for order in ORDERS)],
    "Machines": [
        ["Machine", "Ready", "Set up for"],
        ["Booth A", MONDAY, "white"],
        ["Booth B", MONDAY, "red"],
        ["Dip line", march(2, 9), "black"],
    ],
    "Setups": [
        ["From \\ to (min)", "white", "red", "black"],
        ["white", 0, 30, 30],
        ["red", 90, 0, 30],
        ["black", 120, 60, 0],
    ],
    "Downtime": [
        ["Machine", "Start", "End", "Pause", "Reason"],
        ["Booth B", march(3, 10), march(3, 13), "no", "new filters"],
        ["all", march(2, 13), march(2, 14), "yes", "works meeting"],
    ],
    "Shifts": [["Days", "Start", "End"], ["Mon-Fri", "06:00", "22:00"]],
}


def main() -> None:
    book = openpyxl.Workbook()
    book.remove(book.active)
    book.properties.creator = None
    for name, rows in SHEETS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for column in sheet.columns:
            sheet.column_dimensions[column[0].column_letter].width = 20
            column[0].font = openpyxl.styles.Font(bold=True)
            for cell in column:
                if cell.is_date:
                    cell.number_format = "ddd yyyy-mm-dd hh:mm"
    book.save("../plant.xlsx")


if __name__ == "__main__":
    main()
