name: sklearn
