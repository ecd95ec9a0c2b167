"""Work with a live instrument: ranging, the sweep plan, the search and the hold."""
