"""The methods from before X-11, as METI's and Inaba's papers give them."""
