"""The workbooks that bsfield writes."""
