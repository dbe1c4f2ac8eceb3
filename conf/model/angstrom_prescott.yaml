name: angstrom_prescott
