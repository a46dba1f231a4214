"""The places that a table can come from: text files, workbooks, and DataFrames or arrays in memory.

Read `files` first, and then `in_memory`.
"""
