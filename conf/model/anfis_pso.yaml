name: anfis_pso
tuner: pso
committee: false  # it would hide what the swarm found
