name: wt_anfis
