"""Fit anfis-toolbox on the arrays in the given file, and print its test RMSE and CPU time."""

import json
import sys
import time

import numpy as np
from anfis_toolbox import ANFISRegressor

data = np.load(sys.argv[1])
model = ANFISRegressor(n_mfs=2, mf_type="bell", optimizer="hybrid_adam", epochs=500, learning_rate=0.01, random_state=0)
started = time.process_time()
model.fit(data["x_train"], data["y_train"])
seconds = time.process_time() - started
rmse = np.sqrt(np.mean((model.predict(data["x_test"]).ravel() - data["y_test"]) ** 2))
print(json.dumps({"rmse": float(rmse), "cpu_seconds": seconds}))
