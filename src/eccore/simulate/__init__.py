"""How often a code fails on a channel: measured, computed and plotted."""

from eccore.simulate._exact import cheapest_code, failure_probability
from eccore.simulate._monte_carlo import error_rates
from eccore.simulate._plots import plot_bounds, plot_error_rates
from eccore.simulate._rates import ErrorRates

__all__ = [
    "ErrorRates",
    "cheapest_code",
    "error_rates",
    "failure_probability",
    "plot_bounds",
    "plot_error_rates",
]
