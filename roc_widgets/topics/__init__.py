"""From a Study and settings to the list of library calls that the screen and reports show."""
