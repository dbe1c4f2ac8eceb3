"""ANFIS, tuned by a genetic algorithm."""

from sunvane.models.catalogue._anfis import swarm_kind

MODEL = swarm_kind("anfis_ga", tuner="ga")
