"""The regulation as pure functions, each naming its clause."""
