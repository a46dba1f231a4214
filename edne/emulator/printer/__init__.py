"""The third stage of the emulator, which prints tables and curves as E17.8 pages, CSV or PDF.

Read `printout` first. It fills in the page templates of `page_layout`, or writes `csv_rows`. `pdf` draws the pages.
"""
