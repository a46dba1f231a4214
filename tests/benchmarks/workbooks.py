"""Compare the speed of reading a workbook with pandas."""

import numpy as np
import openpyxl

from tests.benchmarks.measure import best_of, python


def workbook():
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [list("abcdefghij"), *np.random.default_rng(1).gumbel(500, 100, (100_000, 10)).round(2).tolist()]:
        sheet.append(row)
    book.save("flows.xlsx")
    ours, peer = best_of(
        2,
        python("import edne; edne.read_record('flows.xlsx', 'c')"),
        python("import pandas; pandas.read_excel('flows.xlsx')"),
    )
    yield f"100,000 by 10 cells: {ours}, {ours.seconds / peer.seconds:.2f} of the time of pandas.read_excel"


BENCHMARKS = [workbook]
