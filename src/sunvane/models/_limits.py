"""The largest settings of a model, so that a slip of the finger is refused and does not fill the memory.

docs/anfis.md states them for the user.
"""

from sunvane._errors import SunvaneError
from sunvane.models._checks import setting_name

# Any model
MAX_ITERATIONS = 1_000_000
MAX_POPULATION = 100_000
MAX_CANDIDATES = 100_000_000  # population × iterations

# ANFIS
MAX_RULES = 256  # The least-squares solve grows with the cube of the rule count.
MAX_INPUTS = 100_000
MAX_PARAMETERS = 10_000_000
# A fit holds matrices with a row and a column for each parameter, so it has lower limits than a layer.
MAX_FITTED_INPUTS = 2_000
MAX_FITTED_PARAMETERS = 20_000
MAX_BATCH_SIZE = 100_000_000
MAX_ADAM_UPDATES = 100_000_000  # epochs × batches
MAX_QUANTILES = 999
MAX_CATEGORIES = 200  # in one column
MAX_FIS_BYTES = 10_000_000

# The NARX network
MAX_HIDDEN_UNITS = 10_000
MAX_DELAYS = 1_000
MAX_WEIGHTS = 100_000_000
MAX_ACTIVATIONS = 1_000_000_000  # rows × hidden units

# Other models
MAX_WAVELET_LEVEL = 10
MAX_TREE_DEPTH = 1_000
MAX_SKLEARN_SIZE = 100_000  # trees, units in a layer, or restarts


def check_candidates(population: int, iterations: int, section: str = "") -> None:
    """Refuse a swarm that would score too many candidates. `section` is that of its settings, such as "narx."."""
    if int(population) * int(iterations) > MAX_CANDIDATES:
        raise SunvaneError(
            f"{setting_name(f'{section}population')}={population} × {setting_name(f'{section}iterations')}="
            f"{iterations} is above the limit of {MAX_CANDIDATES:,} candidates. Lower one of them."
        )
