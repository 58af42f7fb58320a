"""Tables of series, as they come from files and from pandas, and as they go out as text."""
