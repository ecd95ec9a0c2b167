"""EIRP and unwanted emissions: the tests, and a station's verdict on them."""
