"""Power density: measuring and analysing points, and a site's verdict."""
