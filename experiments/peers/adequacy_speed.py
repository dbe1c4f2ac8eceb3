"""gen_adequacy's simulated years a second."""

import json
import sys
import time

import numpy as np
from gen_adequacy import Generator, SingleNodeSystem

YEARS = 3000

inputs = np.load(sys.argv[1])
load_mw = inputs["load_mw"]
kinds, counts = np.unique(inputs["units"], axis=0, return_counts=True)
generators = []
for (capacity_mw, mttf_h, mttr_h), count in zip(kinds, counts, strict=True):
    cycle_h = mttf_h + mttr_h
    generator = Generator(
        unit_capacity=int(capacity_mw), unit_availability=mttf_h / cycle_h, unit_mtbf=cycle_h, unit_count=int(count)
    )
    generators.append(generator)
system = SingleNodeSystem(gen_list=generators, load_profile=load_mw)
random = np.random.default_rng(0)
system.generation_trace(rng=random)  # the first call is not timed

started = time.perf_counter()
lost_hours = 0
for _ in range(YEARS):
    lost_hours += int((system.generation_trace(rng=random) < load_mw).sum())
seconds = time.perf_counter() - started
print(json.dumps({"rate": YEARS / seconds, "lole": lost_hours / YEARS}))
