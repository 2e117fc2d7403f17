"""Which tables and charts each workbook holds, as data. Nothing here knows of Excel."""
