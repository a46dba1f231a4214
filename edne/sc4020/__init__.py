"""The S-C 4020 microfilm recorder, which plotted the program's curves.

An order is one 36-bit instruction to the recorder, and a frame is one picture. Read `graph` first: it turns a curve
into the `orders` of a frame. `image` draws those orders, and `frame_files` and `order_files` store them.
"""
