"""Automatic choices: the transform, regressors by AICC, and the orders of the model."""
