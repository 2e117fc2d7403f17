"""`report.layout: study`: tables that are taken from what a study has, and its Methods sheet."""
