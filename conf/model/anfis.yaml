name: anfis
