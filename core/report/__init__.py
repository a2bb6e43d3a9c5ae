"""Results for people: the record of a run, charts, the HTML report, and a cross-section looked at closely."""
