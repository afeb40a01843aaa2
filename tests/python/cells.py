"""Prints each row of a workbook as JSON, after its sheet's name. A formula is an error."""

import json
import sys

import openpyxl


def main() -> None:
    for sheet in openpyxl.load_workbook(sys.argv[1]):
        for row in sheet.iter_rows():
            assert all(cell.data_type != "f" for cell in row)
            print(json.dumps([sheet.title, *(cell.value for cell in row)]))


main()
