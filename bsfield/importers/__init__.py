"""Users' files in: traces, calibration tables, readings, sites, kits and station lists.

Sites and kits are written back too.
"""
