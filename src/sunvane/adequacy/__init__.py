"""How often a generating system fails to meet its load, by convolution and by simulation."""
