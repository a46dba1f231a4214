"""The third stage of the emulator, which prints tables and curves as E17.8 pages, CSV or PDF.

Read `printout` first. It fills in the forms that `page_layout` describes.
"""
