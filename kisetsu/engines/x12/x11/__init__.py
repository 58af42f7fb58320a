"""The X-11 method: moving averages that split a series into trend, seasonal and irregular."""
