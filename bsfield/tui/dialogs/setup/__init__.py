"""The dialogs that describe a site and a kit."""
