"""A lot: its list, its sample, its verdict, and the applicant's history."""
