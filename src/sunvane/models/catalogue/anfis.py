"""ANFIS, tuned by least squares and gradient steps, and ending on a committee."""

from sunvane.models.catalogue._anfis import anfis_kind

MODEL = anfis_kind("anfis")
