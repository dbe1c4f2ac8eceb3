name: anfis_de
tuner: de
