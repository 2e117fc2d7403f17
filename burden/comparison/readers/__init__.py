"""Reading a side of a diff: an assumptions file, output folder, workbook or git revision."""
