name: anfis_de
tuner: de
committee: false  # it would hide what the swarm found
