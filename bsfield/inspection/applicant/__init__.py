"""The applicant's side (§4.2.2): facts for every station, the package, and its figures."""
