"""gen_adequacy's simulated years a second."""

import json
import sys
import time

import numpy as np
from gen_adequacy import Generator, SingleNodeSystem

given, years = np.load(sys.argv[1]), 3000
kinds, counts = np.unique(given["units"], axis=0, return_counts=True)
generators = [
    Generator(unit_capacity=int(mw), unit_availability=up / (up + down), unit_mtbf=up + down, unit_count=int(count))
    for (mw, up, down), count in zip(kinds, counts, strict=True)
]
load, random = given["load"], np.random.default_rng(0)
system = SingleNodeSystem(gen_list=generators, load_profile=load)
system.generation_trace(rng=random)
started = time.perf_counter()
lost = sum(int((system.generation_trace(rng=random) < load).sum()) for _ in range(years))
print(json.dumps({"rate": years / (time.perf_counter() - started), "lole": lost / years}))
