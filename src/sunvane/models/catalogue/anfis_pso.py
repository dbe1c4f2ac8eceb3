"""ANFIS, tuned by particle swarm optimisation."""

from sunvane.models.catalogue._anfis import swarm_kind

MODEL = swarm_kind("anfis_pso", tuner="pso")
