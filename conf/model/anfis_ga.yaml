name: anfis_ga
tuner: ga
