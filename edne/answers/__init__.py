"""The five data analyses that users call: `assess`, `losses`, `cycles`, `fleet` and `alarm`.

Each analysis is a subpackage. Its `__init__` holds the public function and result class, `model` computes the numbers
and cautions, `text` writes the report, and `chart` draws it. The modules at this level are shared by all five.

Read `result` first, which defines the base class of every result, and then `assess`.
"""
