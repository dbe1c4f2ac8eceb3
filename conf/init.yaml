case: village         # village, tioman or lundu
out: project          # the folder that gets case.yaml
