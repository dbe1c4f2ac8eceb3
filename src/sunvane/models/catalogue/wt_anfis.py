"""ANFIS on the wavelet components of its inputs."""

from sunvane.models.catalogue._anfis import anfis_kind

MODEL = anfis_kind("wt_anfis", wavelet={"family": "haar", "level": 2, "per_component": False})
