"""A retrospective analysis as a report for a technical committee, in the bulletin's blocks."""
