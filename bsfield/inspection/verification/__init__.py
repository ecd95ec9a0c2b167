"""Is a job as it was written, and do its results follow from its raw data?"""
