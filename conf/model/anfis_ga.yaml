name: anfis_ga
tuner: ga
committee: false  # it would hide what the swarm found
