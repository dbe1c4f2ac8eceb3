"""ANFIS, tuned by differential evolution."""

from sunvane.models.catalogue._anfis import swarm_kind

MODEL = swarm_kind("anfis_de", tuner="de")
