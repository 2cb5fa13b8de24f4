"""What every other package stands on: validation, the calendar, text, files and warnings."""
