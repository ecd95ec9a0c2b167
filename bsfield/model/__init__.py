"""What is inspected and with what: site, kit, calibration validity and records."""
