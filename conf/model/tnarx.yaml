name: tnarx
