"""The IBM 7094: its floating-point arithmetic, its FORTRAN library's number conversions, and its cards and tapes.

Read `word` first. `arithmetic` is its vectorised version. `input_conversion` and `output_conversion` read and print
numbers. `simulator_images` decodes tape and card files, with the help of `containers` and `characters`.
"""
