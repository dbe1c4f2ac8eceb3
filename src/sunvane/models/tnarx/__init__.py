"""A nonlinear autoregressive network with exogenous inputs (NARX), and its trainers."""
