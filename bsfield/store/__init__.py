"""The job file: records in, records out, and no judgement."""
