"""Data only: regulation tables, band plan, instrument capabilities, demo site and kit."""
