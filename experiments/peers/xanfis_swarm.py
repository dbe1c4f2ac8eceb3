"""Tune xanfis by PSO on the arrays in the given file, and print how many candidates it scored a CPU second."""

import json
import sys
import time

import numpy as np
from xanfis import BioAnfisRegressor


class Counting(BioAnfisRegressor):
    scored = 0

    def objective_function(self, solution: np.ndarray) -> float:
        self.scored += 1
        return super().objective_function(solution)


data = np.load(sys.argv[1])
model = Counting(
    num_rules=16,
    mf_class=str(data["membership"]),
    reg_lambda=1e-4,
    optim="OriginalPSO",
    optim_params={"epoch": 5, "pop_size": 100},
    verbose=False,
)
started = time.process_time()
model.fit(data["x"], data["y"])
print(json.dumps({"per_second": model.scored / (time.process_time() - started)}))
