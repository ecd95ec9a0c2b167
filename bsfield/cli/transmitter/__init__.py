"""The commands on EIRP and unwanted emissions."""
