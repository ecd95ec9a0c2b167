"""Live tests of one transmitter: its power, and its unwanted emissions."""
