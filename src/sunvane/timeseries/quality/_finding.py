"""What a check reports."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Finding:
    """A doubt about a column. `rows` is true for each value that it flags; a doubt about the clock flags none.

    `description` is a sentence that starts in lower case, so that a station's name can go before it.
    """

    column: str
    description: str
    rows: np.ndarray | None = None
