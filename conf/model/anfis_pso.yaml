name: anfis_pso
tuner: pso
