name: solar
