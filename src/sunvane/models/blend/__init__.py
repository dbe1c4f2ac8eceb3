"""A weighted mean of an ANFIS and boosted trees."""
