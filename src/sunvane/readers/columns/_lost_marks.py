"""Numbers that lost their decimal mark in a spreadsheet.

One that expects decimal commas takes 6.275 for six thousand, and leaves 6.27 as it is. So only the numbers with exactly
three decimals are a thousand times too large.
"""

import numpy as np

from sunvane._errors import SunvaneError
from sunvane._wording import reader_option
from sunvane.readers._sheet import Column, Sheet
from sunvane.readers.columns._values import without_codes

_THOUSAND = 1000
_MIN_GAP = 5  # from the largest number that has kept its decimals to the smallest that has lost them, as a factor
_MIN_COUNT = 3
_MAX_SHARE_ENDING_IN_ZERO = 0.3  # a last zero is seldom written after a decimal mark
_MAX_SAMPLED_VALUES = 50_000


def check_decimal_marks(sheet: Sheet, column: Column, numbers: np.ndarray) -> None:
    """Raise an error if whole thousands stand apart from small numbers, of which none has three decimals."""
    stride = len(numbers) // _MAX_SAMPLED_VALUES + 1
    sizes = np.abs(without_codes(numbers[::stride]))
    is_large = sizes >= _THOUSAND
    large = sizes[is_large]
    small = sizes[sizes < _THOUSAND]
    if min(len(large), np.count_nonzero(small % 1)) < _MIN_COUNT or (large % 1).any():
        return
    above_one = small[small >= 1]
    has_three_decimals = (above_one.round(2) != above_one) & (above_one.round(3) == above_one)
    if has_three_decimals.any() or large.min() < _MIN_GAP * small.max():
        return
    if np.mean(large % 10 == 0) > _MAX_SHARE_ENDING_IN_ZERO and small.max() >= 1:
        return
    row = int(is_large.argmax()) * stride
    raise SunvaneError(
        f"{sheet.describe_row(row)}: column {column.name!r} holds {numbers[row]:.0f} among far smaller numbers. It "
        f"seems to stand for {numbers[row] / _THOUSAND:g}, as when a spreadsheet takes the mark before three decimals "
        "for one of thousands. Use the file as it was before that. If the numbers are right, state their decimal mark "
        f"with {reader_option('decimal', 'point')} or {reader_option('decimal', 'comma')}."
    )
