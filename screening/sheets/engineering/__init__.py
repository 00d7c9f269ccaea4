"""Files of figures that engineers bring: curves, spectra, records and maps of shaking."""
